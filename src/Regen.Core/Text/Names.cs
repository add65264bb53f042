using System.Text;

namespace Regen;

/// <summary>The spelling of enum members in flags and JSON: <c>FixedCount</c> is <c>fixed-count</c>.</summary>
internal static class Names
{
    public static string Of<T>(T value)
        where T : struct, Enum => Hyphenated(value.ToString());

    public static string Hyphenated(string words)
    {
        var name = new StringBuilder();
        foreach (char letter in words)
        {
            if (char.IsUpper(letter) && name.Length > 0)
            {
                name.Append('-');
            }

            name.Append(char.ToLowerInvariant(letter));
        }

        return name.ToString();
    }

    public static bool TryParse<T>(string text, out T value)
        where T : struct, Enum
    {
        foreach (T candidate in Enum.GetValues<T>())
        {
            if (Of(candidate).Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                value = candidate;
                return true;
            }
        }

        value = default;
        return false;
    }

    public static T Parse<T>(string text)
        where T : struct, Enum =>
        TryParse(text, out T value)
            ? value
            : throw new FormatException($"'{text}' is not one of {string.Join(", ", Enum.GetValues<T>().Select(Of))}.");
}
