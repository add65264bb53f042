namespace Regen.Streaming;

/// <summary>The consumer of a pipeline: moves batches from the inbox into the series, and results and checkpoints out.</summary>
internal sealed class PipelineWorker : LiveMonitor
{
    private static readonly TimeSpan CheckpointPoll = TimeSpan.FromSeconds(1);

    private readonly PipelineOptions _options;
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // Keeps saves in order. Taken before the monitor's locks, and the store is written holding this one alone.
    private readonly Lock _saving = new();
    private readonly CheckpointPace _pace;
    private long _observations;
    private long _observationsSaved;
    private long _checkpoints;
    private long _checkpointFailures;

    public PipelineWorker(MonitorOptions monitor, PipelineOptions options)
        : base(monitor, options.Clock, options.Checkpoints?.Load())
    {
        _options = options;
        _pace = new CheckpointPace(options.Clock);
        Inbox = new Inbox(options.Capacity, monitor.MaxSeries, Set.NeedsTime ? options.Clock : null);

        // Twice the live series leaves room for the last results of as many that have expired.
        long slots = 2L * Math.Max(monitor.MaxSeries, Set.Count) * monitor.Estimator.Statistics.Count;
        Outbox = monitor.Refresh.IsCounted && !options.NeverWaitForReader
            ? new EveryResultOutbox()
            : new LatestResultOutbox((int)Math.Min(slots, int.MaxValue));
        Latest = new LatestResults(monitor.Estimator.Statistics);
        Set.Expired += Latest.Remove;
    }

    public Inbox Inbox { get; }

    public Outbox Outbox { get; }

    public LatestResults Latest { get; }

    public Task Completion => _completion.Task;

    public long Observations => Interlocked.Read(ref _observations);

    public long Checkpoints => Interlocked.Read(ref _checkpoints);

    public long CheckpointFailures => Interlocked.Read(ref _checkpointFailures);

    public long Refused => Set.Refused;

    public int SeriesCount => Set.Count;

    public IReadOnlyList<AlertRule> Rules => Set.Rules;

    protected override bool IsBackedUp => Outbox.IsFull;

    public void Start()
    {
        StartTimers();
        if (_options.Checkpoints is not null)
        {
            Repeat(CheckpointPoll, SaveIfDue);
        }

        _ = Task.Run(RunAsync);
    }

    /// <summary>Ends the input. What is in the inbox is still taken in.</summary>
    public void Finish()
    {
        Inbox.Close(failure: null);
        Outbox.Release();
    }

    public byte[] Save()
    {
        byte[] checkpoint = Snapshot();

        // A failure may have stopped part of the way through an observation.
        return Completion.Exception is { } failure
            ? throw new InvalidOperationException("A pipeline that has failed cannot be saved.", failure.InnerException)
            : checkpoint;
    }

    protected override void Drain() => Interlocked.Add(ref _observations, Inbox.MoveAllTo(Set));

    protected override void OnResult(IntervalEstimate result)
    {
        IntervalEstimate? previous = Latest.Replace(result);
        _options.OnResult?.Invoke(previous, result);
        Outbox.Publish(result);
    }

    protected override void OnLastResult()
    {
        if (_options.Checkpoints is { } store)
        {
            SaveTo(store);
        }
    }

    protected override void OnEnd(Exception? error)
    {
        Inbox.Close(error);
        if (error is null)
        {
            _completion.SetResult();
        }
        else
        {
            _completion.SetException(error);
        }

        Outbox.Close(error);
    }

    private async Task RunAsync()
    {
        try
        {
            while (await Inbox.WaitForDataAsync().ConfigureAwait(false) && !IsStopped)
            {
                while (Outbox.IsFull)
                {
                    await Outbox.WaitForRoomAsync().ConfigureAwait(false);
                }

                lock (Gate)
                {
                    Interlocked.Add(ref _observations, Inbox.MoveOneBatchTo(Set));
                }
            }

            lock (_saving)
            {
                Complete();
            }
        }
        catch (Exception e)
        {
            Fail(e);
        }
    }

    private void SaveIfDue()
    {
        lock (_saving)
        {
            if (Observations != _observationsSaved)
            {
                _pace.DataArrived();
            }

            try
            {
                if (_pace.IsDue && !IsStopped)
                {
                    _pace.Run(() => SaveTo(_options.Checkpoints!));
                }
            }
            catch (Exception e)
            {
                // A full disk is no reason to stop monitoring. The last good checkpoint stays, and this one is due again.
                Interlocked.Increment(ref _checkpointFailures);
                _options.OnCheckpointFailed?.Invoke(e);
            }
        }
    }

    private void SaveTo(ICheckpointStore store)
    {
        long observations = Observations;
        store.Save(Save());
        _observationsSaved = observations;
        Interlocked.Increment(ref _checkpoints);
    }
}
