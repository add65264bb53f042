namespace Regen.Streaming;

/// <summary>Runs an action again and again, with a pause between runs, so that slow runs neither overlap nor pile up.</summary>
internal sealed class RepeatingTimer : IDisposable
{
    // The system's timers reach no further than 49.7 days.
    private static readonly TimeSpan LongestPause = TimeSpan.FromDays(49);

    private readonly Lock _gate = new();
    private readonly ITimer _timer;
    private readonly TimeSpan _pause;
    private readonly Action _action;
    private bool _disposed;

    public RepeatingTimer(TimeProvider clock, TimeSpan pause, Action action)
    {
        _pause = pause < LongestPause ? pause : LongestPause;
        _action = action;
        _timer = clock.CreateTimer(_ => Run(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        Arm();
    }

    /// <summary>Stops the timer, without waiting for a run that is under way.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _timer.Dispose();
        }
    }

    private void Run()
    {
        _action();
        Arm();
    }

    private void Arm()
    {
        lock (_gate)
        {
            if (!_disposed)
            {
                _timer.Change(_pause, Timeout.InfiniteTimeSpan);
            }
        }
    }
}
