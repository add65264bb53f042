using System.Globalization;
using System.Runtime.CompilerServices;
using Wcwidth;

namespace Regen.Cli.Terminal;

/// <summary>Makes text harmless to a terminal, and fits it to a number of character cells.</summary>
internal static class TerminalText
{
    private const string Ellipsis = "…";

    /// <summary>Spells out every character that could move the cursor, start an escape code or reverse the line.</summary>
    public static string Safe(string text) => SafeText.Of(text);

    /// <summary>The cells that safe text takes up: two for most East Asian characters, none for an accent.</summary>
    public static int Width(string text) => SafeText.IsPlain(text) ? text.Length : WidthOfUnicode(text);

    /// <summary>Cuts the end off text that is too wide.</summary>
    public static string Clip(string text, int width) =>
        Width(text) <= width ? text : width <= 0 ? "" : string.Concat(Take(Characters(text), width - 1)) + Ellipsis;

    /// <summary>Cuts the middle out of text that is too wide. Keys tend to differ at one end or the other.</summary>
    public static string Abridge(string text, int width)
    {
        if (Width(text) <= width)
        {
            return text;
        }

        var characters = Characters(text);
        var start = Take(characters, width / 2);
        characters.Reverse();
        var end = Take(characters, (width - 1) / 2);
        end.Reverse();
        return string.Concat(start) + Ellipsis + string.Concat(end);
    }

    /// <summary>Breaks text at spaces. A word that is wider than a line is left whole.</summary>
    public static List<string> Wrap(string text, int width)
    {
        List<string> lines = [];
        var line = "";
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && Width(line) + 1 + Width(word) > width)
            {
                lines.Add(line);
                line = "";
            }

            line = line.Length == 0 ? word : $"{line} {word}";
        }

        lines.Add(line);
        return lines;
    }

    // Apart from Width, so that plain text never loads the tables of widths.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int WidthOfUnicode(string text) => Math.Max(0, UnicodeCalculator.GetWidth(text));

    private static List<string> Characters(string text)
    {
        List<string> characters = [];
        for (var each = StringInfo.GetTextElementEnumerator(text); each.MoveNext();)
        {
            characters.Add(each.GetTextElement());
        }

        return characters;
    }

    private static List<string> Take(List<string> characters, int width) =>
        [.. characters.TakeWhile(character => (width -= Width(character)) >= 0)];
}
