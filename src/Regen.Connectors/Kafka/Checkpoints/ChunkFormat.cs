using System.Buffers.Binary;
using System.IO.Hashing;

namespace Regen.Connectors.Kafka;

/// <summary>
/// The value of a chunk: "RGCH", a version byte (1), the number of chunks (4 bytes), the XXH64 of the whole
/// checkpoint (8 bytes), and then this chunk's part of it. Numbers are little-endian.
/// </summary>
internal static class ChunkFormat
{
    public const int HeaderSize = 17;

    private const byte Version = 1;

    private static ReadOnlySpan<byte> Magic => "RGCH"u8;

    /// <summary>Cuts a checkpoint into chunks of at most <paramref name="chunkSize"/> bytes, header included.</summary>
    public static IEnumerable<byte[]> Split(byte[] checkpoint, int chunkSize)
    {
        var room = chunkSize - HeaderSize;
        var count = Math.Max(1, (int)(((long)checkpoint.Length + room - 1) / room));
        var checksum = XxHash64.HashToUInt64(checkpoint);
        for (var index = 0; index < count; index++)
        {
            var start = index * room;
            var chunk = new byte[HeaderSize + Math.Min(room, checkpoint.Length - start)];
            Magic.CopyTo(chunk);
            chunk[4] = Version;
            BinaryPrimitives.WriteInt32LittleEndian(chunk.AsSpan(5), count);
            BinaryPrimitives.WriteUInt64LittleEndian(chunk.AsSpan(9), checksum);
            checkpoint.AsSpan(start, chunk.Length - HeaderSize).CopyTo(chunk.AsSpan(HeaderSize));
            yield return chunk;
        }
    }

    /// <summary>The checkpoint that chunks make up, by their index; null if one is missing or damaged.</summary>
    /// <exception cref="CheckpointException">They are of a newer format, and must not be mistaken for damage and replaced.</exception>
    public static byte[]? Join(IReadOnlyDictionary<int, byte[]> chunks)
    {
        if (!chunks.TryGetValue(0, out var first) || first.Length < HeaderSize || !first.AsSpan().StartsWith(Magic))
        {
            return null;
        }

        if (first[4] > Version)
        {
            throw new CheckpointException(
                $"The checkpoint's chunks have format version {first[4]}, and this release reads up to {Version}. Use a newer release.");
        }

        var count = BinaryPrimitives.ReadInt32LittleEndian(first.AsSpan(5));
        if (count != chunks.Count
            || chunks.Any(chunk => chunk.Key >= count || !chunk.Value.AsSpan().StartsWith(first.AsSpan(0, HeaderSize))))
        {
            return null;
        }

        var whole = new byte[chunks.Values.Sum(chunk => chunk.Length - HeaderSize)];
        for (int index = 0, start = 0; index < count; start += chunks[index++].Length - HeaderSize)
        {
            chunks[index].AsSpan(HeaderSize).CopyTo(whole.AsSpan(start));
        }

        return XxHash64.HashToUInt64(whole) == BinaryPrimitives.ReadUInt64LittleEndian(first.AsSpan(9)) ? whole : null;
    }
}
