using System.Buffers.Binary;
using System.IO.Hashing;

namespace Regen.State;

/// <summary>
/// The envelope of all saved state. In order, little-endian: the 8 bytes <c>REGENCKP</c>; the format version (int32); the
/// <see cref="CheckpointKind"/> (int32); the options (int32 byte count, UTF-16 <c>name=value</c> lines); the payload; and the
/// XXH64 of all that came before (uint64).
/// </summary>
internal static class CheckpointFormat
{
    public const int Version = 3;
    public const long Magic = 0x504B434E45474552;

    private const int HeaderSize = 16;

    /// <summary>A whole checkpoint in one array. <see cref="CheckpointWriter"/> streams one.</summary>
    public static byte[] Write(CheckpointKind kind, string fingerprint, Action<StateWriter> writePayload)
    {
        using var bytes = new MemoryStream();
        var writer = new CheckpointWriter(bytes, kind, fingerprint);
        writePayload(writer.Fields);
        writer.Complete();
        return bytes.ToArray();
    }

    /// <summary>Checks the envelope, and returns what it holds.</summary>
    public static (int Version, SavedOptions Options, ReadOnlyMemory<byte> Payload) Open(ReadOnlyMemory<byte> checkpoint, CheckpointKind kind)
    {
        ReadOnlySpan<byte> bytes = checkpoint.Span;
        if (bytes.Length >= sizeof(long) && BinaryPrimitives.ReadInt64LittleEndian(bytes) != Magic)
        {
            throw new CheckpointException("This is not a Regen checkpoint, or its start is damaged.");
        }

        if (bytes.Length < HeaderSize + sizeof(ulong))
        {
            throw CheckpointException.Damaged(bytes.IsEmpty ? "it is empty" : "it ends too soon");
        }

        // The version comes before the checksum, which a later version is free to change.
        var reader = new PackedReader(checkpoint[sizeof(long)..^sizeof(ulong)]);
        int version = reader.ReadInt32();
        if (version > Version)
        {
            throw new CheckpointException(
                $"The checkpoint has format version {version}, newer than the {Version} that this release reads. Upgrade to open it.");
        }

        ulong checksum = BinaryPrimitives.ReadUInt64LittleEndian(bytes[^sizeof(ulong)..]);
        if (version < 1 || XxHash64.HashToUInt64(bytes[..^sizeof(ulong)]) != checksum)
        {
            throw CheckpointException.Damaged("its checksum does not match, so it was cut short or altered");
        }

        if (reader.ReadInt32() != (int)kind)
        {
            throw new CheckpointException(kind == CheckpointKind.Estimator
                ? "The checkpoint holds a set of series, not a single estimator."
                : "The checkpoint holds a single estimator, not a set of series.");
        }

        return (version, new(reader.ReadString()), reader.Rest);
    }
}
