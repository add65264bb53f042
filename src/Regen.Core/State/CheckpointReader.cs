using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>Checks the envelope that a <see cref="CheckpointWriter"/> of any release wrote.</summary>
internal static class CheckpointReader
{
    private const int HeaderSize = 16;
    private const int BytesPerRead = 1 << 16;

    public static MemoryStream StreamOf(ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.TryGetArray(bytes, out ArraySegment<byte> part) ? new(part.Array!, part.Offset, part.Count) : new(bytes.ToArray());

    /// <param name="checkpoint">A stream that can seek, and holds nothing else.</param>
    /// <param name="kind">What it must hold.</param>
    public static (int Version, SavedOptions Options, Payload Payload) Open(Stream checkpoint, CheckpointKind kind)
    {
        Span<byte> header = stackalloc byte[HeaderSize];
        int length = checkpoint.ReadAtLeast(header, HeaderSize, throwOnEndOfStream: false);
        if (length >= sizeof(long) && BinaryPrimitives.ReadInt64LittleEndian(header) != CheckpointWriter.Magic)
        {
            throw new CheckpointException("This is not a Regen checkpoint, or its start is damaged.");
        }

        long end = checkpoint.Length - sizeof(ulong);
        if (end < HeaderSize)
        {
            throw CheckpointException.Damaged(length == 0 ? "it is empty" : "it ends too soon");
        }

        // The version comes before the checksum, which a later version is free to change.
        int version = BinaryPrimitives.ReadInt32LittleEndian(header[sizeof(long)..]);
        if (version > CheckpointWriter.Version)
        {
            throw new CheckpointException($"The checkpoint has format version {version}, "
                + $"newer than the {CheckpointWriter.Version} that this release reads. Upgrade to open it.");
        }

        if (version < 1 || !HasItsChecksum(checkpoint, end))
        {
            throw CheckpointException.Damaged("its checksum does not match, so it was cut short or altered");
        }

        if (BinaryPrimitives.ReadInt32LittleEndian(header[^sizeof(int)..]) != (int)kind)
        {
            throw new CheckpointException(kind == CheckpointKind.Estimator
                ? "The checkpoint holds a set of series, not a single estimator."
                : "The checkpoint holds a single estimator, not a set of series.");
        }

        (string options, Payload payload) = new Payload(checkpoint, HeaderSize, end).SplitText();
        return (version, new(options), payload);
    }

    private static bool HasItsChecksum(Stream checkpoint, long end)
    {
        var checksum = new XxHash64();
        byte[] buffer = ArrayPool<byte>.Shared.Rent(BytesPerRead);
        for (long at = checkpoint.Position = 0; at < end; at += BytesPerRead)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(BytesPerRead, end - at));
            checkpoint.ReadExactly(part);
            checksum.Append(part);
        }

        checkpoint.ReadExactly(buffer, 0, sizeof(ulong));
        ulong saved = BinaryPrimitives.ReadUInt64LittleEndian(buffer);
        ArrayPool<byte>.Shared.Return(buffer);
        return saved == checksum.GetCurrentHashAsUInt64();
    }
}
