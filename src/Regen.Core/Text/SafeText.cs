using System.Globalization;
using System.Text;

namespace Regen;

/// <summary>A user's text as a terminal, a page or a metric label shows it.</summary>
internal static class SafeText
{
    /// <summary>Spells out every character that could move the cursor, start an escape code or reverse the line.</summary>
    public static string Of(string text)
    {
        if (IsPlain(text))
        {
            return text;
        }

        var safe = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            _ = c switch
            {
                '\n' => safe.Append(@"\n"),
                '\r' => safe.Append(@"\r"),
                '\t' => safe.Append(@"\t"),
                _ when IsControl(c) => safe.Append(CultureInfo.InvariantCulture, $@"\u{(int)c:x4}"),
                _ => safe.Append(c),
            };
        }

        return safe.ToString();
    }

    public static bool IsPlain(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    // Beyond the C0 and C1 controls: the line and paragraph separators, and the marks that set the direction of text.
    public static bool IsControl(char c) =>
        char.IsControl(c) || c is '\u061c' or '\u200e' or '\u200f' or (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
