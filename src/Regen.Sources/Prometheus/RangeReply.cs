using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Regen.Connectors.Prometheus;

/// <summary>The series of one reply to a range query.</summary>
/// <param name="Series">Those that have a point in the range.</param>
/// <param name="Notes">The server's warnings, and its notes on the query.</param>
internal sealed record RangeReply(IReadOnlyList<RangeSeries> Series, IReadOnlyList<string> Notes)
{
    /// <summary>The length of the reply.</summary>
    public int Bytes { get; init; }

    /// <summary>The server's own time, if it gave it.</summary>
    public DateTimeOffset? Date { get; init; }

    /// <summary>Reads a reply whose status is <c>success</c>; null if it does not have the form of one.</summary>
    /// <exception cref="InputException">It holds native histograms.</exception>
    public static RangeReply? Parse(JsonElement reply)
    {
        try
        {
            return new RangeReply(
                [.. reply.GetProperty("data").GetProperty("result").EnumerateArray().Select(ParseSeries)],
                [.. Texts(reply, "warnings"), .. Texts(reply, "infos")]);
        }
        catch (Exception e) when (e is InvalidOperationException or KeyNotFoundException or FormatException or IndexOutOfRangeException)
        {
            return null;
        }
    }

    private static IEnumerable<string> Texts(JsonElement reply, string name) =>
        reply.TryGetProperty(name, out var list) && list.ValueKind == JsonValueKind.Array
            ? list.EnumerateArray().Select(text => text.ToString())
            : [];

    private static RangeSeries ParseSeries(JsonElement series)
    {
        var labels = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var label in series.GetProperty("metric").EnumerateObject())
        {
            labels[label.Name] = label.Value.ToString();
        }

        labels.Remove("__name__", out var metric);
        if (series.TryGetProperty("histograms", out _))
        {
            throw new InputException(
                $"{Excerpt.Of(metric ?? "The query")} gives a native histogram, not a number. Ask for a number from it, such as "
                + "histogram_quantile(0.95, rate(NAME[1m])), or its mean: "
                + "histogram_sum(rate(NAME[1m])) / histogram_count(rate(NAME[1m])).");
        }

        return new RangeSeries(metric ?? "", labels, [.. series.GetProperty("values").EnumerateArray().Select(ParsePoint)]);
    }

    private static (long Time, double Value) ParsePoint(JsonElement point)
    {
        var text = JsonMarshal.GetRawUtf8Value(point[1]).Trim((byte)'"');
        var value = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
            : text.EndsWith("Inf"u8) ? double.NaN
            : throw new FormatException();
        return ((long)Math.Round(point[0].GetDouble() * 1000), value);
    }
}

/// <summary>One series of a reply.</summary>
/// <param name="Metric">Its metric's name, or nothing if the query has dropped that.</param>
/// <param name="Labels">Its other labels, in order of name.</param>
/// <param name="Points">Its values, at times in Unix milliseconds.</param>
internal sealed record RangeSeries(string Metric, IReadOnlyDictionary<string, string> Labels, (long Time, double Value)[] Points)
{
    /// <summary>The series as Prometheus writes it, such as <c>lag{partition="0"}</c>.</summary>
    public string Name { get; } = NameOf(Metric, Labels);

    public static string NameOf(string metric, IEnumerable<KeyValuePair<string, string>> labels)
    {
        var list = string.Join(',', labels.Select(label => $"{label.Key}=\"{label.Value.Replace("\\", "\\\\").Replace("\"", "\\\"")}\""));
        return list.Length > 0 ? $"{metric}{{{list}}}" : metric.Length > 0 ? metric : "value";
    }
}
