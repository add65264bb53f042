using System.Runtime.CompilerServices;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>
/// Finds a key by its bytes, without allocating. Each time it has grown by about 32 MiB, it drops the keys that have no
/// series, so keys may come and go for ever. Past 256 MiB it drops them all.
/// </summary>
internal sealed class KeyTable
{
    private const int BytesBetweenSweeps = 32 << 20;
    private const int MaxBytes = 256 << 20;
    private const int EntryOverhead = 400;

    /// <summary>Random, so that no input can be made to collide. Only speed depends on it.</summary>
    private readonly ulong _seed = (ulong)Random.Shared.NextInt64();

    private Entry[] _entries = new Entry[256];
    private int _count;
    private int _bytes;
    private int _sweepAt = BytesBetweenSweeps;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowKey? Find(ReadOnlySpan<byte> text)
    {
        var (head, tail) = Ends(text);
        var entries = _entries;
        for (var slot = Hash(text, head, tail); ; slot++)
        {
            ref var entry = ref entries[slot & (entries.Length - 1)];
            if (entry.Key is null || (entry.Head == head && entry.Tail == tail && entry.Length == text.Length
                && (text.Length <= 2 * sizeof(ulong) || text.SequenceEqual(entry.Text))))
            {
                return entry.Key;
            }
        }
    }

    public void Add(ReadOnlySpan<byte> text, RowKey key)
    {
        if (_bytes > _sweepAt)
        {
            var keepsLive = _bytes < MaxBytes;
            Rebuild(_entries.Length, known => keepsLive && known.Destination is { IsExpired: false });
            _sweepAt = _bytes + BytesBetweenSweeps;
        }

        // A quarter full at most, so that the first slot tried is nearly always the one. In a large table, memory matters more.
        if (_count >= _entries.Length / (_entries.Length < 1 << 16 ? 4 : 2))
        {
            Rebuild(2 * _entries.Length, _ => true);
        }

        var (head, tail) = Ends(text);
        Place(new Entry(head, tail, text.Length, text.ToArray(), key));
    }

    /// <summary>Two words from the text's ends, which with its length tell apart any texts of up to 16 bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Head, ulong Tail) Ends(ReadOnlySpan<byte> text) => text.Length switch
    {
        >= 8 => (BitConverter.ToUInt64(text), BitConverter.ToUInt64(text[^8..])),
        >= 4 => (BitConverter.ToUInt32(text), BitConverter.ToUInt32(text[^4..])),
        >= 1 => ((ulong)(text[0] | (text[text.Length / 2] << 8)), text[^1]),
        _ => (0UL, 0UL),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong word)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        word *= Golden;
        return word ^ (word >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Hash(ReadOnlySpan<byte> text, ulong head, ulong tail)
    {
        var hash = Mix(head ^ _seed) + (uint)text.Length;
        for (var at = 8; at < text.Length - 8; at += 8)
        {
            hash = Mix(hash ^ BitConverter.ToUInt64(text[at..]));
        }

        return (int)(Mix(Mix(hash ^ tail)) >> 34);
    }

    private void Rebuild(int slots, Func<RowKey, bool> keeps)
    {
        var old = _entries;
        (_entries, _count, _bytes) = (new Entry[slots], 0, 0);
        foreach (var entry in old)
        {
            if (entry.Key is not null && keeps(entry.Key))
            {
                Place(entry);
            }
        }
    }

    private void Place(Entry entry)
    {
        (_count, _bytes) = (_count + 1, _bytes + (5 * entry.Length) + EntryOverhead);
        var slot = Hash(entry.Text, entry.Head, entry.Tail);
        while (_entries[slot & (_entries.Length - 1)].Key is not null)
        {
            slot++;
        }

        _entries[slot & (_entries.Length - 1)] = entry;
    }

    private readonly record struct Entry(ulong Head, ulong Tail, int Length, byte[] Text, RowKey? Key);
}
