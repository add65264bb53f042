using System.Buffers.Binary;
using System.IO.Hashing;

namespace Regen.State;

/// <summary>
/// The envelope of all saved state. In order, little-endian: the 8 bytes <c>REGENCKP</c>; the format version (int32); the
/// <see cref="CheckpointKind"/> (int32); the options (int32 byte count, UTF-16 <c>name=value</c> lines); the payload; and the
/// XXH64 of all that came before (uint64). Any change to a payload needs a new version, and a way to read the old one.
/// </summary>
internal static class CheckpointFormat
{
    public const int Version = 2;

    private const long Magic = 0x504B434E45474552;
    private const int HeaderSize = 16;

    public static byte[] Write(CheckpointKind kind, string fingerprint, Action<StateWriter> writePayload)
    {
        var writer = new StateWriter();
        writer.Write(Magic);
        writer.Write(Version);
        writer.Write((int)kind);
        writer.Write(fingerprint);
        writePayload(writer);
        writer.Write((long)XxHash64.HashToUInt64(writer.Written.Span));
        return writer.Written.ToArray();
    }

    public static T Read<T>(ReadOnlyMemory<byte> checkpoint, CheckpointKind kind, string fingerprint, Func<StateReader, T> readPayload)
    {
        StateReader reader = Open(checkpoint);
        if (reader.ReadInt32() != (int)kind)
        {
            throw new CheckpointException(kind == CheckpointKind.Estimator
                ? "The checkpoint holds a set of series, not a single estimator."
                : "The checkpoint holds a single estimator, not a set of series.");
        }

        (reader.Options = new(reader.ReadString())).RequireFit(new(fingerprint));
        try
        {
            T restored = readPayload(reader);
            return reader.AtEnd ? restored : throw CheckpointException.Damaged("it holds more than it should");
        }
        catch (Exception e) when (e is ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            throw CheckpointException.Damaged("its parts do not fit together", e);
        }
    }

    private static StateReader Open(ReadOnlyMemory<byte> checkpoint)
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
        var reader = new StateReader(checkpoint[sizeof(long)..^sizeof(ulong)]);
        int version = reader.Version = reader.ReadInt32();
        if (version > Version)
        {
            throw new CheckpointException(
                $"The checkpoint has format version {version}, newer than the {Version} that this release reads. Upgrade to open it.");
        }

        return version >= 1 && XxHash64.HashToUInt64(bytes[..^sizeof(ulong)]) == BinaryPrimitives.ReadUInt64LittleEndian(bytes[^sizeof(ulong)..])
            ? reader
            : throw CheckpointException.Damaged("its checksum does not match, so it was cut short or altered");
    }
}
