namespace Regen.Kafka.Tests;

/// <summary>
/// One partition of a compacted topic, which the mock cluster cannot be. As in Kafka, cleaning keeps order and offsets,
/// spares the head of the log, and removes a tombstone only in a later pass than the records that it deletes.
/// </summary>
internal sealed class CompactedLog
{
    private readonly List<(long Offset, ChunkKey Key, byte[] Value)> _records = [];
    private long _end;
    private long _cleanedBefore;

    public int Count => _records.Count;

    public long End => _end;

    public void Append(ChunkRecord record) => _records.Add((_end++, ChunkKey.Parse(record.Key).Value, record.Value));

    /// <summary>Cleans the records before an offset.</summary>
    public void Compact(long before, bool expireTombstones)
    {
        var latest = _records.Where(record => record.Offset < before).GroupBy(record => record.Key)
            .ToDictionary(key => key.Key, key => key.Last().Offset);
        _records.RemoveAll(record => record.Offset < before
            && (record.Offset < latest[record.Key] || (expireTombstones && record.Value is null && record.Offset < _cleanedBefore)));
        _cleanedBefore = Math.Max(_cleanedBefore, before);
    }

    /// <summary>Reads from the start, a record at each step, so that the log can change in between.</summary>
    public IEnumerable<long> ReadInto(CheckpointLedger ledger)
    {
        for (long next = 0; _records.FindIndex(record => record.Offset >= next) is >= 0 and var index;)
        {
            ledger.Read(0, _records[index].Key, _records[index].Value);
            next = _records[index].Offset + 1;
            yield return next;
        }
    }
}
