using System.Collections.Concurrent;

namespace Regen.Streaming;

/// <summary>The consumer of a pipeline: moves batches from the inbox into the series, and results and checkpoints out.</summary>
internal sealed partial class PipelineWorker : ISource, IResultSink, IDisposable
{
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly SinkSet _onlookers = new();
    private readonly ConcurrentQueue<ICheckpointPart> _parts = new();
    private readonly CancellationTokenSource _abandon = new();
    private readonly SinkQueue? _sinks;
    private readonly Driver _driver;
    private readonly PipelineSets _sets;

    // Guarded by the driver's gate.
    private readonly List<QueueMeter> _queues = [];
    private bool _isFinished;

    public PipelineWorker(MonitorOptions monitor, PipelineOptions options)
    {
        if (options.Listener is { } listener)
        {
            _onlookers.Add(listener);
        }

        Run = new RunContext(monitor, this, options.Log, options.Clock)
        {
            ChecksHealth = true,
            Checkpoints = options.Checkpoints,
            CheckpointEvery = options.Checkpoints is null ? null : options.CheckpointEvery,
            Parts = _parts,
        };
        _driver = new Driver(Run, this);
        _sets = new PipelineSets(_driver, Run);
        _sets.Usual.SkipsOtherUnits = _sets.Usual.Ingest.MayLackLabels = options.SkipsOtherUnits;
        Capacity = options.Capacity;
        Inbox = new Inbox(options.Capacity, monitor.MaxSeries, options.Clock, _sets.Usual.NeedsTime);

        // Twice the live series leaves room for the last results of as many that have expired.
        long Slots() => _sets.All.Sum(set => 2L * Math.Max(monitor.MaxSeries, set.Count) * set.Options.Estimator.Statistics.Count);
        bool keepsEveryResult = monitor.Refresh.IsCounted && !options.NeverWaitForReader && options.Sinks.Count == 0;
        Outbox = new Outbox(keepsEveryResult ? null : Slots, OnSubscriberFailed);
        Abandoned = _abandon.Token;
        _sinks = options.Sinks.Count > 0 ? new SinkQueue(options.Sinks, Abort, Abandoned) : null;
        Run.Health.Dropped = () => Inbox.Dropped;
    }

    public RunContext Run { get; }

    public Inbox Inbox { get; }

    public Outbox Outbox { get; }

    public LatestResults Latest { get; } = new();

    public AlertBoard Alerts { get; } = new();

    public Task Completion => _completion.Task;

    /// <summary>What a subscriber has thrown, if there was no log to tell.</summary>
    public Exception? UnreportedFailure { get; private set; }

    public long Refused => _sets.All.Sum(set => set.Refused);

    public int Capacity { get; }

    public bool MayAddRules => true;

    public bool IsBackedUp => Outbox.HoldsInput || _sinks is { IsBackedUp: true };

    /// <summary>Is cancelled when the pipeline ends, or when whoever is completing it gives up.</summary>
    public CancellationToken Abandoned { get; }

    public string? Position => _sets.Position;

    /// <summary>Is told the position of each checkpoint that has been stored.</summary>
    public Action<string>? OnSaved { get; set; }

    /// <summary>The observations taken in, refused and skipped ones included.</summary>
    public long Taken => Run.Health.Observations.Value + Run.Health.Skipped.Value + Run.Health.RefusedKeys.Value;

    /// <summary>The observations, and the changes that came without any.</summary>
    public long Progress => Taken + _sets.All.Sum(set => set.Revision);

    public void Start()
    {
        _driver.Start();
        _ = Task.Run(RunAsync);
    }

    /// <summary>Ends the input. What is in the inbox is still taken in.</summary>
    public void Finish()
    {
        Inbox.Close(failure: null);
        Outbox.Release();
    }

    public void Abort(Exception error) => _driver.End(error);

    /// <summary>Stops waiting for the user's source and sinks. What the sinks have not taken is in no checkpoint.</summary>
    public void Abandon()
    {
        if (!Completion.IsCompleted)
        {
            _ = _abandon.CancelAsync();
        }
    }

    /// <summary>Adds a batch in one piece, after all earlier writes. Says whether the series have met their precision.</summary>
    public async ValueTask<bool> WriteAsync(SourceBatch batch, CancellationToken cancellationToken)
    {
        await WaitForRoomAsync(cancellationToken).ConfigureAwait(false);
        bool? hasEnough = null;
        _driver.Attempt(() =>
        {
            lock (_driver.Gate)
            {
                if (!Inbox.IsClosed)
                {
                    Inbox.MoveAllTo(_sets);
                    _sets.Add(batch);
                    hasEnough = _driver.HasEnough;
                }
            }
        });
        return hasEnough ?? throw Inbox.ClosedError();
    }

    /// <inheritdoc cref="PipelineSets.Describe" path="/exception"/>
    public void Describe(InstrumentSource source, bool afresh = false) => WhileOpen(() =>
    {
        if (afresh)
        {
            _sets.DiscardSaved(source.SeriesName);
        }

        _sets.Describe(source.SeriesName, source);
    });

    public bool IsOfQueue(InstrumentSource source) => _sets.IsOfQueue(source.SeriesName);

    public void Measure(QueueMeter queue) => WhileOpen(() =>
    {
        if (_queues.Exists(other => other.Name == queue.Name && !other.IsComplete))
        {
            throw new ArgumentException($"The pipeline already measures a channel called '{queue.Name}'.");
        }

        _sets.Describe(queue.WaitKey, source: null, QueuePart.Wait);
        _sets.Describe(queue.DepthKey, source: null, QueuePart.Depth);
        _queues.Add(queue);
        queue.Start();
    });

    public void Forget(QueueMeter queue) => _queues.Remove(queue);

    /// <summary>Adds to the series from another thread, unless the pipeline is backed up or has ended.</summary>
    /// <param name="add">Is called with the gate held.</param>
    /// <param name="mayWait">Whether to wait for the gate, rather than do nothing.</param>
    public void WithSeries(Action<PipelineSets> add, bool mayWait = true) => _driver.Attempt(() =>
    {
        // A thread that holds the gate is in the middle of a result.
        if (_driver.Gate.IsHeldByCurrentThread || !_driver.Gate.TryEnter(mayWait ? Timeout.Infinite : 0))
        {
            return;
        }

        try
        {
            if (!_isFinished && !IsBackedUp)
            {
                add(_sets);
            }
        }
        finally
        {
            _driver.Gate.Exit();
        }
    });

    public byte[] Save() => _driver.WithLocks(() =>
    {
        _driver.Attempt(Drain);

        // A failure may have stopped part of the way through an observation.
        return Completion.IsFaulted || _sets.HasPartOfBatch
            ? throw new InvalidOperationException("A pipeline that has failed cannot be saved.", Completion.Exception?.InnerException)
            : _sets.Snapshot().ToArray();
    });

    public SetSnapshot? Checkpoint()
    {
        string? position = Position;
        SetSnapshot? snapshot = _sets.HasPartOfBatch ? null : _sets.Snapshot();
        snapshot?.OnStored = position is null ? null : () => ReportSaved(position);
        return snapshot;
    }

    public void Drain()
    {
        Inbox.MoveAllTo(_sets);
        Array.ForEach([.. _queues], queue => queue.MoveTo(_sets));
    }

    public void Dispose()
    {
        _driver.Dispose();
        _abandon.Dispose();
        _onlookers.Dispose();
    }

    public void OnEnd(Exception? error)
    {
        Inbox.Close(error);
        Abandon();
        EndQueues();
        Run.Health.Report(RunPart.Input, error is null ? null : $"The pipeline has stopped. {error.Message}");
        if ((error ?? UnreportedFailure) is { } failure)
        {
            _completion.SetException(failure);
        }
        else
        {
            _completion.SetResult();
        }

        Alerts.End(Run.Clock.GetUtcNow());
        Outbox.Close(error);
    }

    private void ReportSaved(string position)
    {
        try
        {
            OnSaved?.Invoke(position);
        }
        catch (Exception e)
        {
            // The checkpoint stands, and the next one gives the source another chance.
            Run.Log.WarnSometimes("saved", () => $"The source threw an exception when it was told of a checkpoint: {e}");
        }
    }

    private void WhileOpen(Action action) => _driver.WithLocks(() =>
    {
        if (!_isFinished)
        {
            action();
        }

        return _isFinished;
    });

    /// <summary>The last results are made without the gate, so nothing may be added after this but by the driver's own drain.</summary>
    private void EndQueues()
    {
        lock (_driver.Gate)
        {
            _isFinished = true;
            _queues.ForEach(queue => queue.Dispose());
        }
    }

    private async ValueTask WaitForRoomAsync(CancellationToken cancellationToken)
    {
        while (IsBackedUp)
        {
            Task room = _sinks is { IsBackedUp: true } ? _sinks.WaitForRoomAsync() : Outbox.WaitForRoomAsync();
            await room.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task RunAsync()
    {
        try
        {
            while (await Inbox.WaitForDataAsync().ConfigureAwait(false) && !_driver.IsStopped)
            {
                await WaitForRoomAsync(CancellationToken.None).ConfigureAwait(false);
                lock (_driver.Gate)
                {
                    Inbox.MoveOneBatchTo(_sets);
                }
            }

            EndQueues();
            _driver.Finish();
        }
        catch (Exception e)
        {
            _driver.End(e);
        }
    }
}
