using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Regen.State;

/// <summary>
/// Records of saved fields, compressed into one array. Most fields are arrays of 8-byte numbers that resemble their neighbours, so a
/// byte that equals the one 8 before it is left out. A record is its length (uint16), and then for each 8 of its bytes a mask of
/// those that differ, followed by these. It takes a few microseconds, where Deflate would take ten times as long.
/// </summary>
internal struct PackedLog : IStateful
{
    public const int LongestRecord = ushort.MaxValue;

    private const int Word = sizeof(ulong);

    private byte[]? _bytes;
    private int _length;

    public readonly int Length => _length;

    public readonly int Spare => (_bytes?.Length ?? 0) - _length;

    /// <summary>Starts again with one record, and about a tenth to spare. It keeps the array if it can, to make no garbage.</summary>
    public void Replace(ReadOnlySpan<byte> record)
    {
        _length = 0;
        Add(record);
        if (Spare < _length / 14 || Spare > _length / 4)
        {
            Resize(_length);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Add(ReadOnlySpan<byte> record)
    {
        byte[] room = ArrayPool<byte>.Shared.Rent(2 * (record.Length + Word));
        BinaryPrimitives.WriteUInt16LittleEndian(room, checked((ushort)record.Length));
        int used = sizeof(ushort);
        for (int start = 0; start < record.Length; start += Word)
        {
            int maskAt = used++, mask = 0;
            for (int i = start, end = Math.Min(start + Word, record.Length); i < end; i++)
            {
                int differs = record[i] != (i < Word ? 0 : record[i - Word]) ? 1 : 0;
                room[used] = record[i];
                (used, mask) = (used + differs, mask | (differs << (i - start)));
            }

            room[maskAt] = (byte)mask;
        }

        Reserve(_length + used);
        room.AsSpan(0, used).CopyTo(_bytes.AsSpan(_length));
        _length += used;
        ArrayPool<byte>.Shared.Return(room);
    }

    /// <summary>Unpacks the record at an offset, and moves the offset past it.</summary>
    [MethodImpl(Kernel.Hot)]
    public readonly byte[] Read(ref int offset)
    {
        byte[] packed = _bytes!, record = new byte[BinaryPrimitives.ReadUInt16LittleEndian(packed.AsSpan(offset))];
        int at = offset + sizeof(ushort);
        for (int start = 0; start < record.Length; start += Word)
        {
            int mask = packed[at++];
            for (int i = start, end = Math.Min(start + Word, record.Length); i < end; i++, mask >>= 1)
            {
                int differs = mask & 1, before = i < Word ? 0 : record[i - Word];
                record[i] = (byte)(before ^ ((before ^ packed[at]) & -differs));
                at += differs;
            }
        }

        offset = at;
        return record;
    }

    public void Sync(StateCodec state)
    {
        int length = state.LengthOf<byte>(1, _length);
        Reserve(length);
        state.Sync(1, _bytes.AsSpan(0, _length = length));
    }

    // Reading looks one byte past the end.
    private void Reserve(int length)
    {
        if (length >= (_bytes?.Length ?? 0))
        {
            Resize(length);
        }
    }

    private void Resize(int length) => Array.Resize(ref _bytes, length + (length / 8) + Word);
}
