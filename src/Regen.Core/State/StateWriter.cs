using System.Buffers.Binary;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>Writes saved state.</summary>
internal sealed class StateWriter(Queue<object>? shared = null) : StateCodec(shared)
{
    private const int HighestTag = 63;
    private const int LongestInteger = 10;

    private byte[] _buffer = new byte[256];
    private int _length;

    // A bit for each tag that the open section has used, and the latest tag: only that one may repeat.
    private long _usedTags;
    private int _latestTag;

    public override bool IsReading => false;

    public ReadOnlyMemory<byte> Written => _buffer.AsMemory(0, _length);

    public void Write(int tag, bool value) => Synced(tag, value);

    public void Write(int tag, long value) => Synced(tag, value);

    public void Write(int tag, double value) => Synced(tag, value);

    /// <summary>Null is stored as no field.</summary>
    public void Write(int tag, string? value) => Synced(tag, value);

    public void Write(int tag, ReadOnlySpan<byte> value)
    {
        Span<byte> room = Begin(tag, value.IsEmpty ? FieldKind.Zero : FieldKind.Bytes, sizeof(int) + value.Length);
        if (!value.IsEmpty)
        {
            BinaryPrimitives.WriteInt32LittleEndian(room, value.Length);
            value.CopyTo(room[sizeof(int)..]);
            _length += sizeof(int) + value.Length;
        }
    }

    /// <summary>Forgets what has been written, once the caller has stored it. No section may be open.</summary>
    public void Clear() => (_length, _usedTags) = (0, 0);

    public override long Synced(int tag, long value)
    {
        Span<byte> room = Begin(tag, value == 0 ? FieldKind.Zero : FieldKind.Integer, LongestInteger);
        int used = 0;
        for (ulong rest = (ulong)((value << 1) ^ (value >> 63)); rest != 0; rest >>= 7)
        {
            room[used++] = (byte)(rest < 0x80 ? rest : rest | 0x80);
        }

        _length += used;
        return value;
    }

    public override double Synced(int tag, double value)
    {
        bool isZero = BitConverter.DoubleToInt64Bits(value) == 0;
        BinaryPrimitives.WriteDoubleLittleEndian(Begin(tag, isZero ? FieldKind.Zero : FieldKind.Double, sizeof(double)), value);
        _length += isZero ? 0 : sizeof(double);
        return value;
    }

    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(value))]
    public override string? Synced(int tag, string? value)
    {
        if (value is not null)
        {
            Write(tag, MemoryMarshal.AsBytes(value.AsSpan()));
        }

        return value;
    }

    public override Section Open(int tag)
    {
        Begin(tag, FieldKind.Bytes, sizeof(int));
        _length += sizeof(int);
        var section = new Section(this, Start: _length, End: tag, Mark: _usedTags);
        _usedTags = 0;
        return section;
    }

    protected override void Close(in Section section)
    {
        BinaryPrimitives.WriteInt32LittleEndian(_buffer.AsSpan(section.Start - sizeof(int)), _length - section.Start);
        (_usedTags, _latestTag) = (section.Mark, section.End);
    }

    protected override void SyncBytes(int tag, Span<byte> bytes) => Write(tag, bytes);

    /// <summary>Writes a field's first byte, and returns room for the rest.</summary>
    private Span<byte> Begin(int tag, FieldKind kind, int room)
    {
        if (tag is < 1 or > HighestTag || (tag != _latestTag && (_usedTags & (1L << tag)) != 0))
        {
            throw new UnreachableException($"The tag {tag} is out of range, or is used for two fields of one section.");
        }

        if (_buffer.Length - _length <= room)
        {
            Array.Resize(ref _buffer, (int)Math.Min(Array.MaxLength, Math.Max(2L * _buffer.Length, _length + 1L + room)));
        }

        (_usedTags, _latestTag) = (_usedTags | (1L << tag), tag);
        _buffer[_length++] = (byte)((tag << 2) | (int)kind);
        return _buffer.AsSpan(_length, room);
    }
}
