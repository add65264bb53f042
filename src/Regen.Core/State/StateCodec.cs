using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>
/// Saves or restores, whichever it was made for. A type lists its fields once, in a <c>Sync</c> method, so the two
/// directions cannot disagree. The order of those calls is the stored format: see <see cref="CheckpointFormat"/>.
/// </summary>
internal abstract class StateCodec
{
    public abstract bool IsReading { get; }

    /// <summary>The format being read or written. A field that a later format added is synced only from that version on.</summary>
    public int Version { get; set; } = CheckpointFormat.Version;

    /// <summary>Copies state in memory. Users' items are shared, and need not be numbers.</summary>
    public static void Copy(Action<StateWriter> write, Action<StateReader> read)
    {
        Queue<object?[]> items = [];
        var writer = new StateWriter(items);
        write(writer);
        read(new(writer.Written, items));
    }

    /// <summary>A fixed-size value, as its little-endian bytes.</summary>
    public void Sync<T>(ref T value)
        where T : unmanaged => SyncBytes(MemoryMarshal.AsBytes(new Span<T>(ref value)));

    /// <summary>An array whose length both sides know.</summary>
    public void Sync<T>(Span<T> values)
        where T : unmanaged => SyncBytes(MemoryMarshal.AsBytes(values));

    /// <summary>A 32-bit count, then the values.</summary>
    public void Sync<T>(List<T> values)
        where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, SyncCount(values.Count));
        SyncBytes(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
    }

    /// <summary>A byte that says whether the value is there, then the value if it is.</summary>
    public void Sync<T>(ref T? value)
        where T : unmanaged
    {
        T plain = value.GetValueOrDefault();
        if (SyncFlag(value.HasValue))
        {
            Sync(ref plain);
            value = plain;
        }
    }

    /// <summary>Writes <paramref name="flag"/> and returns it, or returns the one that was written.</summary>
    public bool SyncFlag(bool flag)
    {
        byte stored = flag ? (byte)1 : (byte)0;
        Sync(ref stored);
        return stored != 0;
    }

    /// <summary>Likewise for a count of things that each take at least a byte.</summary>
    public virtual int SyncCount(int count)
    {
        Sync(ref count);
        return count;
    }

    /// <summary>Likewise for text, as a count of UTF-16 units and then those.</summary>
    public string SyncText(string text)
    {
        List<char> units = [.. text];
        Sync(units);
        return IsReading ? new(CollectionsMarshal.AsSpan(units)) : text;
    }

    /// <summary>A flag, then a user's item if there is one.</summary>
    public void SyncItem(ref object? item)
    {
        if (SyncFlag(item is not null))
        {
            List<object?> one = [item];
            SyncItems(one);
            item = one[0];
        }
    }

    /// <summary>Users' items. Only numbers can be stored; a copy in memory shares the objects.</summary>
    public abstract void SyncItems(List<object?> items);

    protected abstract void SyncBytes(Span<byte> bytes);
}
