using System.Buffers.Binary;
using System.IO.Hashing;

namespace Regen.State;

/// <summary>
/// Writes a checkpoint to a stream a part at a time, so that the whole of it is never in memory. Format.md has the bytes.
/// </summary>
internal sealed class CheckpointWriter
{
    public const int Version = 3;
    public const long Magic = 0x504B434E45474552;

    private readonly Stream _destination;
    private readonly XxHash64 _checksum = new();

    /// <summary>Writes the header.</summary>
    public CheckpointWriter(Stream destination, CheckpointKind kind, string fingerprint)
    {
        _destination = destination;
        var header = new PackedWriter();
        header.Write(Magic);
        header.Write(Version);
        header.Write((int)kind);
        header.Write(fingerprint);
        Write(header.Written.Span);
    }

    /// <summary>A small checkpoint in one array.</summary>
    public static byte[] ToArray(CheckpointKind kind, string fingerprint, Action<StateWriter> writePayload)
    {
        var fields = new StateWriter();
        writePayload(fields);
        using var bytes = new MemoryStream();
        var writer = new CheckpointWriter(bytes, kind, fingerprint);
        writer.Write(fields.Written.Span);
        writer.Complete();
        return bytes.ToArray();
    }

    /// <summary>Writes the next part of the payload.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        _checksum.Append(bytes);
        _destination.Write(bytes);
    }

    /// <summary>Writes the checksum.</summary>
    public void Complete()
    {
        Span<byte> checksum = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(checksum, _checksum.GetCurrentHashAsUInt64());
        _destination.Write(checksum);
    }
}
