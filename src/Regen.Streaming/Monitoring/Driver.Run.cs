using System.Runtime.ExceptionServices;

namespace Regen.Streaming;

// How a run goes from its start to its end, whatever its source.
internal sealed partial class Driver
{
    private static readonly TimeSpan CatchUpPoll = TimeSpan.FromMilliseconds(100);

    private CancellationTokenSource? _stopReading;
    private Exception? _failure;
    private volatile bool _hasCaughtUp;

    /// <summary>
    /// Runs a source that reads its own input, on the calling thread. It then publishes the last results, saves, and throws
    /// whatever has gone wrong on any thread.
    /// </summary>
    /// <param name="read">Adds observations until the input ends or the token is cancelled.</param>
    /// <param name="mustBeWhole">True for an analysis, whose results would mislead if it was stopped part of the way.</param>
    /// <returns>Whether the input was read to its end.</returns>
    public bool Run(Action<CancellationToken> read, bool mustBeWhole = false)
    {
        using var stop = _stopReading = CancellationTokenSource.CreateLinkedTokenSource(_run.Stop);
        bool hasEnded = false;
        try
        {
            try
            {
                read(stop.Token);
                hasEnded = true;
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // A source stops between two batches, which is a right place to resume from.
            }
            catch (Exception e) when (!mustBeWhole && _source.IsFaultOfInput(e))
            {
                // Every row before the fault is in, and a monitor that has run for months should not lose them.
                Complete();
                throw;
            }

            if (hasEnded)
            {
                ReportCaughtUp();
            }

            Complete(publish: hasEnded || !mustBeWhole);
        }
        finally
        {
            End(null);
        }

        if (_failure is not null)
        {
            ExceptionDispatchInfo.Throw(_failure);
        }

        return hasEnded;
    }

    /// <summary>Ends the run of a source that is pushed its input. Any failure goes to <see cref="ISource.OnEnd"/>.</summary>
    public void Finish()
    {
        Attempt(() => Complete());
        End(null);
    }

    /// <summary>Takes in what is waiting, publishes the last results and saves. Any failure is thrown.</summary>
    /// <param name="publish">False for an analysis that was cut short, whose results would mislead.</param>
    public void Complete(bool publish = true)
    {
        _isComplete = true;
        _schedule.Dispose();
        try
        {
            lock (_publishing)
            {
                if (Drain() && publish)
                {
                    _sets.ForEach(set => set.Complete());
                    WarnOfUnmatchedSelectors();
                }
            }

            Flush();
        }
        catch (IOException)
        {
            // A full disk or a lost terminal has cost the last results. It need not cost the state as well.
            Save(isLast: true, afterResults: static store => store());
            throw;
        }

        foreach (ICheckpointPart part in _run.Parts)
        {
            _run.Sink.WaitUntilDelivered();
            part.Settle();
        }

        Save(isLast: true, _run.Sink.AfterResults);
        _run.Sink.WaitUntilDelivered();
    }

    /// <summary>Runs an action unless the run has stopped. An exception ends the run.</summary>
    public void Attempt(Action action)
    {
        try
        {
            if (!_isStopped)
            {
                action();
            }
        }
        catch (Exception e) when (_source.EndsRun(e))
        {
            End(e);
        }
    }

    /// <summary>
    /// Waits for a refresh that is under way, stops, and tells the source. A run that left out part of a series at a limit ends
    /// with that error. The caller must not hold <see cref="Gate"/>.
    /// </summary>
    public void End(Exception? error)
    {
        lock (_publishing)
        {
            if (!_isStopped)
            {
                Dispose();
                _failure = error ?? _sets.Find(static set => set.UnhandledLimit is not null)?.UnhandledLimit;
                _stopReading?.Cancel();
                _source.OnEnd(_failure);
            }
        }
    }

    /// <summary>An input that is stuck has nothing more to give for now, and the sinks must be free to say so.</summary>
    private TimeSpan LookForCatchUp()
    {
        if (_source.HasCaughtUp || _run.Health.IsStuck(RunPart.Input))
        {
            ReportCaughtUp();
        }

        return _hasCaughtUp ? TimeSpan.MaxValue : CatchUpPoll;
    }

    private void ReportCaughtUp() => WithLocks(() =>
    {
        if (!_hasCaughtUp && !_isStopped)
        {
            _hasCaughtUp = true;
            _run.Sink.CaughtUp();
        }

        return true;
    });
}
