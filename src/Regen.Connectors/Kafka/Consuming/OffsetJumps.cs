using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Why the client has gone back in a partition.</summary>
internal enum Rewind
{
    /// <summary>It is giving records again that have been counted.</summary>
    Repeat,

    /// <summary>A new leader has cut off the end of the log, and what follows is new.</summary>
    Truncation,

    /// <summary>The offset was out of range, and the whole log follows.</summary>
    Reset,
}

/// <summary>Works out why a partition has gone on from another offset than the next, and what that means for its series.</summary>
internal sealed class OffsetJumps(RunLog log, Assignment assignment, CancellationToken stop)
{
    private const int ReportedAtOnce = 20;

    /// <summary>A record that replaces another is written by a later leader, so only an epoch that has been met proves a repeat.</summary>
    public static Rewind Classify(long offset, int? epoch, long reached, int? epochReached, WatermarkOffsets ends) =>
        offset <= ends.Low ? Rewind.Reset
        : ends.High >= reached && epoch >= 0 && epoch <= epochReached ? Rewind.Repeat
        : Rewind.Truncation;

    /// <summary>The cursor, or a fresh one in its place, ready for that offset; null if the offset has been counted already.</summary>
    public PartitionCursor? Follow(PartitionCursor cursor, long offset, int? epoch)
    {
        var ends = assignment.Member.KnownEnds(cursor.Source, stop);
        if (offset > cursor.Fetched)
        {
            Skip(cursor, offset, ends);
            return cursor;
        }

        var rewind = Classify(offset, epoch, cursor.Fetched, cursor.Epoch, ends);
        if (rewind == Rewind.Repeat)
        {
            return null;
        }

        var finding = ends.High < cursor.Fetched
            ? $"{cursor} ends at offset {ends.High.Value}, before the offset {cursor.Fetched} that had been reached"
            : $"{cursor} has gone back to offset {offset} from {cursor.Fetched}";
        if (rewind == Rewind.Reset && !cursor.Monitor.IsMerged)
        {
            log.Warn($"{finding}: it was truncated or created anew. Its series start afresh.");
            cursor = assignment.StartAgain(cursor, offset);
        }
        else
        {
            log.Warn($"{finding}: it was truncated or created anew. Its records from offset {offset} are counted as new.");
            cursor.Monitor.Merge?.Flush();
            cursor.Monitor.Series.DiscardOpenBlocks();
            cursor.Next = cursor.Fetched = offset;
        }

        assignment.Store.Save([cursor.Monitor], offsetsWentBack: true);
        return cursor;
    }

    private void Skip(PartitionCursor cursor, long offset, WatermarkOffsets ends)
    {
        // Compaction and transaction markers leave gaps too, but only retention moves the start of the log.
        var (from, gone) = (cursor.Fetched, Math.Min(ends.Low, offset) - cursor.Fetched);
        if (gone > 0)
        {
            log.WarnSometimes(
                "retention",
                () => $"{Excerpt.Count(gone)} records of {cursor}, from offset {from}, were deleted before they were read. " +
                    "Its series go on after the gap.",
                ReportedAtOnce);
            cursor.Monitor.Series.DiscardOpenBlocks();
        }

        if (cursor.Monitor.Merge?.IsEmpty(cursor) ?? true)
        {
            cursor.Next = offset;
        }
    }
}
