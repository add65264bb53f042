using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Works out why a partition has gone on from another offset than the next, and what that means for its series.</summary>
internal sealed class OffsetJumps(RunLog log, GroupMember member, PartitionStore store, CancellationToken stop)
{
    private const int ReportedAtOnce = 20;

    /// <summary>The partition, or a fresh one in its place, ready for that offset; null if the offset has been counted already.</summary>
    public PartitionMonitor? Follow(PartitionMonitor partition, long offset)
    {
        var ends = member.KnownEnds(partition.Source, stop);
        if (offset > partition.Next)
        {
            // Compaction and transaction markers leave gaps too, but only retention moves the start of the log.
            var gone = Math.Min(ends.Low, offset) - partition.Next;
            if (gone > 0)
            {
                log.WarnSometimes(
                    "retention",
                    () => $"{Excerpt.Count(gone)} records of {partition}, from offset {partition.Next}, were deleted before they were read. Its series go on after the gap.",
                    ReportedAtOnce);
                partition.Series.DiscardOpenBlocks();
            }

            partition.Next = offset;
            return partition;
        }

        if (ends.High >= partition.Next)
        {
            return null;
        }

        log.Warn($"{partition} ends at offset {ends.High.Value}, before the offset {partition.Next} that had been reached: it was truncated or created anew. Its series start afresh.");
        return store.StartAgain(partition, offset);
    }
}
