using System.Buffers.Binary;
using System.IO.Hashing;

namespace Regen.State;

/// <summary>Writes a checkpoint to a stream a part at a time, so that the whole of it is never in memory.</summary>
internal sealed class CheckpointWriter
{
    private const int BytesPerWrite = 1 << 16;

    private readonly Stream _destination;
    private readonly XxHash64 _checksum = new();

    /// <summary>Writes the header.</summary>
    public CheckpointWriter(Stream destination, CheckpointKind kind, string fingerprint)
    {
        _destination = destination;
        var header = new PackedWriter();
        header.Write(CheckpointFormat.Magic);
        header.Write(CheckpointFormat.Version);
        header.Write((int)kind);
        header.Write(fingerprint);
        Send(header.Written.Span);
    }

    /// <summary>Takes the payload's fields.</summary>
    public StateWriter Fields { get; } = new();

    /// <summary>Passes on the fields so far, if they are enough for a write. No section may be open.</summary>
    public void Flush()
    {
        if (Fields.Written.Length >= BytesPerWrite)
        {
            Send(Fields.Written.Span);
            Fields.Clear();
        }
    }

    /// <summary>Writes the last fields, and the checksum.</summary>
    public void Complete()
    {
        Send(Fields.Written.Span);
        Span<byte> checksum = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(checksum, _checksum.GetCurrentHashAsUInt64());
        _destination.Write(checksum);
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        _checksum.Append(bytes);
        _destination.Write(bytes);
    }
}
