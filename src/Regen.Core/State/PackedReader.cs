using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>
/// Reads little-endian values that lie one after another, with no tags: a checkpoint's header, some sources' positions, and all of
/// formats 1 and 2. Reading past the end throws <see cref="CheckpointException"/>.
/// </summary>
internal sealed class PackedReader(ReadOnlyMemory<byte> bytes)
{
    /// <summary>What has not been read.</summary>
    public ReadOnlyMemory<byte> Rest { get; private set; } = bytes;

    public bool AtEnd => Rest.IsEmpty;

    public bool ReadBoolean() => Take(1)[0] != 0;

    public int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    public long ReadInt64() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    public double ReadDouble() => BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));

    /// <summary>A count of bytes, and then UTF-16.</summary>
    public string ReadString() => new(MemoryMarshal.Cast<byte, char>(Take(ReadInt32())));

    public byte[] ReadBytes() => Take(ReadInt32()).ToArray();

    public ReadOnlySpan<byte> Take(long length)
    {
        if (length < 0 || length > Rest.Length)
        {
            throw CheckpointException.Damaged("it ends too soon");
        }

        ReadOnlySpan<byte> taken = Rest.Span[..(int)length];
        Rest = Rest[(int)length..];
        return taken;
    }
}
