using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Regen.Connectors.Prometheus;

/// <summary>The series of one reply to a query.</summary>
/// <param name="Series">Those that have a point in the range.</param>
/// <param name="Notes">The server's warnings, and its notes on the query.</param>
/// <param name="IsPartial">Whether some of the server's storage did not answer, so that series or points may be missing.</param>
internal sealed record RangeReply(IReadOnlyList<RangeSeries> Series, IReadOnlyList<string> Notes, bool IsPartial)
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
            var warnings = Texts(reply, "warnings");
            var isMarkedPartial = reply.TryGetProperty("isPartial", out var mark) && mark.ValueKind == JsonValueKind.True;
            return new RangeReply(
                [.. reply.GetProperty("data").GetProperty("result").EnumerateArray().Select(ParseSeries)],
                [.. warnings, .. Texts(reply, "infos")],
                isMarkedPartial || !Array.TrueForAll(warnings, IsAboutTheQuery));
        }
        catch (Exception e) when (e is InvalidOperationException or KeyNotFoundException or FormatException)
        {
            return null;
        }
    }

    /// <summary>Takes apart one series of a reply, from a server or from a file. Each point is a list of a time and a value.</summary>
    /// <exception cref="FormatException">It does not have the form of a series.</exception>
    /// <exception cref="InputException">It is a native histogram.</exception>
    public static (SeriesName Name, JsonElement[] Points) Split(JsonElement series)
    {
        try
        {
            var name = SeriesName.Parse(series.GetProperty("metric"));
            if (series.TryGetProperty("histograms", out _) || series.TryGetProperty("histogram", out _))
            {
                throw new InputException(
                    $"{Excerpt.Of(name.Metric is "" ? "The query" : name.Metric)} gives a native histogram, not a number. Ask for a number "
                    + "from it, such as histogram_quantile(0.95, rate(NAME[5m])), or its mean: "
                    + "histogram_sum(rate(NAME[5m])) / histogram_count(rate(NAME[5m])).");
            }

            // A range query gives a list of points, and an instant query gives one.
            JsonElement[] points =
                series.TryGetProperty("values", out var list) ? [.. list.EnumerateArray()] : [series.GetProperty("value")];
            return Array.TrueForAll(points, point => point.GetArrayLength() == 2) ? (name, points) : throw new FormatException();
        }
        catch (Exception e) when (e is InvalidOperationException or KeyNotFoundException)
        {
            throw new FormatException(e.Message, e);
        }
    }

    // Prometheus and Thanos put their remarks on a query in the same list as the failures of a store, and start them with these words.
    private static bool IsAboutTheQuery(string warning) =>
        warning.StartsWith("PromQL ", StringComparison.Ordinal) || warning.EndsWith("annotations omitted", StringComparison.Ordinal);

    private static string[] Texts(JsonElement reply, string name) =>
        reply.TryGetProperty(name, out var list) && list.ValueKind == JsonValueKind.Array
            ? [.. list.EnumerateArray().Select(text => text.ToString())]
            : [];

    private static RangeSeries ParseSeries(JsonElement series)
    {
        var (name, points) = Split(series);
        return new RangeSeries(name, Array.ConvertAll(points, ParsePoint));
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
/// <param name="Name">Its metric and labels.</param>
/// <param name="Points">Its values, at times in Unix milliseconds.</param>
internal sealed record RangeSeries(SeriesName Name, (long Time, double Value)[] Points);
