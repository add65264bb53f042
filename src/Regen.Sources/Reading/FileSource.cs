using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>
/// Takes a file, a pipe or a query through a <see cref="Driver"/>. The calling thread reads, and takes the gate once a batch.
/// </summary>
internal sealed class FileSource : ISource, IDisposable
{
    private static readonly TimeSpan FlushPeriod = TimeSpan.FromMilliseconds(100);

    private readonly RunContext _run;
    private readonly IRowReader _reader;
    private readonly bool _live;
    private readonly Driver _driver;
    private readonly Ingest _ingest;
    private byte[]? _position;
    private long _batches;
    private volatile bool _isAtPresent;
    private bool _hasRefused;
    private bool _hasSeenGap;

    /// <param name="run">The options, and where results and state go.</param>
    /// <param name="reader">The input, not yet read.</param>
    /// <param name="live">Whether this is a monitor, which carries on where it can, rather than an analysis, which must be whole.</param>
    /// <exception cref="CheckpointException">The checkpoint is damaged, newer or of other options. It is left as it is.</exception>
    public FileSource(RunContext run, IRowReader reader, bool live)
    {
        (_run, _reader, _live) = (run, reader, live);
        _driver = new Driver(run, this);
        Series = _driver.Open();
        (Series.ClosesWhenEnough, Series.Alerts.IsLive) = (true, live);
        Series.SkipsOtherUnits |= reader.MixesUnits;
        if ((_position = run.Resume(Series, reader.Fingerprint)) is not null)
        {
            reader.Resume(_position);
        }

        reader.Waiting += problem => run.Health.Report(RunPart.Input, problem);
        _ingest = Series.Ingest;
        _ingest.EventPeriod = live ? null : run.Monitor.Refresh.Period;
        (_ingest.OnRefused, _ingest.OnGap) = (Refuse, WarnOfGap);

        // A stored file's results are left to fill the buffer, so that a table's layout does not depend on timing.
        if (!live && reader.Length is null && run.Monitor.Refresh != Refresh.AtEnd)
        {
            _driver.Repeat(FlushPeriod, _driver.Flush);
        }
    }

    /// <summary>Raised on the reading thread after each batch has gone to its series.</summary>
    public event Action<MeasurementBatch>? BatchAdded;

    /// <inheritdoc cref="Ingest.RowsAdded"/>
    public Action<Series, ReadOnlySpan<double>>? RowsAdded { get => _ingest.RowsAdded; set => _ingest.RowsAdded = value; }

    /// <summary>The series. While the run lasts they belong to it.</summary>
    public SeriesSet Series { get; }

    public long Progress => Volatile.Read(ref _batches) + Series.Revision;

    public bool ReadsBacklog => true;

    public bool HasCaughtUp => _isAtPresent || _reader.HasCaughtUp;

    /// <summary>Runs until the input ends, which returns true, or until the run is asked to stop.</summary>
    public bool Run()
    {
        var hasEnded = _driver.Run(Read, mustBeWhole: !_live);
        if (_run.Health.RefusedKeys.Value is > 0 and var refused)
        {
            var limit = Series.Groups?.Candidates.Length == GroupSet.MostCandidates ? "the limit on candidates" : Series.LimitOption;
            _run.Log.Warn($"Rows refused because their series were past {limit}: {Excerpt.Count(refused)}.");
        }

        return hasEnded;
    }

    public SetSnapshot? Checkpoint() => _position is null ? null : Series.Snapshot(_position, _reader.Fingerprint);

    public bool IsFaultOfInput(Exception error) => error is InputException;

    public void Dispose() => _driver.Dispose();

    private void Read(CancellationToken stop)
    {
        if (_live)
        {
            _driver.Start();
        }

        while (!Series.IsClosed && _reader.Read(stop) is { } batch)
        {
            Add(batch);
            _driver.WaitForSink(stop);
        }

        if (!Series.IsClosed && _reader.End is { } end)
        {
            lock (_driver.Gate)
            {
                _ingest.EndRange(end);
            }
        }
    }

    private void Add(MeasurementBatch batch)
    {
        if (_batches == 0)
        {
            // Later rows of a file may bring another key, or break a requirement.
            Series.ReadsToEnd = _reader.IsStored && (batch.HasKeys || _run.Monitor.Requirements.Count > 0);
            ChooseClock(batch.HasTimes || _run.Monitor.Spacing is not null);
        }

        lock (_driver.Gate)
        {
            // A batch that fails or is cut part of the way leaves a state that no position describes.
            _position = null;
            (_ingest.UnkeyedName, _ingest.LongestPause) = (_reader.Column, _reader.LongestPause);
            _ingest.SetUnits(_reader.Unit, _reader.ColumnUnit);
            _position = !_ingest.Add(batch) || _run.Checkpoints is null ? null : _reader.Position();
            if (_reader.SilentBefore is { } time)
            {
                Series.MarkOverdueBefore(time, _reader.IsAlive, _reader.KnowsWhatIsDown);
                _isAtPresent = true;
            }

            _batches++;
        }

        BatchAdded?.Invoke(batch);
        if (_live)
        {
            _driver.Flush();
        }
    }

    private void ChooseClock(bool hasTimes)
    {
        var (estimator, refresh) = (_run.Monitor.Estimator, _run.Monitor.Refresh);
        var isStored = !_live && _reader.Length is not null;
        if (!hasTimes && (estimator.NeedsTime || (isStored && refresh.Period is not null)))
        {
            var option = estimator.Weight == Weight.Time ? "EstimatorOptions.Weight = time"
                : estimator.Warmup is { Duration: not null } ? $"EstimatorOptions.Warmup = {estimator.Warmup}"
                : estimator.Counter ? "EstimatorOptions.Counter"
                : estimator.Statistics.FirstOrDefault(statistic => statistic.NeedsTime) is { } timed
                    ? $"EstimatorOptions.Statistics = {timed}"
                : estimator.NeedsTime ? $"EstimatorOptions.Window = {estimator.Window}"
                : $"MonitorOptions.Refresh = {refresh}";
            if (isStored && estimator.NeedsTime)
            {
                throw new InputException($"{option} needs timestamps, and no time column was found. Name one with ReadOptions.Time.");
            }

            _run.Log.Warn($"No time column was found, so {option} goes by when each value is read. "
                + "To use the data's own time, name a column with ReadOptions.Time.");
        }

        if (!hasTimes && !_live && _run.Monitor.Alerts.FirstOrDefault(rule => rule.NeedsTime) is { } untimed)
        {
            _run.Log.Warn($"No time column was found, so '{untimed}' cannot keep time. "
                + "Name one with ReadOptions.Time, or give MonitorOptions.Spacing.");
        }

        if (!_live)
        {
            if (hasTimes)
            {
                _driver.RefreshByDataTime();
            }

            _driver.Start();
        }
    }

    private void WarnOfGap(Series series, DateTimeOffset end)
    {
        if (!_hasSeenGap)
        {
            _hasSeenGap = true;
            var start = series.Estimator.LatestTime;
            _run.Log.Warn($"{Excerpt.Of(series.Name)} has no value between {start?.UtcDateTime:u} and {end.UtcDateTime:u}. "
                + "No block spans a gap. Further gaps are not reported.");
        }
    }

    private void Refuse(string key)
    {
        if (_hasRefused)
        {
            return;
        }

        _hasRefused = true;
        var message = $"The key {Excerpt.Of(key)} is past {Series.LimitMet}.";
        if (!_live)
        {
            throw new InputException($"{message} Check that ReadOptions.Key names the right column, or raise {Series.LimitOption}.");
        }

        _run.Log.Warn($"{message} New keys are refused and counted. "
            + $"Raise {Series.LimitOption}, or let old ones go with MonitorOptions.ExpireAfter.");
    }
}
