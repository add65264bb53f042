namespace Regen.Streaming;

/// <summary>One subscription to <c>RegenerationBlocks</c>.</summary>
internal sealed class BlockSink : IObserver<Observation>
{
    private readonly BlockSplitter _splitter;
    private readonly IObserver<RegenerationBlock> _observer;
    private readonly bool _needsTime;

    // Blocks wait here for the splitter to return, so that its exceptions and the subscriber's are never confused.
    // It holds the blocks of one observation: at most a warm-up's.
    private readonly Queue<RegenerationBlock> _cut = new();
    private bool _stopped;

    public BlockSink(EstimatorOptions options, IObserver<RegenerationBlock> observer)
    {
        _splitter = new BlockSplitter(options, series: "", _cut.Enqueue);
        _observer = observer;
        _needsTime = options.NeedsTime;
    }

    public void OnNext(Observation value) => Step(
        _needsTime && value.Time is null ? value with { Time = TimeProvider.System.GetUtcNow() } : value,
        static (splitter, observation) => splitter.Add(observation));

    public void OnError(Exception error)
    {
        _stopped = true;
        _observer.OnError(error);
    }

    public void OnCompleted()
    {
        Step(default, static (splitter, _) => splitter.Complete());
        _stopped = true;
        _observer.OnCompleted();
    }

    private void Step(Observation observation, Action<BlockSplitter, Observation> step)
    {
        if (_stopped)
        {
            return;
        }

        Exception? failure = null;
        try
        {
            step(_splitter, observation);
        }
        catch (Exception e)
        {
            failure = e;
        }

        while (_cut.TryDequeue(out RegenerationBlock? block))
        {
            _observer.OnNext(block);
        }

        if (failure is not null)
        {
            OnError(failure);
        }
    }
}
