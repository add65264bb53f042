using System.Globalization;
using Regen.Cli.Terminal;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Running;

/// <summary>
/// Takes a file or a pipe through the engine, for both <c>analyze</c> and <c>watch</c>. The calling thread reads and
/// adds rows; a <see cref="Ticker"/> refreshes, flushes and saves. They meet at one gate, taken once a batch.
/// </summary>
internal sealed class FileRun
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan FirstLook = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly RunContext _run;
    private readonly MeasurementReader _reader;
    private readonly Checkpointer? _checkpoints;
    private readonly bool _live;
    private readonly Feed _feed;
    private readonly ProgressBar? _progress;
    private readonly long _started;
    private TimeSpan _refreshedAt;
    private TimeSpan _sweptAt;
    private bool _hasRead;
    private bool _hasRefused;
    private volatile bool _followsClock;
    private volatile bool _hasUnflushed;

    /// <param name="run">The options, and where results go.</param>
    /// <param name="reader">The input, not yet read.</param>
    /// <param name="checkpoints">Where state is kept, if anywhere.</param>
    /// <param name="live">Whether this is a monitor, which carries on where it can, rather than an analysis, which must be whole.</param>
    public FileRun(RunContext run, MeasurementReader reader, Checkpointer? checkpoints, bool live)
    {
        (_run, _reader, _checkpoints, _live, _followsClock) = (run, reader, checkpoints, live, live);
        var (monitor, shell) = (run.Monitor, run.Shell);
        Series = checkpoints?.Restore(reader, Publish) ?? new SeriesSet(monitor, shell.Clock, Publish);
        Series.Expired += key => run.Sink.Remove(key, topic: null, partition: null);
        run.Health.Series.Set(Series.Count);
        _feed = new Feed(Series, reader, run.Health) { EventPeriod = live ? null : monitor.Refresh.Period, Refused = Refuse };
        _progress = !live && shell is { ErrorIsTerminal: true, CanRedraw: true } && monitor.Refresh == Refresh.AtEnd ? new ProgressBar(shell) : null;
        _started = shell.Clock.GetTimestamp();
        if (live && shell.OutputIsTerminal && monitor.Refresh.Period is { } period && period > FirstLook)
        {
            // Someone is looking at an empty table.
            _refreshedAt = FirstLook - period;
        }
    }

    /// <summary>Raised on the reading thread after each batch has gone to its series.</summary>
    public event Action<MeasurementBatch>? BatchAdded;

    /// <summary>The series. While the run lasts they belong to it.</summary>
    public SeriesSet Series { get; }

    /// <summary>Runs until the input ends, which returns true, or until the run is asked to stop.</summary>
    public bool Run()
    {
        bool ended;
        try
        {
            ended = ReadWhileTicking();
        }
        catch (InputException) when (_live)
        {
            // Every row before the fault is in, and a monitor that has run for months should not lose them.
            Finish(publish: true);
            throw;
        }

        Finish(publish: ended || _live);
        return ended;
    }

    private bool ReadWhileTicking()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(_run.Stop);
        using var ticker = new Ticker(_run.Monitor.Refresh.Period < LongestPause ? ShortestPause : LongestPause, Tick, stop.Cancel);
        var ended = false;
        try
        {
            while (_reader.Read(stop.Token) is { } batch)
            {
                Add(batch);
                stop.Token.ThrowIfCancellationRequested();
            }

            ended = true;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Stopped between two batches, which is a right place to resume from.
        }

        ticker.End();
        _progress?.Hide();
        return ended;
    }

    private void Add(MeasurementBatch batch)
    {
        if (!_hasRead && batch.Count > 0)
        {
            _hasRead = true;
            ChooseClock(hasTimes: !batch.Times.IsEmpty);
        }

        lock (_gate)
        {
            _feed.Add(batch);
            _checkpoints?.Advance(_reader.Position());
        }

        BatchAdded?.Invoke(batch);
        if (_live)
        {
            FlushIfNeeded();
        }
    }

    private void ChooseClock(bool hasTimes)
    {
        _followsClock = _live || !hasTimes;
        var isStored = !_live && _reader.Length is not null;
        var estimator = _run.Monitor.Estimator;
        if (!hasTimes && (estimator.NeedsTime || (isStored && _run.Monitor.Refresh.Period is not null)))
        {
            var flag = estimator.Weight == Weight.Time ? "--weight time" : estimator.NeedsTime ? $"--window {estimator.Window}" : $"--every {_run.Monitor.Refresh}";
            if (isStored && estimator.NeedsTime)
            {
                throw new RunException($"{flag} needs timestamps, and no time column was found. Name one with --time.");
            }

            _run.Shell.Warn($"No time column was found, so {flag} goes by when each value is read. To use the data's own time, name a column with --time.");
        }
    }

    private TimeSpan Tick()
    {
        var period = _followsClock ? _run.Monitor.Refresh.Period : null;
        if (Elapsed() - _refreshedAt >= period)
        {
            Series.Refresh(_gate);
            _refreshedAt = Elapsed();
        }

        if (Elapsed() - _sweptAt >= _run.Monitor.SweepPeriod)
        {
            Series.Sweep(_gate);
            _sweptAt = Elapsed();
        }

        lock (_gate)
        {
            _run.Health.Series.Set(Series.Count);
        }

        // A stored file's results are left to fill the buffer, so that a table's layout does not depend on timing.
        if (_live || _reader.Length is null)
        {
            FlushIfNeeded();
        }

        _checkpoints?.SaveIfDue(Series, _gate);
        if (_reader.Length is { } length)
        {
            _progress?.Show(_run.Health.Observations.Value, (double)_reader.BytesRead / length);
        }

        var untilRefresh = _refreshedAt + period - Elapsed() ?? LongestPause;
        return TimeSpan.FromTicks(Math.Clamp(untilRefresh.Ticks, ShortestPause.Ticks, LongestPause.Ticks));
    }

    private void Finish(bool publish)
    {
        try
        {
            if (publish)
            {
                Series.Complete();
            }

            _run.Sink.Flush();
        }
        catch (IOException)
        {
            // A full disk or a lost terminal has cost the last results. It need not cost the state as well.
            _checkpoints?.Save(Series, _gate, flushFirst: false);
            throw;
        }

        _checkpoints?.Save(Series, _gate);
        if (_run.Health.RefusedKeys.Value is > 0 and var refused)
        {
            _run.Shell.Warn(string.Create(CultureInfo.InvariantCulture, $"Rows refused because their series were past --max-series: {refused:N0}."));
        }
    }

    private void Refuse(string key)
    {
        if (_hasRefused)
        {
            return;
        }

        _hasRefused = true;
        var message = string.Create(CultureInfo.InvariantCulture,
            $"The key '{TerminalText.Clip(TerminalText.Safe(key), 60)}' is past the limit of {_run.Monitor.MaxSeries:N0} series.");
        if (!_live)
        {
            throw new RunException($"{message} Check that --key names the right column, or raise --max-series.");
        }

        _run.Shell.Warn($"{message} New keys are refused and counted. Raise --max-series, or let old ones go with --expire-after.");
    }

    private void Publish(IntervalEstimate estimate)
    {
        _run.Sink.Publish(new SeriesResult(estimate));
        _hasUnflushed = true;
    }

    private void FlushIfNeeded()
    {
        if (_hasUnflushed)
        {
            _hasUnflushed = false;
            _run.Sink.Flush();
        }
    }

    private TimeSpan Elapsed() => _run.Shell.Clock.GetElapsedTime(_started);
}
