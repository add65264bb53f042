using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>
/// Reads what a <see cref="StateWriter"/> wrote. Fields may be asked for in any order, though the written one is fastest. The
/// <c>Read</c> methods give 0, false or nothing for a field that is missing. Malformed bytes throw <see cref="CheckpointException"/>.
/// </summary>
internal sealed class StateReader(ReadOnlyMemory<byte> bytes, Queue<object>? shared = null) : StateCodec(shared)
{
    private const int Missing = -1;

    // The open section, and the field after the one that was read last.
    private int _start;
    private int _end = bytes.Length;
    private int _next;

    public override bool IsReading => true;

    /// <summary>The length of the field that some bytes start with. If they are too few to tell, it is more than theirs.</summary>
    public static long LengthOfField(ReadOnlySpan<byte> field) => 1 + (FieldKind)(field[0] & 3) switch
    {
        FieldKind.Integer => field[1..].IndexOfAnyInRange((byte)0, (byte)0x7F) is >= 0 and int last ? last + 1 : field.Length,
        FieldKind.Double => sizeof(double),
        FieldKind.Bytes => sizeof(int) + (field.Length > sizeof(int) ? BinaryPrimitives.ReadUInt32LittleEndian(field[1..]) : 0L),
        _ => 0,
    };

    public bool Has(int tag) => Find(tag) != Missing;

    public bool ReadBoolean(int tag) => Synced(tag, false);

    public int ReadInt32(int tag) => Synced(tag, 0);

    public long ReadInt64(int tag) => Synced(tag, 0L);

    public double ReadDouble(int tag) => Synced(tag, 0.0);

    public string? ReadString(int tag) => Synced(tag, null);

    public byte[] ReadBytes(int tag) => Take(tag, FieldKind.Bytes, out ReadOnlySpan<byte> content) ? content.ToArray() : [];

    /// <inheritdoc cref="StateCodec.CountOf"/>
    public int CountOf(int tag)
    {
        ReadOnlySpan<byte> all = bytes.Span;
        int count = 0;
        for (int at = _next = _start; at < _end; at = EndOf(all, at))
        {
            count += all[at] >> 2 == tag ? 1 : 0;
        }

        return count;
    }

    public override long Synced(int tag, long value)
    {
        if (!Take(tag, FieldKind.Integer, out ReadOnlySpan<byte> content))
        {
            return value;
        }

        ulong zigzag = 0;
        for (int i = 0; i < content.Length; i++)
        {
            zigzag |= (ulong)(content[i] & 0x7F) << (7 * i);
        }

        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    public override double Synced(int tag, double value) =>
        !Take(tag, FieldKind.Double, out ReadOnlySpan<byte> content) ? value
        : content.IsEmpty ? 0
        : BinaryPrimitives.ReadDoubleLittleEndian(content);

    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(value))]
    public override string? Synced(int tag, string? value) =>
        Take(tag, FieldKind.Bytes, out ReadOnlySpan<byte> content) ? new(MemoryMarshal.Cast<byte, char>(content)) : value;

    public override bool Has(int tag, bool isPresent) => Has(tag);

    public override int CountOf(int tag, int count) => CountOf(tag);

    public override int LengthOf<T>(int tag, int length)
    {
        int next = _next;
        length = Take(tag, FieldKind.Bytes, out ReadOnlySpan<byte> content) ? content.Length / Unsafe.SizeOf<T>() : length;
        _next = next;
        return length;
    }

    public override Section Open(int tag)
    {
        Take(tag, FieldKind.Bytes, out ReadOnlySpan<byte> content);
        var section = new Section(this, _start, _end, Mark: _next);
        (_start, _end) = (_next - content.Length, _next);
        _next = _start;
        return section;
    }

    protected override void Close(in Section section) => (_start, _end, _next) = (section.Start, section.End, (int)section.Mark);

    protected override void SyncBytes(int tag, Span<byte> destination)
    {
        if (Take(tag, FieldKind.Bytes, out ReadOnlySpan<byte> content))
        {
            (content.Length == destination.Length ? content : throw CheckpointException.Damaged("an array has the wrong length"))
                .CopyTo(destination);
        }
    }

    /// <summary>Finds a field and moves past it. Its content is empty if the field is zero or missing.</summary>
    private bool Take(int tag, FieldKind expected, out ReadOnlySpan<byte> content)
    {
        content = default;
        int at = Find(tag);
        if (at == Missing)
        {
            return false;
        }

        ReadOnlySpan<byte> all = bytes.Span;
        var kind = (FieldKind)(all[at] & 3);
        if (kind != expected && kind != FieldKind.Zero)
        {
            throw CheckpointException.Damaged("a field has the wrong type");
        }

        _next = EndOf(all, at);
        content = all[(at + 1 + (kind == FieldKind.Bytes ? sizeof(int) : 0)).._next];
        return true;
    }

    /// <summary>Looks from the next field to the section's end, and then from its start.</summary>
    private int Find(int tag)
    {
        ReadOnlySpan<byte> all = bytes.Span;
        for (int at = _next; at < _end; at = EndOf(all, at))
        {
            if (all[at] >> 2 == tag)
            {
                return at;
            }
        }

        for (int at = _start; at < _next; at = EndOf(all, at))
        {
            if (all[at] >> 2 == tag)
            {
                return at;
            }
        }

        return Missing;
    }

    private int EndOf(ReadOnlySpan<byte> all, int field) =>
        field + LengthOfField(all[field.._end]) is var end && end <= _end
            ? (int)end
            : throw CheckpointException.Damaged("a field runs past the end of its section");
}
