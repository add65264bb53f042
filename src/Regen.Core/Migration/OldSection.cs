using System.Runtime.InteropServices;
using Regen.State;

namespace Regen.Migration;

/// <summary>
/// Builds a section of format 3 from formats 1 and 2, whose fields have no tags. Each method reads the next fields of one type from the
/// old bytes, and writes them under the given tags. So a chain of calls is the old layout, in order. A list starts with an int32
/// count, and an optional field with a byte that is 0 if it is missing.
/// </summary>
internal sealed class OldSection(PackedReader old, int version)
{
    public PackedReader Old => old;

    public int Version => version;

    public StateWriter Fields { get; } = new();

    /// <summary>A new section that reads on in the same bytes.</summary>
    public OldSection Next() => new(old, version);

    public OldSection Flag(int tag) => With(tag, old.ReadBoolean() ? 1 : 0);

    public OldSection Ints(params ReadOnlySpan<int> tags) => ForTags(tags, tag => With(tag, old.ReadInt32()));

    public OldSection Longs(params ReadOnlySpan<int> tags) => ForTags(tags, tag => With(tag, old.ReadInt64()));

    public OldSection Doubles(params ReadOnlySpan<int> tags) => ForTags(tags, tag => With(tag, old.ReadDouble()));

    public OldSection OptionalLong(int tag) => Optional(() => Longs(tag));

    public OldSection OptionalDouble(int tag) => Optional(() => Doubles(tag));

    /// <summary>Bytes or text, after a count of the bytes.</summary>
    public OldSection Bytes(int tag) => List<byte>(tag);

    public OldSection OptionalBytes(int tag) => Optional(() => Bytes(tag));

    public OldSection List<T>(int tag)
        where T : unmanaged => Array<T>(tag, old.ReadInt32());

    public OldSection OptionalList<T>(int tag)
        where T : unmanaged => Optional(() => List<T>(tag));

    public OldSection Array<T>(int tag, int length)
        where T : unmanaged
    {
        Fields.Write(tag, old.Take((long)length * System.Runtime.CompilerServices.Unsafe.SizeOf<T>()));
        return this;
    }

    /// <summary>Reads a section, if a flag says that it is there.</summary>
    public OldSection Optional(int tag, Func<OldSection, OldSection> read) => Optional(() => With(tag, read(Next())));

    /// <summary>Reads a list of sections.</summary>
    public OldSection Each(int tag, Func<OldSection, OldSection> read)
    {
        for (int left = old.ReadInt32(); left > 0; left--)
        {
            With(tag, read(Next()));
        }

        return this;
    }

    /// <summary>Reads fields that are stored only under some options, or only in one of the formats.</summary>
    public OldSection If(bool isStored, Func<OldSection, OldSection> read) => isStored ? read(this) : this;

    /// <summary>Reads a section.</summary>
    public OldSection Part(int tag, Func<OldSection, OldSection> read) => With(tag, read(Next()));

    /// <summary>Adds a field without reading any.</summary>
    public OldSection With(int tag, OldSection section)
    {
        Fields.Write(tag, section.Fields.Written.Span);
        return this;
    }

    /// <inheritdoc cref="With(int, OldSection)"/>
    public OldSection With(int tag, long value)
    {
        Fields.Write(tag, value);
        return this;
    }

    /// <inheritdoc cref="With(int, OldSection)"/>
    public OldSection With(int tag, double value)
    {
        Fields.Write(tag, value);
        return this;
    }

    /// <inheritdoc cref="With(int, OldSection)"/>
    public OldSection With(int tag, string value)
    {
        Fields.Write(tag, MemoryMarshal.AsBytes(value.AsSpan()));
        return this;
    }

    /// <summary>Reads back what this holds so far.</summary>
    public StateReader Reread() => new(Fields.Written);

    private OldSection Optional(Func<OldSection> read) => old.ReadBoolean() ? read() : this;

    private OldSection ForTags(ReadOnlySpan<int> tags, Func<int, OldSection> read)
    {
        foreach (int tag in tags)
        {
            read(tag);
        }

        return this;
    }
}
