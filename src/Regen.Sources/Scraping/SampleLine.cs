using System.Buffers;
using System.Globalization;
using System.Text;

namespace Regen.Connectors.Prometheus;

/// <summary>Reads one line of Prometheus's text format or of OpenMetrics: <c>name{label="text"} value [time] [# exemplar]</c>.</summary>
internal ref struct SampleLine(ReadOnlySpan<char> text)
{
    private static readonly SearchValues<char> EndsOfWords = SearchValues.Create(" \t{}=,\"");

    private ReadOnlySpan<char> _rest = text;

    /// <summary>Reads a whole line; null if it is not a sample.</summary>
    /// <returns>The time, if there is one, is in the format's own unit.</returns>
    public static (SeriesName Name, double Value, double? Time)? Parse(ReadOnlySpan<char> text)
    {
        var line = new SampleLine(text);
        if (line.ReadName() is not { } name || Number(line.ReadWord()) is not { } value)
        {
            return null;
        }

        if (line.IsAtEnd())
        {
            return (name, value, null);
        }

        return Number(line.ReadWord()) is { } time && double.IsFinite(time) && line.IsAtEnd() ? (name, value, time) : null;
    }

    /// <summary>Reads the name of the metric that starts a line; empty if there is none.</summary>
    public ReadOnlySpan<char> ReadMetric()
    {
        // A name that holds unusual characters is quoted, and comes first within the braces.
        _ = Take('{');
        return ReadWordOrQuoted();
    }

    public ReadOnlySpan<char> ReadWord()
    {
        _rest = _rest.TrimStart(" \t");
        var word = _rest[..(_rest.IndexOfAny(EndsOfWords) is >= 0 and var end ? end : _rest.Length)];
        _rest = _rest[word.Length..];
        return word;
    }

    private static double? Number(ReadOnlySpan<char> word) =>
        word.TrimStart("+-").Equals("Inf", StringComparison.OrdinalIgnoreCase) ? (word[0] == '-' ? -1 : 1) * double.PositiveInfinity
        : double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : null;

    private SeriesName? ReadName()
    {
        var isInBraces = _rest.TrimStart(" \t") is ['{', ..];
        var metric = ReadMetric().ToString();
        var labels = new SortedDictionary<string, string>(StringComparer.Ordinal);
        var hasLabels = isInBraces ? Take(',') || _rest is ['}', ..] : Take('{');
        if (metric.Length == 0 || (isInBraces && !hasLabels))
        {
            return null;
        }

        while (hasLabels && !Take('}'))
        {
            var label = ReadWordOrQuoted().ToString();
            if (label.Length == 0 || !Take('=') || !Take('"') || ReadQuoted() is not { } value
                || !labels.TryAdd(label, value) || !(Take(',') || _rest is ['}', ..]))
            {
                return null;
            }
        }

        return new SeriesName(metric, labels);
    }

    private ReadOnlySpan<char> ReadWordOrQuoted() => Take('"') ? ReadQuoted() : ReadWord();

    /// <summary>Reads up to the closing quote; null if there is none.</summary>
    private string? ReadQuoted()
    {
        var unescaped = new StringBuilder();
        while (_rest.IndexOfAny('"', '\\') is >= 0 and var at)
        {
            unescaped.Append(_rest[..at]);
            if (_rest[at..] is not ['\\', var escaped, ..])
            {
                var isClosed = _rest[at] == '"';
                _rest = _rest[(at + 1)..];
                return isClosed ? unescaped.ToString() : null;
            }

            // Any other backslash stands for itself, as in a Windows path that the exporter did not escape.
            unescaped.Append(escaped switch { 'n' => "\n", '"' => "\"", '\\' => "\\", _ => $"\\{escaped}" });
            _rest = _rest[(at + 2)..];
        }

        return null;
    }

    private bool IsAtEnd() => _rest.TrimStart(" \t") is [] or ['#', ..];

    private bool Take(char sign)
    {
        _rest = _rest.TrimStart(" \t");
        var isThere = _rest.StartsWith(sign);
        _rest = isThere ? _rest[1..] : _rest;
        return isThere;
    }
}
