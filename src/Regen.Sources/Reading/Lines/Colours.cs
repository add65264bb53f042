using System.Buffers;

namespace Regen.Connectors;

/// <summary>The escape codes by which a program colours its log for a terminal.</summary>
internal static class Colours
{
    private static readonly SearchValues<byte> Parameters = SearchValues.Create("0123456789;:?"u8);

    /// <summary>The line as a person sees it: without any code of the form ESC [ digits letter.</summary>
    public static ReadOnlySpan<byte> Strip(ReadOnlySpan<byte> line)
    {
        if (!line.Contains((byte)0x1b))
        {
            return line;
        }

        var (plain, length) = (new byte[line.Length], 0);
        for (var at = 0; at < line.Length; at++)
        {
            if (line[at..] is [0x1b, (byte)'[', .. var code] && code.IndexOfAnyExcept(Parameters) is >= 0 and var end
                && CellText.IsLetter(code[end]))
            {
                at += end + 2;
            }
            else
            {
                plain[length++] = line[at];
            }
        }

        return plain.AsSpan(0, length);
    }
}
