using System.Text.Json;
using Regen.Json;

namespace Regen.Streaming;

/// <summary>Results and comparisons as JSON, with where their series came from: the same on standard output, Kafka and HTTP.</summary>
internal static class ResultJson
{
    /// <inheritdoc cref="JsonWriting.Readable"/>
    public static JsonWriterOptions Readable => JsonWriting.Readable;

    /// <summary>Whether a result has a place in a stream of them. Where sides are compared, only their comparisons have.</summary>
    public static bool IsStreamed(SeriesResult result) => result.Estimate is not { IsSide: true, Comparison: null };

    /// <summary>One object, with no line break in it: the result's comparison if it carries one.</summary>
    public static byte[] ToUtf8(SeriesResult result) =>
        JsonWriting.ToUtf8(result, result.Estimate.Comparison is null ? Write : WriteComparison);

    public static void Write(Utf8JsonWriter json, SeriesResult result)
    {
        json.WriteStartObject();
        EstimateJson.WriteFields(json, result.Estimate);
        WriteOrigin(json, result);
        json.WriteIfKnown("explanation", result.Estimate.Explanation);
        json.WriteEndObject();
    }

    /// <summary>The gravest verdict of some results, and their comparisons.</summary>
    public static void WriteVerdict(Utf8JsonWriter json, ComparisonVerdict verdict, IEnumerable<SeriesResult> carriers)
    {
        json.WriteStartObject();
        json.WriteString("verdict", Names.Of(verdict));
        json.WriteList("comparisons", carriers, WriteComparison);
        json.WriteEndObject();
    }

    /// <summary>Writes the comparison that a result carries, with what the result knows of its origin, alerts and requirements.</summary>
    private static void WriteComparison(Utf8JsonWriter json, SeriesResult carrier)
    {
        IntervalEstimate result = carrier.Estimate;
        json.WriteStartObject();
        ComparisonJson.WriteFields(json, result.Comparison!);
        if (result.Alerts.Count > 0)
        {
            EstimateJson.WriteAlerts(json, result.Alerts);
        }

        EstimateJson.WriteRequirements(json, result.Requirements);
        WriteOrigin(json, carrier);
        json.WriteString("explanation", result.Comparison!.Explanation);
        json.WriteEndObject();
    }

    private static void WriteOrigin(Utf8JsonWriter json, SeriesResult result)
    {
        json.WriteIfKnown("topic", result.Topic);
        json.WriteIfKnown("partition", result.Partition);
        if (result.Partial is { } partial)
        {
            json.WriteBoolean("partial", partial);
        }
    }
}
