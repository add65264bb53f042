using System.Reactive.Disposables;

namespace Regen.Streaming;

/// <summary>The consumer of a pipeline: moves batches from the inbox into the series, and results and checkpoints out.</summary>
internal sealed class PipelineWorker : ISource, IResultSink, IDisposable
{
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Action<IntervalEstimate?, IntervalEstimate>? _onResult;
    private readonly SinkSet _onlookers = new();
    private readonly Driver _driver;
    private readonly SeriesSet _set;

    public PipelineWorker(MonitorOptions monitor, PipelineOptions options)
    {
        _onResult = options.OnResult;
        Run = new RunContext(monitor, this, options.Log, options.Clock) { ChecksHealth = true, Checkpoints = options.Checkpoints };
        _driver = new Driver(Run, this);
        _set = _driver.Open();
        Run.Resume(_set);
        Inbox = new Inbox(options.Capacity, monitor.MaxSeries, _set.NeedsTime ? options.Clock : null);

        // Twice the live series leaves room for the last results of as many that have expired.
        long slots = 2L * Math.Max(monitor.MaxSeries, _set.Count) * monitor.Estimator.Statistics.Count;
        Outbox = new SharedOutbox(monitor.Refresh.IsCounted && !options.NeverWaitForReader
            ? new EveryResultOutbox()
            : new LatestResultOutbox((int)Math.Min(slots, int.MaxValue)));
        Run.Health.Dropped = () => Inbox.Dropped;
    }

    public RunContext Run { get; }

    public Inbox Inbox { get; }

    public SharedOutbox Outbox { get; }

    public LatestResults Latest { get; } = new();

    public Task Completion => _completion.Task;

    public long Refused => _set.Refused;

    public IReadOnlyList<AlertRule> Rules => _set.Rules;

    public bool IsBackedUp => Outbox.IsFull;

    /// <summary>The observations taken in, refused and skipped ones included.</summary>
    public long Progress => Run.Health.Observations.Value + Run.Health.Skipped.Value + Run.Health.RefusedKeys.Value;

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

    public IDisposable Attach(IResultSink sink) => _driver.WhileStill(() =>
    {
        Latest.InOrder().ForEach(sink.Publish);
        _onlookers.Add(sink);
        return Disposable.Create(() => _onlookers.Detach(sink));
    });

    public byte[] Save() => _driver.WhileStill(() =>
    {
        _driver.Attempt(Drain);

        // A failure may have stopped part of the way through an observation.
        return Completion.Exception is { } failure
            ? throw new InvalidOperationException("A pipeline that has failed cannot be saved.", failure.InnerException)
            : Checkpoint();
    });

    public byte[] Checkpoint() => _set.Save([]);

    public void Drain() => Inbox.MoveAllTo(_set);

    public void Publish(SeriesResult result)
    {
        SeriesResult? previous = Latest.Replace(result);
        _onResult?.Invoke(previous?.Estimate, result.Estimate);
        _onlookers.Publish(result);
        Outbox.Publish(result.Estimate);
    }

    public void Remove(string series, string? topic, int? partition)
    {
        Latest.Remove(series, topic, partition);
        _onlookers.Remove(series, topic, partition);
    }

    public void Flush() => _onlookers.Flush();

    public void Dispose()
    {
        _driver.Dispose();
        _onlookers.Dispose();
    }

    public void OnEnd(Exception? error)
    {
        Inbox.Close(error);
        Run.Health.Report(RunPart.Input, error is null ? null : $"The pipeline has stopped. {error.Message}");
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
            while (await Inbox.WaitForDataAsync().ConfigureAwait(false) && !_driver.IsStopped)
            {
                while (Outbox.IsFull)
                {
                    await Outbox.WaitForRoomAsync().ConfigureAwait(false);
                }

                lock (_driver.Gate)
                {
                    Inbox.MoveOneBatchTo(_set);
                }
            }

            _driver.Complete();
            _driver.End(null);
        }
        catch (Exception e)
        {
            _driver.End(e);
        }
    }
}
