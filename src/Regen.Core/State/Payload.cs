using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>The fields of a checkpoint, as a stretch of a stream. A set's series can be read from it one at a time.</summary>
internal sealed class Payload(Stream stream, long start, long end)
{
    // A tag and the longest integer.
    private const int LongestHead = 11;

    public static Payload Of(ReadOnlyMemory<byte> bytes) => new(CheckpointReader.StreamOf(bytes), 0, bytes.Length);

    public byte[] ReadAll() => Read(start, end - start);

    /// <summary>The text that this starts with, after its count of bytes; and the rest.</summary>
    public (string Text, Payload After) SplitText()
    {
        int length = BinaryPrimitives.ReadInt32LittleEndian(Read(start, sizeof(int)));
        string text = new(MemoryMarshal.Cast<byte, char>(Read(start + sizeof(int), length)));
        return (text, new(stream, start + sizeof(int) + length, end));
    }

    /// <summary>All the fields but those with one tag.</summary>
    public StateReader Except(int tag) =>
        new(Fields().Where(field => field.Tag != tag).SelectMany(field => Read(field.Start, field.Length)).ToArray());

    /// <summary>A reader for each field with a tag, which holds that field alone.</summary>
    public IEnumerable<StateReader> Each(int tag) =>
        Fields().Where(field => field.Tag == tag).Select(field => new StateReader(Read(field.Start, field.Length)));

    private IEnumerable<(int Tag, long Start, long Length)> Fields()
    {
        for (long at = start, length; at < end; at += length)
        {
            byte[] head = Read(at, Math.Min(LongestHead, end - at));
            length = StateReader.LengthOfField(head);
            yield return (head[0] >> 2, at, length);
        }
    }

    private byte[] Read(long at, long length)
    {
        if (length < 0 || length > Math.Min(end - at, Array.MaxLength))
        {
            throw CheckpointException.Damaged("it ends too soon");
        }

        var bytes = new byte[length];
        stream.Position = at;
        stream.ReadExactly(bytes);
        return bytes;
    }
}
