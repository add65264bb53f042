using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Regen.Streaming;

/// <summary>The JSON form of a result, the same on standard output, on Kafka and over HTTP. Scripts depend on its names.</summary>
internal static class ResultJson
{
    /// <summary>
    /// Leaves <c>mean&gt;5</c> and non-English keys readable. Control characters are still escaped,
    /// but markup is not, so this is no way to write JSON into an HTML page.
    /// </summary>
    public static JsonWriterOptions Readable => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Whether a result has a place in a stream of them. Where sides are compared, only their comparisons have.</summary>
    public static bool IsStreamed(SeriesResult result) => result.Estimate is not { IsSide: true, Comparison: null };

    /// <summary>One object, with no line break in it: the result's comparison if it carries one.</summary>
    public static byte[] ToUtf8(SeriesResult result)
    {
        var buffer = new ArrayBufferWriter<byte>(512);
        using (var json = new Utf8JsonWriter(buffer, Readable))
        {
            Action<Utf8JsonWriter, SeriesResult> write = result.Estimate.Comparison is null ? Write : ComparisonJson.Write;
            write(json, result);
        }

        return buffer.WrittenSpan.ToArray();
    }

    public static void Write(Utf8JsonWriter json, SeriesResult result)
    {
        json.WriteStartObject();
        WriteFields(json, result);
        json.WriteEndObject();
    }

    /// <summary>Writes the fields into an open object, for a caller who has more to add.</summary>
    public static void WriteFields(Utf8JsonWriter json, SeriesResult result)
    {
        var estimate = result.Estimate;
        json.WriteString("series", estimate.Series);
        json.WriteString("statistic", estimate.Statistic);
        json.WriteString("status", Names.Of(estimate.Status));
        WriteNumber(json, "estimate", estimate.Estimate);
        WriteNumber(json, "lower", estimate.Lower);
        WriteNumber(json, "upper", estimate.Upper);
        WriteNumber(json, "level", estimate.Level);
        WriteNumber(json, "standardError", estimate.StandardError);
        WriteNumber(json, "asymptoticVariance", estimate.AsymptoticVariance);
        WriteNumber(json, "sampleMean", estimate.SampleMean);
        json.WriteNumber("observations", estimate.Observations);
        json.WriteNumber("seen", estimate.Seen);
        json.WriteNumber("blocks", estimate.Blocks);
        json.WriteNumber("skipped", estimate.Skipped);
        json.WriteString("cut", estimate.Cut);
        json.WriteNumber("epoch", estimate.Epoch);
        json.WriteString("unit", estimate.Unit);
        WriteAlerts(json, estimate.Alerts);
        WriteNumber(json, "overall", estimate.Overall);
        WriteNumber(json, "latest", estimate.Latest);
        WriteNumber(json, "widening", estimate.Widening);
        json.WriteNumber("warmup", estimate.Warmup);
        WriteEpochs(json, estimate.Epochs);
        json.WriteStartObject("labels");
        foreach (var (name, value) in estimate.Labels)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        WriteOptionalFields(json, result);
    }

    public static void WriteAlerts(Utf8JsonWriter json, IReadOnlyList<string> alerts)
    {
        json.WriteStartArray("alerts");
        foreach (var alert in alerts)
        {
            json.WriteStringValue(alert);
        }

        json.WriteEndArray();
    }

    public static void WriteEpochs(Utf8JsonWriter json, IReadOnlyList<EpochEstimate> epochs)
    {
        json.WriteStartArray("epochs");
        foreach (var epoch in epochs)
        {
            WriteEpoch(json, epoch);
        }

        json.WriteEndArray();
    }

    /// <summary>Writes nothing if there are none.</summary>
    public static void WriteRequirements(Utf8JsonWriter json, IReadOnlyList<RequirementResult> requirements)
    {
        if (requirements.Count == 0)
        {
            return;
        }

        json.WriteStartArray("requirements");
        foreach (var (rule, outcome) in requirements)
        {
            json.WriteStartObject();
            json.WriteString("rule", rule);
            json.WriteString("outcome", Names.Of(outcome));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteEpoch(Utf8JsonWriter json, EpochEstimate epoch)
    {
        json.WriteStartObject();
        json.WriteNumber("from", epoch.From);
        WriteNumber(json, "foundAt", epoch.FoundAt);
        if (epoch.Time is { } time)
        {
            json.WriteString("time", time.UtcDateTime);
        }

        json.WriteNumber("observations", epoch.Observations);
        WriteNumber(json, "estimate", epoch.Estimate);
        WriteNumber(json, "lower", epoch.Lower);
        WriteNumber(json, "upper", epoch.Upper);
        json.WriteString("status", Names.Of(epoch.Status));
        json.WriteEndObject();
    }

    private static void WriteOptionalFields(Utf8JsonWriter json, SeriesResult result)
    {
        if (result.Estimate.Time is { } time)
        {
            json.WriteString("time", time.UtcDateTime);
        }

        if (result.Estimate.LateTimestamps > 0)
        {
            json.WriteNumber("lateTimestamps", result.Estimate.LateTimestamps);
        }

        if (result.Estimate.FutureTimestamps > 0)
        {
            json.WriteNumber("futureTimestamps", result.Estimate.FutureTimestamps);
        }

        WriteRequirements(json, result.Estimate.Requirements);
        if (result.Estimate.Needed is { } needed)
        {
            json.WriteNumber("needed", needed);
        }

        if (result.Estimate.Runs is { } runs)
        {
            json.WriteNumber("runs", runs);
        }

        WriteOrigin(json, result);
        if (result.Estimate.Explanation is { } explanation)
        {
            json.WriteString("explanation", explanation);
        }
    }

    public static void WriteOrigin(Utf8JsonWriter json, SeriesResult result)
    {
        if (result.Topic is { } topic)
        {
            json.WriteString("topic", topic);
        }

        if (result.Partition is { } partition)
        {
            json.WriteNumber("partition", partition);
        }

        if (result.Partial is { } partial)
        {
            json.WriteBoolean("partial", partial);
        }
    }

    // JSON has no NaN or infinity, and a number that overflowed is as unknown as one that is missing.
    public static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number + 0.0); // The sum turns -0 into 0.
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
