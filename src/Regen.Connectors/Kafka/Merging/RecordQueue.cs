using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>One partition's records that wait their turn, packed into pooled pages that go back as they are emptied.</summary>
internal sealed class RecordQueue
{
    private const int PageBytes = 1 << 14;
    private const int ObjectBytes = 96;

    private static readonly int EntryBytes = Unsafe.SizeOf<Entry>();

    private readonly Queue<Page> _pages = [];
    private readonly Queue<Headers> _headers = [];
    private Page? _first;
    private Page? _last;
    private int _read;

    public bool IsEmpty => Bytes == 0;

    /// <summary>The size of the records, with about 40 bytes for each. Their pages take at most twice as much, and one page.</summary>
    public long Bytes { get; private set; }

    public long HeadOffset => Head.Offset;

    public long HeadTime => Head.Time;

    private ref readonly Entry Head => ref MemoryMarshal.AsRef<Entry>(_first!.Bytes.AsSpan(_read));

    public void Enqueue(long time, in FetchedRecord record)
    {
        var size = SizeOf(record.Key.Length, record.Value.Length);
        if (_last is null || size > _last.Bytes.Length - _last.Used)
        {
            _pages.Enqueue(_last = new Page(ArrayPool<byte>.Shared.Rent(Math.Max(size, PageBytes))));
            _first ??= _last;
        }

        var room = _last.Bytes.AsSpan(_last.Used, size);
        MemoryMarshal.Write(room, new Entry(time, record));
        record.Key.CopyTo(room[EntryBytes..]);
        record.Value.CopyTo(room[(EntryBytes + record.Key.Length)..]);
        _last.Used += size;
        Bytes += size;
        if (record.Headers is { } headers)
        {
            _headers.Enqueue(headers);
            Bytes += SizeOf(headers);
        }
    }

    /// <summary>Valid until the queue changes.</summary>
    public FetchedRecord Peek()
    {
        ref readonly var entry = ref Head;
        return new FetchedRecord
        {
            Offset = entry.Offset,
            Timestamp = new Timestamp(entry.Timestamp, (TimestampType)entry.TimestampType),
            Headers = entry.HasHeaders ? _headers.Peek() : null,
            IsTombstone = entry.IsTombstone,
            Key = _first!.Bytes.AsSpan(_read + EntryBytes, entry.KeyBytes),
            KeyLength = entry.KeyLength,
            Value = _first.Bytes.AsSpan(_read + EntryBytes + entry.KeyBytes, entry.ValueBytes),
            ValueLength = entry.ValueLength,
        };
    }

    public void Dequeue()
    {
        ref readonly var entry = ref Head;
        var size = SizeOf(entry.KeyBytes, entry.ValueBytes);
        Bytes -= size + (entry.HasHeaders ? SizeOf(_headers.Dequeue()) : 0);
        if ((_read += size) == _first!.Used)
        {
            ArrayPool<byte>.Shared.Return(_pages.Dequeue().Bytes);
            _read = 0;
            _last = _pages.TryPeek(out _first) ? _last : null;
        }
    }

    private static long SizeOf(Headers headers) => RecordBatch.SizeOf(headers) + (ObjectBytes * (1 + headers.Count));

    // Rounded up, so that the next entry is aligned.
    private static int SizeOf(int keyBytes, int valueBytes) => (EntryBytes + keyBytes + valueBytes + 7) & ~7;

    private sealed class Page(byte[] bytes)
    {
        public byte[] Bytes => bytes;

        public int Used { get; set; }
    }

    private readonly struct Entry(long time, scoped in FetchedRecord record)
    {
        public readonly long Time = time;
        public readonly long Offset = record.Offset;
        public readonly long Timestamp = record.Timestamp.UnixTimestampMs;
        public readonly int KeyLength = record.KeyLength;
        public readonly int ValueLength = record.ValueLength;
        public readonly byte TimestampType = (byte)record.Timestamp.Type;
        public readonly bool IsTombstone = record.IsTombstone;
        public readonly bool HasHeaders = record.Headers is not null;
        private readonly bool _hasKey = !record.Key.IsEmpty;
        private readonly bool _hasValue = !record.Value.IsEmpty;

        public int KeyBytes => _hasKey ? KeyLength : 0;

        public int ValueBytes => _hasValue ? ValueLength : 0;
    }
}
