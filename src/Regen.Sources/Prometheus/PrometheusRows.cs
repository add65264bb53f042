using Regen.State;
using Regen.Streaming;

namespace Regen.Connectors.Prometheus;

/// <summary>
/// The points of a range query as rows, in order of time and then of series, so that nothing depends on how the range was paged.
/// It holds one page.
/// </summary>
/// <remarks>
/// A position is the start of the page in hand (int64 Unix milliseconds), and the time (the same) and series (a string) of the last
/// row handed out. A resumed run reads that page again, and passes over the rows up to that one.
/// </remarks>
internal sealed class PrometheusRows : IRowReader
{
    private readonly PrometheusOptions _options;
    private readonly MonitorOptions _monitor;
    private readonly RunLog _log;
    private readonly PrometheusClient _client;
    private readonly RangePager _pager;
    private readonly QueryDoubts _doubts;
    private readonly MeasurementBatch _batch = new(keys: true, times: true, states: false);

    // Each series of the page that has points left, by the time of its next one and then by its place in the order of names.
    private readonly PriorityQueue<(RangeSeries Series, RowKey Key, int Point), (long Time, int Rank)> _page = new();
    private long _pageStart;
    private (long Time, string Series) _last = (long.MinValue, "");
    private bool _needsValue = true;

    /// <param name="options">Valid options.</param>
    /// <param name="monitor">Names the labels of sides and runs, which are no part of a key.</param>
    /// <param name="log">Hears of warnings and outages.</param>
    /// <param name="clock">Gives the present, and times the waits.</param>
    /// <param name="client">Null for one that takes its credentials from the environment.</param>
    public PrometheusRows(
        PrometheusOptions options, MonitorOptions monitor, RunLog log, TimeProvider clock, PrometheusClient? client = null)
    {
        (_options, _monitor, _log) = (options, monitor, log);
        _client = client ?? new PrometheusClient(options, new Credentials(options.HeadersFile, Environment.GetEnvironmentVariable));
        _pager = new RangePager(options, _client, clock, log.Warn, problem => Waiting?.Invoke(problem));
        _doubts = new QueryDoubts(options.Step, log.Warn);
    }

    public event Action<string?>? Waiting;

    public string Fingerprint => _options.Fingerprint;

    public string Column => "value";

    public string? ColumnUnit { get; private set; }

    public bool IsStored => !_options.Follow;

    public TimeSpan? LongestPause => _pager.LongestPause;

    public DateTimeOffset? End => DateTimeOffset.FromUnixTimeMilliseconds(_pager.Next) - _options.Step;

    public DateTimeOffset? SilentBefore => _page.Count == 0 && _pager.IsAtPresent
        ? DateTimeOffset.FromUnixTimeMilliseconds(_pager.Present) - _pager.LongestPause
        : null;

    public MeasurementBatch? Read(CancellationToken cancellation)
    {
        for (_batch.Count = 0; _batch.Count == 0; Fill())
        {
            cancellation.ThrowIfCancellationRequested();
            if (_page.Count > 0)
            {
                continue;
            }

            if (!TurnPage(cancellation))
            {
                return null;
            }

            // That there is nothing new is news too, to the series that have stopped.
            if (_page.Count == 0 && _pager.IsAtPresent)
            {
                break;
            }
        }

        return _batch;
    }

    public byte[] Position()
    {
        var writer = new PackedWriter();
        writer.Write(_page.Count > 0 ? _pageStart : _pager.Next);
        writer.Write(_last.Time);
        writer.Write(_last.Series);
        return writer.Written.ToArray();
    }

    public void Resume(byte[] position)
    {
        var reader = new PackedReader(position);
        (_pager.Next, _last, _needsValue) = (reader.ReadInt64(), (reader.ReadInt64(), reader.ReadString()), false);
    }

    public void Dispose() => _client.Dispose();

    private bool TurnPage(CancellationToken cancellation)
    {
        _pageStart = _pager.Next;
        var page = _pager.ReadAsync(cancellation).GetAwaiter().GetResult();
        var byName = (page ?? []).Where(series => series.Points.Length > 0).OrderBy(series => series.Name.Text, StringComparer.Ordinal);
        foreach (var (rank, series) in byName.Index())
        {
            _page.Enqueue((series, series.Name.ToKey(_options.Keys, _monitor), 0), (series.Points[0].Time, rank));
            _doubts.Add(series);
            _needsValue &= !Array.Exists(series.Points, point => double.IsFinite(point.Value));
        }

        if (page?.Select(series => series.Name.Metric).Distinct().ToArray() is [_, ..] metrics)
        {
            ColumnUnit = metrics is [var only] ? Unit.InName(only)?.Name : null;
        }

        if (page is null || _pager.IsAtPresent)
        {
            _doubts.Check();
            CheckForValues(isEnd: page is null);
        }

        return page is not null;
    }

    private void CheckForValues(bool isEnd)
    {
        if (_needsValue)
        {
            _needsValue = false;
            var fault =
                $"The query {Excerpt.Of(_options.Query)} gives {(_last.Series.Length + _page.Count > 0 ? "only NaN" : "no series")}";
            if (_options.Query.Contains('[', StringComparison.Ordinal))
            {
                _log.Warn("A range such as [1m] must hold two samples, or the result is empty. Make it four times the scrape interval.");
            }

            _log.Warn(isEnd
                ? throw new InputException(
                    $"{fault} in that range. Check its names and labels, and PrometheusOptions.From and PrometheusOptions.To.")
                : $"{fault} so far. Check its names and labels.");
        }
    }

    private void Fill()
    {
        while (_batch.Count < MeasurementBatch.Capacity && _page.TryDequeue(out var next, out var place))
        {
            var (series, key, point) = next;
            if (place.Time > _last.Time || (place.Time == _last.Time && string.CompareOrdinal(series.Name.Text, _last.Series) > 0))
            {
                _last = (place.Time, series.Name.Text);
                _batch.Add(series.Points[point].Value, key, DateTimeOffset.FromUnixTimeMilliseconds(place.Time).UtcTicks, state: 0);
            }

            if (++point < series.Points.Length)
            {
                _page.Enqueue((series, key, point), (series.Points[point].Time, place.Rank));
            }
        }
    }
}
