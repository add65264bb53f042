using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Regen.Streaming;

/// <summary>An Rx scheduler as a <see cref="TimeProvider"/>, so that virtual time drives refreshes, silence and windows alike.</summary>
internal sealed class SchedulerClock(IScheduler scheduler) : TimeProvider
{
    // The scheduler's own stopwatch, where it has one, does not jump when the wall clock is set.
    private readonly IStopwatch _stopwatch = scheduler.StartStopwatch();

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override DateTimeOffset GetUtcNow() => scheduler.Now.ToUniversalTime();

    public override long GetTimestamp() => _stopwatch.Elapsed.Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new OneShotTimer(scheduler, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    private sealed class OneShotTimer(IScheduler scheduler, Action callback) : ITimer
    {
        private readonly SerialDisposable _pending = new();

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(period, Timeout.InfiniteTimeSpan);
            _pending.Disposable = dueTime == Timeout.InfiniteTimeSpan ? null : scheduler.Schedule(dueTime, callback);
            return !_pending.IsDisposed;
        }

        public void Dispose() => _pending.Dispose();

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
