using System.Buffers;
using System.Globalization;
using System.Text;

namespace Regen.Streaming;

/// <summary>The labels of a result's metrics, the same in both exporters. Two different results never get the same ones.</summary>
internal static class MetricLabels
{
    // What Prometheus itself puts before a label whose name is taken.
    private const string Taken = "exported_";

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdef");

    // Ours, and those that Prometheus reads as parts of a histogram or a summary.
    private static readonly string[] Reserved = ["series", "statistic", "unit", "status", "rule", "verdict", "le", "quantile"];

    /// <summary>The names may hold dots, and stay distinct when <see cref="ForPrometheus"/> replaces those.</summary>
    public static List<KeyValuePair<string, string>> Of(SeriesResult result, string? unit) => Of(
        [
            ("series", result.Estimate.Series), ("statistic", result.Estimate.Statistic), ("topic", result.Topic),
            ("partition", result.Partition?.ToString(CultureInfo.InvariantCulture)), ("unit", unit),
        ],
        result.Estimate.Labels);

    /// <summary>Our own labels, less those with no value, and then a series' own under names that are valid and free.</summary>
    public static List<KeyValuePair<string, string>> Of(
        ReadOnlySpan<(string Name, string? Value)> ours, IReadOnlyDictionary<string, string> theirs)
    {
        List<KeyValuePair<string, string>> labels = [];
        foreach ((string name, string? value) in ours)
        {
            Add(name, value);
        }

        foreach ((string given, string value) in theirs)
        {
            string name = string.Concat(given.Select(c => char.IsAsciiLetterOrDigit(c) || c == '.' ? c : '_'));
            while (!IsFree(ForPrometheus(name)))
            {
                name = Taken + name;
            }

            Add(name, value);
        }

        return labels;

        bool IsFree(string name) =>
            name is [var first, ..] && char.IsAsciiLetter(first)
            && !Reserved.Contains(name) && !labels.Exists(label => ForPrometheus(label.Key) == name);

        void Add(string name, string? value)
        {
            if (value is not null)
            {
                labels.Add(new(name, Spelled(value)));
            }
        }
    }

    /// <summary>A metric's or a label's name as Prometheus spells it.</summary>
    public static string ForPrometheus(string name) => name.Replace('.', '_');

    /// <summary>
    /// Writes a control character, or half a surrogate pair, as <c>\u001b</c>; and so too a backslash that would read as the
    /// start of one. A line feed stays, since every format has an escape for it.
    /// </summary>
    public static string Spelled(string text)
    {
        if (SafeText.IsPlain(text) && !text.Contains(@"\u", StringComparison.Ordinal))
        {
            return text;
        }

        var spelled = new StringBuilder(text.Length);
        for (ReadOnlySpan<char> rest = text; !rest.IsEmpty;)
        {
            bool isWhole = Rune.DecodeFromUtf16(rest, out _, out int length) == OperationStatus.Done;
            bool mimics = rest is ['\\', 'u', _, _, _, _, ..] && !rest[2..6].ContainsAnyExcept(HexDigits);
            _ = !isWhole || mimics || (SafeText.IsControl(rest[0]) && rest[0] != '\n')
                ? spelled.Append(CultureInfo.InvariantCulture, $@"\u{(int)rest[0]:x4}")
                : spelled.Append(rest[..length]);
            rest = rest[length..];
        }

        return spelled.ToString();
    }
}
