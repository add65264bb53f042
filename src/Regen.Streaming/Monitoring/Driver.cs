namespace Regen.Streaming;

/// <summary>
/// The one runner of every job: a <see cref="RunContext"/> and its <see cref="ISource"/>. It refreshes the series, notices silence,
/// and saves checkpoints. A source opens a set, and adds observations to it under <see cref="Gate"/>. The timed work is done on the
/// clock's timers after <see cref="Start"/>, or else on the source's own thread whenever it calls <see cref="Tick"/>.
/// Results are published one at a time, in order, and none follows <see cref="End"/>.
/// </summary>
internal sealed partial class Driver : IResultSink, IDisposable
{
    private static readonly TimeSpan BackedUpPoll = TimeSpan.FromMilliseconds(50);

    // The locks are taken in this order, and then the gate. Where the thread that adds observations also
    // publishes results, _publishing is the gate itself.
    private readonly Lock _saving = new();
    private Lock _publishing;

    private readonly RunContext _run;
    private readonly ISource _source;
    private readonly Schedule _schedule;
    private readonly List<SeriesSet> _sets = [];
    private bool _isShared;
    private bool _refreshesByClock = true;
    private long _published;
    private volatile bool _hasUnflushed;
    private volatile bool _isComplete;
    private volatile bool _isStopped;

    public Driver(RunContext run, ISource source)
    {
        (_run, _source, _schedule) = (run, source, new Schedule(run.Clock));
        _publishing = run.Monitor.Refresh.IsCounted ? Gate : new Lock();
        if (run.Monitor.Refresh.Period is { } period)
        {
            TimeSpan first = run.FirstRefresh < period ? run.FirstRefresh.Value : period;
            _schedule.Add(first, () => _refreshesByClock ? Pass(period, static (set, gate) => set.Refresh(gate)) : period);
        }

        if (run.Monitor.SweepPeriod is { } sweepPeriod)
        {
            _schedule.Add(sweepPeriod, () => Pass(sweepPeriod, static (set, gate) => set.Sweep(gate)));
        }

        if (source.MayAddRules || run.Monitor.Alerts.Any(rule => rule.WatchesQuiet || !rule.Selector.IsAll)
            || run.Monitor.Requirements.Any(rule => !rule.Selector.IsAll))
        {
            _schedule.Add(RuleTick, TickRules);
        }

        if ((run.CheckpointEvery ?? (run.Checkpoints is null ? null : UsualCheckpointRest)) is { } rest)
        {
            var pace = new SavePace(rest, run.Parts, run.Clock);
            _schedule.Add(pace.Pause, () => SaveIfNew(pace));
        }

        if (source.ReadsBacklog)
        {
            _schedule.Add(CatchUpPoll, LookForCatchUp);
        }
        else
        {
            ReportCaughtUp();
        }

        if (run.ChecksHealth)
        {
            _schedule.Add(StallWatch.Period, new StallWatch(run.Health, () => source.IsBackedUp, () => _isSaving, () => _published).Look);
        }
    }

    /// <summary>Held by whoever adds observations, once the timers have been started.</summary>
    public Lock Gate { get; } = new();

    public bool IsStopped => _isStopped;

    /// <summary>Whether every set with a series has all the observations that it needs. For the thread that adds them.</summary>
    public bool HasEnough => _sets.Exists(static set => set.HasEnough) && _sets.TrueForAll(static set => set.HasEnough || set.Count == 0);

    /// <summary>Opens a set with no series.</summary>
    /// <param name="options">What the set estimates, if not what the run does. Its refresh and silence are the run's.</param>
    public SeriesSet Open(MonitorOptions? options = null)
    {
        var set = new SeriesSet(options ?? _run.Monitor, _run.Clock, this)
        {
            Health = _run.Health,
            Log = _run.Log,
            Gate = Gate,
            MayResume = _run is not { Checkpoints: null, CheckpointEvery: null },
        };
        _sets.Add(set);
        return set;
    }

    /// <summary>Lets go of a set, and tells the sink that its series are gone.</summary>
    public void Close(SeriesSet set)
    {
        Flush();
        _sets.Remove(set);
        set.ExpireAll();
    }

    /// <summary>Adds timed work of the source's own, before the start.</summary>
    public void Repeat(TimeSpan pause, Action action) => _schedule.Add(pause, action);

    /// <summary>Says, before the start, that the source publishes results itself, by the data's own time.</summary>
    public void RefreshByDataTime() => (_refreshesByClock, _publishing) = (false, Gate);

    public void Start()
    {
        _isShared = true;
        _schedule.Start(Attempt);
    }

    public void Tick() => _schedule.RunDue();

    public void Publish(SeriesResult result)
    {
        if (!_isStopped)
        {
            _run.Sink.Publish(result);
            _published++;
            _hasUnflushed = true;
        }
    }

    public void Announce(SeriesEvent news)
    {
        if (!_isStopped)
        {
            _run.Sink.Announce(news);
            _hasUnflushed = true;
        }
    }

    public void Remove(SeriesIdentity series)
    {
        _run.Sink.Remove(series);
        _hasUnflushed = true;
    }

    public void Flush()
    {
        if (_hasUnflushed)
        {
            _hasUnflushed = false;
            _run.Sink.Flush();
        }
    }

    /// <summary>Waits while results are piling up unread. A source calls it between batches, so that saving can go on meanwhile.</summary>
    public void WaitForSink(CancellationToken stop)
    {
        while (_run.Sink.IsBackedUp && !stop.IsCancellationRequested)
        {
            stop.WaitHandle.WaitOne(BackedUpPoll);
        }
    }

    /// <summary>Stops the timers and the results, without waiting.</summary>
    public void Dispose()
    {
        _isStopped = true;
        _schedule.Dispose();
    }

    /// <summary>Looks at the series while nothing is added or published.</summary>
    public T WithLocks<T>(Func<T> look)
    {
        lock (_publishing)
        {
            lock (Gate)
            {
                return look();
            }
        }
    }

    /// <summary>Takes in what the source has buffered, and says whether the run goes on.</summary>
    private bool Drain() => WithLocks(() =>
    {
        if (!_isStopped)
        {
            _source.Drain();
        }

        return !_isStopped;
    });

    /// <summary>Refreshes or sweeps each set, and returns the pause before the next time.</summary>
    private TimeSpan Pass(TimeSpan period, Action<SeriesSet, Lock?> pass)
    {
        lock (_publishing)
        {
            if (_isComplete || _source.IsBackedUp || _run.Sink.IsBackedUp || !Drain())
            {
                return period < BackedUpPoll ? period : BackedUpPoll;
            }

            _sets.ForEach(set => pass(set, _isShared ? Gate : null));
            Flush();
            return period;
        }
    }
}
