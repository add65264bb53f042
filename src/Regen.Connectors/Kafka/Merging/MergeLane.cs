namespace Regen.Connectors.Kafka;

/// <summary>What a <see cref="PartitionMerge"/> knows about one partition.</summary>
internal sealed class MergeLane(int partition)
{
    // Where the partition ended, at each tick of the last wait.
    private readonly Queue<(TimeSpan At, long End)> _ends = [];

    // The records before this offset were in the log a whole wait ago.
    private long _overdueBefore;

    public int Partition => partition;

    public RecordQueue Queue { get; } = new();

    /// <summary>Whether the brokers have nothing more for it, as of the last tick.</summary>
    public bool IsCaughtUp { get; set; }

    /// <summary>How long it has been empty although it is not caught up.</summary>
    public TimeSpan Stalled { get; set; }

    /// <summary>How many records the merge had passed on when this lane ran empty.</summary>
    public long EmptiedAt { get; set; }

    /// <summary>The time to which the merge last went on without it. A record from before then is late.</summary>
    public long PassedUpTo { get; set; } = long.MinValue;

    public bool IsHeldBack { get; set; }

    /// <summary>Whether its first record has waited long enough for the partitions that are silent.</summary>
    public bool IsOverdue => !Queue.IsEmpty && Queue.HeadOffset < _overdueBefore;

    public void NoteEnd(long end, TimeSpan now, TimeSpan wait)
    {
        _ends.Enqueue((now, end));
        while (_ends.TryPeek(out var oldest) && now - oldest.At >= wait)
        {
            _overdueBefore = _ends.Dequeue().End;
        }
    }
}
