using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Records on their way from the client to their series, with their keys and values in one reused buffer.
/// It is full at 8,192 records, or with the record that takes it past 1 MiB, headers included.
/// </summary>
internal sealed class RecordBatch
{
    private const int MostRecords = 8192;
    private const int MostBytes = 1 << 20;

    private readonly Entry[] _entries = new Entry[MostRecords];
    private byte[] _bytes = new byte[4096];
    private int _used;
    private long _inHeaders;

    public int Count { get; private set; }

    public bool IsFull => Count == MostRecords || _used + _inHeaders >= MostBytes;

    public void Add(PartitionCursor cursor, long offset, Message<ReusedBytes, ReusedBytes> message)
    {
        ref var entry = ref _entries[Count++];
        var (key, value) = (message.Key, message.Value);
        (entry.Offset, entry.Timestamp, entry.IsTombstone, entry.KeyLength, entry.ValueLength) =
            (offset, message.Timestamp, value.IsNull, key.Length, value.Length);
        (entry.Cursor, entry.Headers) = (cursor, message.Headers);
        (entry.KeyEnd, entry.ValueEnd) = (Append(key.Span), Append(value.Span));
        _inHeaders += message.Headers is { } headers ? SizeOf(headers) : 0;
    }

    public static long SizeOf(Headers headers) =>
        headers.Count == 0 ? 0 : headers.Sum(header => (long)header.Key.Length + (header.GetValueBytes()?.Length ?? 0));

    /// <summary>
    /// Hands each record to its merge, or else its series. If one throws, its partition stops before it and the rest are dropped.
    /// </summary>
    public void EmptyInto(RecordIntake intake)
    {
        var entries = _entries.AsSpan(0, Count);
        (Count, _used, _inHeaders) = (0, 0, 0);
        var start = 0;
        foreach (ref readonly var entry in entries)
        {
            var record = new FetchedRecord
            {
                Offset = entry.Offset,
                Timestamp = entry.Timestamp,
                Headers = entry.Headers,
                IsTombstone = entry.IsTombstone,
                Key = _bytes.AsSpan(start..entry.KeyEnd),
                KeyLength = entry.KeyLength,
                Value = _bytes.AsSpan(entry.KeyEnd..entry.ValueEnd),
                ValueLength = entry.ValueLength,
            };
            if (entry.Cursor.Monitor.Merge is { } merge)
            {
                merge.Add(entry.Cursor, record);
            }
            else
            {
                intake.Add(entry.Cursor, record);
            }

            start = entry.ValueEnd;
        }

        entries.Clear();
    }

    private int Append(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > _bytes.Length - _used)
        {
            Array.Resize(ref _bytes, _used + bytes.Length + Math.Min(_bytes.Length, MostBytes));
        }

        bytes.CopyTo(_bytes.AsSpan(_used));
        return _used += bytes.Length;
    }

    private struct Entry
    {
        public PartitionCursor Cursor;
        public Headers? Headers;
        public long Offset;
        public Timestamp Timestamp;
        public bool IsTombstone;
        public int KeyLength;
        public int KeyEnd;
        public int ValueLength;
        public int ValueEnd;
    }
}
