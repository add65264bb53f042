using Regen.Streaming;

namespace Regen.Connectors.Prometheus;

/// <summary>The metrics of some exporters as rows, one for each series and poll. It holds the latest page of each exporter.</summary>
/// <remarks>Nothing can be read again, so a position says nothing. After a restart, a counter's first value takes two polls.</remarks>
internal sealed class ScrapeRows : IRowReader
{
    private const int PollsOfAGap = 5;
    private const int PollsOfSilence = 3;

    private readonly ScrapeOptions _options;
    private readonly MonitorOptions _monitor;
    private readonly RunLog _log;
    private readonly TimeProvider _clock;
    private readonly MetricChoice[] _choices;
    private readonly string[] _keys;
    private readonly Exporter[] _exporters;
    private readonly Dictionary<string, ScrapedSeries>[] _series;
    private readonly ScrapeProblems _problems;
    private readonly CancellationTokenSource _disposed = new();
    private readonly MeasurementBatch _batch;
    private readonly Queue<(RowKey Key, double Value, double Weight)> _rows = [];

    // When each key was last on a page, for as long as that is too recent for its series to be silent.
    private readonly Dictionary<string, long> _seenAt = [];
    private readonly long _startedAt;
    private Task<PollOutcome>[]? _polls;
    private DateTimeOffset _time;
    private bool _hasMeans;

    /// <param name="options">Valid options.</param>
    /// <param name="monitor">As <see cref="Adapt"/> returned them.</param>
    /// <param name="log">Hears of warnings and outages.</param>
    /// <param name="clock">Paces the polls, and gives each row its time.</param>
    /// <param name="handler">Null for the network.</param>
    public ScrapeRows(ScrapeOptions options, MonitorOptions monitor, RunLog log, TimeProvider clock, HttpMessageHandler? handler = null)
    {
        (_options, _monitor, _log, _clock, _startedAt) = (options, monitor, log, clock, clock.GetTimestamp());
        _choices = [.. options.Metrics.Distinct().Select(metric => new MetricChoice(metric))];
        MixesUnits = _choices.DistinctBy(choice => choice.Metric).Count() > 1;
        _keys = options.Keys.Count == 0 || !MixesUnits ? [.. options.Keys] : [.. options.Keys.Prepend(SeriesName.MetricLabel).Distinct()];
        _exporters = [.. options.Urls.Select(url =>
            new Exporter(url, options, new Credentials(options.HeadersFile, Environment.GetEnvironmentVariable), clock, handler))];
        _series = [.. _exporters.Select(_ => new Dictionary<string, ScrapedSeries>())];
        _problems = new ScrapeProblems(_exporters, _choices, log);
        _batch = new(keys: true, times: true, states: false, weights: monitor.Estimator.Weight == Weight.Given);
    }

    public event Action<string?>? Waiting;

    public string Fingerprint => _options.Fingerprint;

    public string Column => "value";

    // Each key has its own.
    public string? ColumnUnit => null;

    public bool MixesUnits { get; }

    public bool IsStored => false;

    public bool HasCaughtUp => true;

    public bool KnowsWhatIsDown => true;

    // A histogram has no value while nothing happens, and that is no gap.
    public TimeSpan? LongestPause => _hasMeans ? null : LongestInterval;

    public DateTimeOffset? SilentBefore => _rows.Count == 0 && _clock.GetElapsedTime(_startedAt) > Silence ? DateTimeOffset.MaxValue : null;

    private TimeSpan LongestInterval => (_options.Poll * PollsOfAGap) + _options.Timeout;

    private TimeSpan Silence =>
        TimeSpan.FromTicks(Math.Max(_options.Poll.Ticks * PollsOfSilence, (_options.Poll + _options.Timeout).Ticks));

    /// <summary>The options with weights, which a histogram's count needs, unless they rule weights out.</summary>
    public static MonitorOptions Adapt(MonitorOptions monitor) =>
        monitor.Estimator.Weight == Weight.Equal && (monitor.Estimator with { Weight = Weight.Given }) is var weighted
            && !weighted.Problems().Any()
            ? monitor with { Estimator = weighted }
            : monitor;

    public bool IsAlive(Series series) => _seenAt.ContainsKey(series.Decisions?.Member?.Group.Name ?? series.Name);

    public MeasurementBatch? Read(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        _batch.Clear();
        if (_rows.Count == 0)
        {
            TakeNextPoll(cancellation);
        }

        while (_batch.Count < MeasurementBatch.Capacity && _rows.TryDequeue(out var row))
        {
            _batch.Add(row.Value, row.Key, _time.UtcTicks, state: 0, row.Weight);
        }

        return _batch;
    }

    public byte[] Position() => [0];

    public void Resume(byte[] position) => _problems.IsStarting = false;

    public void Dispose()
    {
        _disposed.Cancel();
        Array.ForEach(_exporters, exporter => exporter.Dispose());
        _disposed.Dispose();
    }

    private void TakeNextPoll(CancellationToken cancellation)
    {
        _polls ??= Array.ConvertAll(_exporters, exporter => exporter.PollAsync(_disposed.Token));
        Task.WaitAny(_polls, cancellation);

        // The one that has waited longest, so that none is starved while the reader is slow.
        var (index, outcome) = _polls.Index().Where(poll => poll.Item.IsCompleted)
            .Select(poll => (poll.Index, Outcome: poll.Item.GetAwaiter().GetResult())).MinBy(poll => poll.Outcome.PolledAt);
        _time = _clock.GetUtcNow();
        if (outcome.Page is { } page)
        {
            _problems.Answered(_exporters[index], page, AddRows(index, page, outcome.PolledAt));
            _batch.AddStrays(page.LinesLeftOut);
        }
        else
        {
            _problems.Failed(_exporters[index], outcome.Failure!);
        }

        foreach (var (key, _) in _seenAt.Where(seen => _clock.GetElapsedTime(seen.Value) > Silence))
        {
            _seenAt.Remove(key);
        }

        Waiting?.Invoke(_problems.Current);
        _polls[index] = _exporters[index].PollAsync(_disposed.Token);
    }

    /// <summary>Queues a page's values, and forgets the series that it lacks. Returns the metrics that it has.</summary>
    private HashSet<MetricChoice> AddRows(int exporter, MetricsPage page, double polledAt)
    {
        var (before, present, found) = (_series[exporter], _series[exporter] = [], new HashSet<MetricChoice>());
        foreach (var (choice, reading) in _choices.SelectMany(choice => choice.FindOn(page), (choice, read) => (choice, Adjust(read))))
        {
            found.Add(choice);
            var series = before.GetValueOrDefault(reading.Name.Text) ?? NewSeries(reading, _exporters[exporter].Instance);
            if (present.TryAdd(reading.Name.Text, series) && series.Next(reading, polledAt) is var (value, weight))
            {
                _rows.Enqueue((series.Key, double.IsFinite(value) ? value : double.NaN, weight));
            }

            _seenAt[series.Key.Series] = _clock.GetTimestamp();
        }

        return found;
    }

    // With this option the estimator takes the rise itself.
    private MetricReading Adjust(MetricReading reading) =>
        _monitor.Estimator.Counter && reading.Kind == MetricKind.Counter ? reading with { Kind = MetricKind.Gauge } : reading;

    private ScrapedSeries NewSeries(MetricReading reading, string? instance)
    {
        if (reading.Kind == MetricKind.Mean && !_hasMeans)
        {
            _hasMeans = true;
            if (_monitor.Estimator.Statistics.Any(statistic => statistic.Kind is StatisticKind.Percentile or StatisticKind.Above))
            {
                _log.Warn($"Each value of {Excerpt.Of(reading.Name.Metric)} is the mean of one poll. "
                    + "A percentile of these means, or their share above a limit, is not that of single observations.");
            }
        }

        var name = instance is null ? reading.Name : reading.Name.WithInstance(instance);
        var (key, unit) = (name.ToKey(_keys, _monitor), Unit.InName(name.Metric)?.Name);
        key.ColumnUnit = reading.Kind == MetricKind.Counter ? $"{unit}/s" : unit;
        return new ScrapedSeries(key, LongestInterval.TotalSeconds);
    }
}
