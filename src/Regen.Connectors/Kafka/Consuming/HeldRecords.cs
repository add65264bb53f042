using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Keeps a record whose schema has not come yet, and all that follow it, so that the member can go on polling and stay in its
/// group. Reading is paused meanwhile, so they are few.
/// </summary>
internal sealed class HeldRecords(SchemaCatalog? schemas)
{
    // A pause throws away what the client has fetched ahead, so it is worth a short wait to avoid one.
    private static readonly TimeSpan WaitForSchema = TimeSpan.FromSeconds(1);

    private readonly List<(PartitionCursor Cursor, ConsumeResult<ReusedBytes, ReusedBytes> Record)> _held = [];

    public bool IsEmpty => _held.Count == 0;

    /// <summary>Keeps the record if it cannot be read yet, and says whether it did.</summary>
    public bool TryHold(PartitionCursor cursor, ConsumeResult<ReusedBytes, ReusedBytes> record)
    {
        if (schemas is null || (IsEmpty && IsReady(cursor, record, WaitForSchema)))
        {
            return false;
        }

        if (record.Message is { } message)
        {
            (message.Key, message.Value) = (message.Key.Copy(), message.Value.Copy());
        }

        _held.Add((cursor, record));
        return true;
    }

    /// <summary>The first record, if it can be read by now.</summary>
    public ConsumeResult<ReusedBytes, ReusedBytes>? Release()
    {
        if (_held is not [var (cursor, record), ..] || !IsReady(cursor, record, TimeSpan.Zero))
        {
            return null;
        }

        _held.RemoveAt(0);
        return record;
    }

    /// <summary>Drops the records of partitions that are given up. Their next owner fetches them again.</summary>
    public void Drop(PartitionMonitor monitor) => _held.RemoveAll(held => held.Cursor.Source.Topic == monitor.Source.Topic
        && (monitor.IsMerged || held.Cursor.Source == monitor.Source));

    private bool IsReady(PartitionCursor cursor, ConsumeResult<ReusedBytes, ReusedBytes> record, TimeSpan wait) =>
        record.IsPartitionEOF || schemas!.IsReadyFor(cursor.Source.Topic, record.Message.Value.Span, wait);
}
