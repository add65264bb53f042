namespace Regen.Streaming;

/// <summary>
/// Turns the reads of a channel into its series. A reader only notes two times; the waits are worked out in batches, on the thread pool.
/// At most the pipeline's capacity of them are held, and past that they are counted drops.
/// </summary>
internal sealed class QueueMeter : IThreadPoolWorkItem, IDisposable
{
    private const int Batch = 8192, Chunk = 1024;

    private static readonly TimeSpan DepthPeriod = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ShortestSilence = TimeSpan.FromSeconds(5);

    private readonly ReadLog _reads;
    private readonly PipelineWorker _pipeline;
    private readonly TimeProvider _clock;
    private readonly Task _completion;
    private readonly Func<(int Depth, long? HeadWritten)> _look;
    private readonly int _batch;
    private Schedule? _timer;
    private long _lastRead;
    private long _longestWait;

    /// <param name="name">The channel's name.</param>
    /// <param name="pipeline">Where its series are.</param>
    /// <param name="completion">Ends when the channel is complete and empty.</param>
    /// <param name="look">The items waiting, and the timestamp at which the first of them was written.</param>
    public QueueMeter(string name, PipelineWorker pipeline, Task completion, Func<(int Depth, long? HeadWritten)> look)
    {
        (Name, _pipeline, _clock, _completion, _look) = (name, pipeline, pipeline.Run.Clock, completion, look);
        (WaitKey, DepthKey) = ($"{name}.wait", $"{name}.depth");
        _reads = new ReadLog(pipeline.Capacity);
        _batch = 1 << int.Log2(Math.Clamp(pipeline.Capacity / 8, 1, Batch));
    }

    public string Name { get; }

    public string WaitKey { get; }

    public string DepthKey { get; }

    public bool IsComplete => _completion.IsCompleted;

    public void Start()
    {
        _lastRead = _clock.GetTimestamp();
        _timer = Schedule.Every(_clock, DepthPeriod, () => _pipeline.WithSeries(Tick));
    }

    /// <summary>Notes that the item written at this timestamp has just been read.</summary>
    public void Record(long written)
    {
        long count = _reads.Add(written, _clock.GetTimestamp());
        if (count == _batch)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
        else if ((count & (_batch - 1)) == 0 && count >= 4 * _batch)
        {
            // The pool is too busy, perhaps with this very channel, so the reader lends a hand before waits are lost.
            _pipeline.WithSeries(MoveTo, mayWait: false);
        }
    }

    public void Execute() => _pipeline.WithSeries(MoveTo);

    /// <summary>Adds the waits so far to their series. Call it with the driver's gate held.</summary>
    public void MoveTo(PipelineSets sets)
    {
        ReadOnlySpan<(long, long)> reads = _reads.Take(out long dropped);
        if (!reads.IsEmpty)
        {
            // The item after these has been read since, is still waiting, or is yet to come.
            long head = _look().HeadWritten ?? long.MaxValue;
            Add(sets.Of(WaitKey), reads, next: dropped > 0 ? long.MinValue : _reads.FirstWritten ?? head);
        }

        if (dropped > 0)
        {
            _pipeline.Inbox.CountDropped(dropped);
            sets.Of(WaitKey).Find(WaitKey)?.DiscardOpenBlock();
        }
    }

    public void Dispose() => _timer?.Dispose();

    /// <summary>A read has left the queue empty, and so ends a block, if the next item was written after it.</summary>
    private void Add(SeriesSet set, ReadOnlySpan<(long Written, long At)> reads, long next)
    {
        _lastRead = reads[^1].At;
        if (set.Ingest.Find(WaitKey, reads.Length) is not { } series)
        {
            return;
        }

        series.Unit = "s";
        double secondsInATick = 1.0 / _clock.TimestampFrequency;
        (DateTimeOffset Time, long Stamp) present = (_clock.GetUtcNow(), _clock.GetTimestamp());
        Span<double> waits = stackalloc double[Chunk], isBusy = stackalloc double[Chunk];
        for (int count; !reads.IsEmpty; reads = reads[count..])
        {
            count = Math.Min(reads.Length, Chunk);
            long longest = _longestWait;
            for (int i = 0; i < count; i++)
            {
                (long written, long at) = reads[i];
                longest = Math.Max(longest, at - written);
                waits[i] = (at - written) * secondsInATick;
                isBusy[i] = (i + 1 < reads.Length ? reads[i + 1].Written : next) > at ? 0 : 1;
            }

            _longestWait = longest;
            if (!set.NeedsTime)
            {
                set.Ingest.Add(series, waits[..count], isBusy[..count]);
                continue;
            }

            for (int i = 0; i < count; i++)
            {
                DateTimeOffset time = present.Time - _clock.GetElapsedTime(reads[i].At, present.Stamp);
                set.Ingest.Add(series, new Observation(waits[i]) { State = isBusy[i], Time = time });
            }
        }
    }

    private void Tick(PipelineSets sets)
    {
        MoveTo(sets);
        if (IsComplete)
        {
            _timer?.Dispose();
            _pipeline.Forget(this);
            return;
        }

        (int depth, long? headWritten) = _look();
        Ingest ingest = sets.Of(DepthKey).Ingest;
        if (ingest.Find(DepthKey) is { } depths)
        {
            ingest.Add(depths, depth);
        }

        // A wait is known only once it is over, so the waits of a queue whose reader has died would stay green.
        long now = _clock.GetTimestamp();
        long stuckSince = Math.Max(headWritten ?? now, _lastRead);
        if (now - stuckSince > 2 * _longestWait && _clock.GetElapsedTime(stuckSince, now) >= ShortestSilence
            && sets.Of(WaitKey).Find(WaitKey) is { } waits)
        {
            sets.Of(WaitKey).MarkOverdue(waits);
        }
    }
}
