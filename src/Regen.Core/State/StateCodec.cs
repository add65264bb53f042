using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>
/// Saves or restores, whichever it was made for. A type lists its fields once, in a <c>Sync</c> method, so the two directions cannot
/// disagree. Each field has a tag, a number from 1 to 63 that is unique in its section, and is found by that and not by its place.
/// A field that the checkpoint lacks keeps the value that it has. Format.md has the bytes, and the rules for changing a section.
/// </summary>
/// <param name="shared">For a copy in memory: the objects that are handed from the writer to the reader as they are.</param>
internal abstract class StateCodec(Queue<object>? shared)
{
    public abstract bool IsReading { get; }

    /// <summary>Whether this makes a copy in memory, so that <see cref="Shared"/> may stand in for storing a large part.</summary>
    public bool IsCopy => shared is not null;

    /// <summary>Copies state in memory. Users' items are shared, and need not be numbers.</summary>
    public static void Copy(Action<StateWriter> write, Action<StateReader> read)
    {
        Queue<object> objects = [];
        var writer = new StateWriter(objects);
        write(writer);
        read(new(writer.Written, objects));
    }

    /// <summary>In a copy: the writer gives an object, and the reader's matching call returns that very object, to copy from.</summary>
    public T Shared<T>(T own)
        where T : class
    {
        if (IsReading)
        {
            return (T)shared!.Dequeue();
        }

        shared!.Enqueue(own);
        return own;
    }

    /// <summary>Writes a value and returns it; or returns the one that was written, and the given one if there is none.</summary>
    public abstract long Synced(int tag, long value);

    /// <inheritdoc cref="Synced(int, long)"/>
    public abstract double Synced(int tag, double value);

    /// <inheritdoc cref="Synced(int, long)"/>
    public int Synced(int tag, int value) => checked((int)Synced(tag, (long)value));

    /// <inheritdoc cref="Synced(int, long)"/>
    public bool Synced(int tag, bool value) => Synced(tag, value ? 1L : 0) != 0;

    /// <summary>Likewise for text. It is stored as UTF-16, which keeps any key exactly, even one that is not valid Unicode.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(value))]
    public abstract string? Synced(int tag, string? value);

    public void Sync(int tag, ref long value) => value = Synced(tag, value);

    public void Sync(int tag, ref ulong value) => value = (ulong)Synced(tag, (long)value);

    public void Sync(int tag, ref int value) => value = Synced(tag, value);

    public void Sync(int tag, ref double value) => value = Synced(tag, value);

    public void Sync(int tag, ref bool value) => value = Synced(tag, value);

    /// <summary>Null is stored as no field.</summary>
    public void Sync(int tag, ref long? value) => value = Has(tag, value.HasValue) ? Synced(tag, value ?? 0) : value;

    /// <inheritdoc cref="Sync(int, ref long?)"/>
    public void Sync(int tag, ref double? value) => value = Has(tag, value.HasValue) ? Synced(tag, value ?? 0) : value;

    /// <summary>An array of numbers. A saved one of another length is refused.</summary>
    public void Sync<T>(int tag, Span<T> values)
        where T : unmanaged, INumber<T> => SyncBytes(tag, MemoryMarshal.AsBytes(values));

    /// <summary>A list of numbers.</summary>
    public void Sync<T>(int tag, List<T> values)
        where T : unmanaged, INumber<T>
    {
        CollectionsMarshal.SetCount(values, LengthOf<T>(tag, values.Count));
        Sync(tag, CollectionsMarshal.AsSpan(values));
    }

    /// <summary>A part, in a section of its own. Null is neither saved nor restored.</summary>
    public void Sync<T>(int tag, T? part)
        where T : class, IStateful
    {
        if (part is not null && Has(tag, true))
        {
            using Section section = Open(tag);
            part.Sync(this);
        }
    }

    /// <summary>A part that is a struct.</summary>
    public void Sync<T>(int tag, ref T part)
        where T : struct, IStateful
    {
        using Section section = Open(tag);
        part.Sync(this);
    }

    /// <summary>A list of parts, as a section for each under the one tag.</summary>
    public void SyncEach<T>(int tag, List<T> parts)
        where T : IStateful, new()
    {
        if (!IsCopy || RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            SyncEach(tag, parts, static () => new T());
        }
        else if (Shared(parts) is var source && source != parts)
        {
            parts.Clear();
            parts.AddRange(source);
        }
    }

    /// <inheritdoc cref="SyncEach{T}(int, List{T})"/>
    public void SyncEach<T>(int tag, List<T> parts, Func<T> make)
        where T : IStateful
    {
        CollectionsMarshal.SetCount(parts, CountOf(tag, parts.Count));
        foreach (ref T part in CollectionsMarshal.AsSpan(parts))
        {
            using Section section = Open(tag);
            part = IsReading ? make() : part;
            part.Sync(this);
        }
    }

    /// <summary>A user's item, if there is one.</summary>
    public void SyncItem(int tag, ref object? item)
    {
        if (Has(tag, item is not null))
        {
            List<object?> one = [item];
            SyncItems(tag, one);
            item = one[0];
        }
    }

    /// <summary>Users' items. Only numbers can be stored; a copy in memory shares the objects.</summary>
    public void SyncItems(int tag, List<object?> items)
    {
        List<double> numbers = IsCopy || IsReading ? [] : items.ConvertAll(item => item as double? ?? throw new NotSupportedException(
            $"This series cannot be saved: it holds items of type {item?.GetType().Name}, and only numbers can be stored."));
        Sync(tag, numbers);
        IEnumerable<object?> source = IsCopy ? Shared(items.ToArray()) : numbers.Cast<object?>();
        if (IsReading)
        {
            items.Clear();
            items.AddRange(source);
        }
    }

    /// <summary>For an optional field: when writing, <paramref name="isPresent"/>; when reading, whether it was written.</summary>
    public virtual bool Has(int tag, bool isPresent) => isPresent;

    /// <summary>
    /// For a repeated field: when writing, <paramref name="count"/>; when reading, how often it was written. Each use of the tag
    /// after this reads the next, so no other tag of the same section may come between them.
    /// </summary>
    public virtual int CountOf(int tag, int count) => count;

    /// <summary>For an array: when writing, <paramref name="length"/>; when reading, the saved one's, if there is one.</summary>
    public virtual int LengthOf<T>(int tag, int length)
        where T : unmanaged => length;

    /// <summary>Starts a section, which lasts until the result is disposed. One that the checkpoint lacks reads as empty.</summary>
    public abstract Section Open(int tag);

    protected abstract void Close(in Section section);

    protected abstract void SyncBytes(int tag, Span<byte> bytes);

    /// <summary>An open section. It holds what the codec needs to carry on in the section around it.</summary>
    public readonly record struct Section(StateCodec Codec, int Start, int End, long Mark) : IDisposable
    {
        public void Dispose() => Codec.Close(this);
    }
}
