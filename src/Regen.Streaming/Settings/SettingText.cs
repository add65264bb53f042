using System.Globalization;

namespace Regen.Streaming;

/// <summary>Reads the values of flags and settings, alike on every machine. A bad one is a <see cref="FormatException"/>.</summary>
internal static class SettingText
{
    private const NumberStyles WholeStyles = NumberStyles.Integer | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    public static double Number(string text) => Numbers.TryParse(text, out double number)
        ? number
        : throw new FormatException($"'{text}' is not a number. Write it like 0.95 or 1e-3.");

    /// <summary>A share, written as 5% or 0.05.</summary>
    public static double Share(string text) => Numbers.TryParse(text.Trim().TrimEnd('%'), out double number)
        ? number / (text.Contains('%', StringComparison.Ordinal) ? 100 : 1)
        : throw new FormatException($"'{text}' is not a share. Write it like 5% or 0.05.");

    /// <summary>A whole number, which may be written like 1e6.</summary>
    public static long Whole(string text) => long.TryParse(text, WholeStyles, CultureInfo.InvariantCulture, out long number)
        ? number
        : throw new FormatException($"'{text}' is not a whole number of up to 18 digits. Write it like 50000 or 5e4.");

    /// <summary>A whole number that fits an <see cref="int"/> and is not negative.</summary>
    public static int Count(string text) => Whole(text) switch
    {
        < 0 => throw new FormatException($"{text} is negative."),
        > int.MaxValue => throw new FormatException($"{text} is too large."),
        var count => (int)count,
    };

    /// <summary>A number of bytes, written like 500MB, 2GiB, or as in Kubernetes 512Mi and 1G.</summary>
    public static long Size(string text)
    {
        string size = text.Trim().ToUpperInvariant();
        size = size.EndsWith('B') ? size[..^1] : size;
        bool isBinary = size.EndsWith('I');
        size = isBinary ? size[..^1] : size;
        int power = size.Length == 0 ? 0 : "KMGT".IndexOf(size[^1], StringComparison.Ordinal) + 1;
        return Numbers.TryParse(power > 0 ? size[..^1].TrimEnd() : size, out double number)
            && number * Math.Pow(isBinary ? 1024 : 1000, power) is >= 1e6 and < 1e18 and var bytes
            ? (long)bytes
            : throw new FormatException($"'{text}' is not a size of 1MB or more. Write it like 500MB or 2GiB.");
    }

    public static bool OnOrOff(string text) => text.Trim().ToUpperInvariant() switch
    {
        "ON" or "TRUE" => true,
        "OFF" or "FALSE" => false,
        _ => throw new FormatException($"'{text}' is not one of on, off."),
    };

    public static TimeSpan Duration(string text) => Durations.Parse(Respelled(text));

    public static TimeSpan? DurationOrNever(string text) => text.Trim() == "never" ? null : Duration(text);

    /// <summary>The rest of an <c>appsettings.json</c> writes a duration as <c>00:05:00</c>, so that is read as well.</summary>
    public static string Respelled(string text) =>
        text.Count(':') == 2 && TimeSpan.TryParseExact(text.Trim(), "c", CultureInfo.InvariantCulture, out TimeSpan span)
        && span > TimeSpan.Zero
            ? Durations.Format(span)
            : text;

    /// <summary>The items of a list. A comma within the braces of a selector does not end one.</summary>
    public static string[] Split(string list)
    {
        List<string> items = [];
        (int start, int depth) = (0, 0);
        for (int i = 0; i < list.Length; i++)
        {
            depth += list[i] switch { '{' => 1, '}' when depth > 0 => -1, _ => 0 };
            if (list[i] == ',' && depth == 0)
            {
                items.Add(list[start..i].Trim());
                start = i + 1;
            }
        }

        return [.. items.Append(list[start..].Trim()).Where(item => item.Length > 0)];
    }

    /// <summary>Why a text was refused, less the C# parameter name that .NET appends; null if the exception is no refusal.</summary>
    public static string? Refusal(Exception error) =>
        error is FormatException or ArgumentException or OverflowException ? error.Message.Split(" (Parameter '")[0] : null;
}
