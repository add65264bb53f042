namespace Regen.Streaming;

/// <summary>
/// A <see cref="SeriesSet"/> with the timers and locks that it needs when fed from one thread and refreshed from
/// another. Results are published one at a time, and none follows <see cref="Complete"/> or <see cref="Fail"/>.
/// </summary>
internal abstract class LiveMonitor : IDisposable
{
    // Held through a whole refresh, and taken before Gate. With a counted refresh the producer publishes,
    // so the two are one lock.
    private readonly Lock _publishing;
    private readonly List<RepeatingTimer> _timers = [];
    private volatile bool _stopped;

    /// <param name="options">Valid options.</param>
    /// <param name="clock">Drives the timers, and dates observations that have no time.</param>
    /// <param name="checkpoint">Saved state to carry on from, if any.</param>
    protected LiveMonitor(MonitorOptions options, TimeProvider clock, byte[]? checkpoint = null)
    {
        Set = checkpoint is null ? new SeriesSet(options, clock, Publish) : SeriesSet.Restore(checkpoint, options, clock, Publish, out _);
        _publishing = options.Refresh.IsCounted ? Gate : new Lock();
    }

    /// <summary>Held by whoever adds observations to <see cref="Set"/>.</summary>
    protected Lock Gate { get; } = new();

    protected SeriesSet Set { get; }

    protected bool IsStopped => _stopped;

    /// <summary>Whether observations are being held back, so that a series' silence proves nothing.</summary>
    protected virtual bool IsBackedUp => false;

    /// <summary>Stops the timers and the results.</summary>
    public void Dispose()
    {
        _stopped = true;
        lock (_timers)
        {
            _timers.ForEach(timer => timer.Dispose());
        }
    }

    /// <summary>Takes in what is waiting, publishes the last results and ends.</summary>
    protected void Complete()
    {
        lock (_publishing)
        {
            Attempt(() =>
            {
                lock (Gate)
                {
                    Drain();
                    Set.Complete();
                }

                OnLastResult();
            });
            End(null);
        }
    }

    /// <summary>Ends with an error. The caller must not hold <see cref="Gate"/>.</summary>
    protected void Fail(Exception error)
    {
        lock (_publishing)
        {
            End(error);
        }
    }

    /// <summary>Everything taken in so far, as a checkpoint.</summary>
    protected byte[] Snapshot()
    {
        lock (_publishing)
        {
            lock (Gate)
            {
                Attempt(Drain);
                return Set.Save([]);
            }
        }
    }

    protected void StartTimers()
    {
        if (Set.Options.Refresh.Period is { } period)
        {
            Repeat(period, () => Tick(Set.Refresh));
        }

        if (Set.Options.SweepPeriod is { } sweepPeriod)
        {
            Repeat(sweepPeriod, () => Tick(Set.Sweep));
        }
    }

    /// <summary>Runs an action on a timer until the monitor stops. An exception ends the monitor.</summary>
    protected void Repeat(TimeSpan pause, Action action)
    {
        lock (_timers)
        {
            if (!_stopped)
            {
                _timers.Add(new RepeatingTimer(Set.Clock, pause, () => Attempt(action)));
            }
        }
    }

    /// <summary>Moves buffered observations into <see cref="Set"/>. Called with <see cref="Gate"/> held.</summary>
    protected virtual void Drain()
    {
    }

    /// <summary>Whether an exception should end the stream, rather than pass to the caller.</summary>
    protected virtual bool EndsStream(Exception error) => true;

    protected abstract void OnResult(IntervalEstimate result);

    /// <summary>Called after the last result of an input that ended well, while a failure can still be reported.</summary>
    protected virtual void OnLastResult()
    {
    }

    protected abstract void OnEnd(Exception? error);

    private void Attempt(Action action)
    {
        try
        {
            if (!_stopped)
            {
                action();
            }
        }
        catch (Exception e) when (EndsStream(e))
        {
            Fail(e);
        }
    }

    private void Tick(Action<Lock> pass)
    {
        lock (_publishing)
        {
            if (_stopped || IsBackedUp)
            {
                return;
            }

            lock (Gate)
            {
                Drain();
            }

            pass(Gate);
        }
    }

    private void Publish(IntervalEstimate result)
    {
        if (!_stopped)
        {
            OnResult(result);
        }
    }

    private void End(Exception? error)
    {
        if (!_stopped)
        {
            Dispose();
            OnEnd(error);
        }
    }
}
