namespace Regen.Streaming;

/// <summary>
/// Jobs that run again and again. Each returns the pause before its next run, so slow runs neither overlap nor pile up.
/// They run on timers of their own after <see cref="Start"/>, or else whenever the owner calls <see cref="RunDue"/>.
/// </summary>
internal sealed class Schedule(TimeProvider clock) : IDisposable
{
    // The system's timers reach no further than 49.7 days.
    private static readonly TimeSpan LongestPause = TimeSpan.FromDays(49);

    private readonly Lock _gate = new();
    private readonly List<Job> _jobs = [];
    private bool _disposed;

    /// <summary>Starts one action with a fixed pause.</summary>
    public static Schedule Every(TimeProvider clock, TimeSpan pause, Action action)
    {
        var schedule = new Schedule(clock);
        schedule.Add(pause, action);
        schedule.Start(static run => run());
        return schedule;
    }

    public void Add(TimeSpan firstPause, Func<TimeSpan> job) =>
        _jobs.Add(new Job(job) { Pause = firstPause, Since = clock.GetTimestamp() });

    public void Add(TimeSpan pause, Action action) => Add(pause, () =>
    {
        action();
        return pause;
    });

    /// <param name="guard">Makes each run, and deals with what it throws.</param>
    public void Start(Action<Action> guard)
    {
        foreach (Job job in _jobs)
        {
            void OnTimer(object? state)
            {
                guard(() => job.Pause = job.Run());
                Arm(job, OnTimer);
            }

            Arm(job, OnTimer);
        }
    }

    public void RunDue()
    {
        foreach (Job job in _jobs.Where(job => clock.GetElapsedTime(job.Since) >= job.Pause))
        {
            (job.Pause, job.Since) = (job.Run(), clock.GetTimestamp());
        }
    }

    /// <summary>Stops the timers, without waiting for a run that is under way.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _jobs.ForEach(job => job.Timer?.Dispose());
        }
    }

    private void Arm(Job job, TimerCallback onTimer)
    {
        lock (_gate)
        {
            if (!_disposed)
            {
                job.Timer ??= clock.CreateTimer(onTimer, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
                job.Timer.Change(job.Pause < LongestPause ? job.Pause : LongestPause, Timeout.InfiniteTimeSpan);
            }
        }
    }

    private sealed record Job(Func<TimeSpan> Run)
    {
        public TimeSpan Pause { get; set; }

        public long Since { get; set; }

        public ITimer? Timer { get; set; }
    }
}
