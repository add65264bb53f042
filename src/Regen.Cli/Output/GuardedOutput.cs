using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>
/// Stands between a long run and its standard streams, so that it can save and stop whatever their readers do. While
/// standard output is stuck, timed results wait there as the latest of each series, and counted ones hold the input back.
/// </summary>
internal sealed class GuardedOutput : IResultSink, IDisposable
{
    private const string Stuck = "Standard output is not being read.";

    private static readonly TimeSpan CheckPeriod = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly Shell _shell;
    private readonly RunHealth _health;
    private readonly RunLog _log;
    private readonly bool _isTimed;
    private readonly QueuedWriter _output;
    private readonly QueuedWriter _error;
    private readonly IResultSink _sink;
    private readonly Schedule _checks;
    private volatile LatestResults? _held;
    private bool _wasStuck;

    /// <param name="shell">Its streams are replaced until this is disposed.</param>
    /// <param name="sink">Makes the sink that writes to them.</param>
    /// <param name="isTimed">Whether a later result may stand for an earlier one.</param>
    /// <param name="health">Hears of a stuck reader.</param>
    /// <param name="stop">Says that the run has been asked to stop.</param>
    public GuardedOutput(Shell shell, Func<IResultSink> sink, bool isTimed, RunHealth health, CancellationToken stop)
    {
        (_shell, _health, _isTimed) = (shell, health, isTimed);
        shell.Output = _output = new QueuedWriter(shell.Output, shell.WaitForOutputRoom, shell.StreamClock, stop);
        shell.Error = _error = new QueuedWriter(shell.Error, () => { }, shell.StreamClock, stop) { IsLossy = true };
        _log = new RunLog(shell.Note, shell.Warn, shell.StreamClock);
        _sink = sink();
        _checks = Schedule.Every(shell.StreamClock, CheckPeriod, Check);
    }

    public bool IsBackedUp => !_isTimed && _output.IsStuck;

    public void Publish(SeriesResult result)
    {
        lock (_gate)
        {
            (_held is not null || (_isTimed && _output.IsStuck) ? _held ??= new LatestResults() : _sink).Publish(result);
        }
    }

    /// <summary>No later event can stand for this one, so it is never held back.</summary>
    public void Announce(SeriesEvent news)
    {
        lock (_gate)
        {
            _sink.Announce(news);
        }
    }

    public void Remove(SeriesIdentity series)
    {
        lock (_gate)
        {
            _held?.Remove(series);
            _sink.Remove(series);
        }
    }

    public void Flush()
    {
        lock (_gate)
        {
            if (_held is null || !_output.IsStuck)
            {
                Release();
                _sink.Flush();
            }
        }
    }

    /// <summary>Waits for the reader to take the last results, for as long as the run has not been asked to stop.</summary>
    public void Dispose()
    {
        _checks.Dispose();
        var isDelivered = false;
        try
        {
            lock (_gate)
            {
                Release();
                (_sink as IDisposable)?.Dispose();
            }

            if (!(isDelivered = _output.End()))
            {
                _shell.Warn($"{Stuck} Stopping without writing the last results.");
            }
        }
        finally
        {
            // Standard error may be the same pipe, so it keeps its queue while that is stuck.
            _shell.Output = isDelivered ? _output.Inner : TextWriter.Null;
            if (isDelivered)
            {
                _shell.Error = _error.End() ? _error.Inner : TextWriter.Null;
            }
        }
    }

    private void Release() => Interlocked.Exchange(ref _held, null)?.InOrder().ForEach(_sink.Publish);

    private void CatchUp()
    {
        try
        {
            Flush();
        }
        catch (Exception e) when (e is IOException or ArgumentException)
        {
            // The run meets the same failure at its next result.
        }
    }

    private void Check()
    {
        var isStuck = _output.IsStuck;
        if (!isStuck && (_wasStuck || _held is not null))
        {
            CatchUp();
        }

        if (isStuck == _wasStuck)
        {
            return;
        }

        _wasStuck = isStuck;
        _health.Report(RunPart.StandardOutput, isStuck ? Stuck : null);
        if (isStuck && !_shell.OutputIsTerminal)
        {
            var meanwhile = _isTimed ? "Only the latest results are kept for it." : "The input waits for it.";
            _log.WarnSometimes("stuck", () => $"{Stuck} {meanwhile}");
        }
    }
}
