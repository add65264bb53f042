namespace Regen.Connectors;

/// <summary>The first and the last bytes of the text before a position, by which a file is known again under any name.</summary>
internal sealed record TextIdentity(byte[] Head, byte[] Tail)
{
    public const int HeadBytes = 1024;
    public const int TailBytes = 256;

    public static TextIdentity None { get; } = new([], []);

    /// <summary>Reads the stream up to the offset, and says whether it is the same text.</summary>
    public bool Matches(DecodedStream text, long offset)
    {
        // In a short text the two overlap.
        var unread = offset - Head.Length;
        var tail = Tail.AsSpan((int)Math.Max(0, Tail.Length - unread));
        try
        {
            if (!Continues(text, Head))
            {
                return false;
            }

            text.Skip(unread - tail.Length);
            return Continues(text, tail);
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static bool Continues(Stream text, ReadOnlySpan<byte> expected)
    {
        var found = new byte[expected.Length];
        return text.ReadAtLeast(found, found.Length, throwOnEndOfStream: false) == found.Length && expected.SequenceEqual(found);
    }
}
