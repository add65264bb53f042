using System.Globalization;
using System.Text;

namespace Regen.Connectors;

/// <summary>Quotes the user's text in a message: short, and with control characters spelled out.</summary>
internal static class Excerpt
{
    private const int Longest = 60;

    public static string Of(ReadOnlySpan<byte> text) => Of(CellText.Decode(text[..Math.Min(text.Length, (4 * Longest) + 4)]));

    public static string Of(string text)
    {
        var quoted = new StringBuilder("'");
        var count = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            if (++count > Longest)
            {
                quoted.Append("...");
                break;
            }

            var hidden = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format;
            quoted.Append(hidden ? string.Create(CultureInfo.InvariantCulture, $"\\u{rune.Value:x4}") : rune.ToString());
        }

        return quoted.Append('\'').ToString();
    }

    /// <summary>The whole text as a shell takes it, so that it can be copied into a command.</summary>
    public static string Argument(string text) =>
        text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '-' or '/' or '=')
        ? text
        : $"'{SafeText.Of(text).Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>A count or a line number, with thousands commas whatever the locale.</summary>
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);
}
