using System.Text.Json;

namespace Regen.Streaming;

/// <summary>The JSON form of a comparison, the same on standard output, on Kafka and over HTTP. Scripts depend on its names.</summary>
internal static class ComparisonJson
{
    /// <summary>Writes the comparison that a result carries, with what the result knows of its origin, alerts and requirements.</summary>
    public static void Write(Utf8JsonWriter json, SeriesResult carrier)
    {
        IntervalEstimate result = carrier.Estimate;
        Comparison comparison = result.Comparison!;
        json.WriteStartObject();
        json.WriteString("series", comparison.Series);
        json.WriteString("statistic", comparison.Statistic);
        WriteSide(json, "baseline", comparison.Baseline);
        WriteSide(json, "candidate", comparison.Candidate);
        ResultJson.WriteNumber(json, "change", comparison.Change);
        ResultJson.WriteNumber(json, "lower", comparison.Lower);
        ResultJson.WriteNumber(json, "upper", comparison.Upper);
        ResultJson.WriteNumber(json, "difference", comparison.Difference);
        ResultJson.WriteNumber(json, "differenceLower", comparison.DifferenceLower);
        ResultJson.WriteNumber(json, "differenceUpper", comparison.DifferenceUpper);
        json.WriteNumber("level", comparison.Level);
        json.WriteString("basis", Names.Of(comparison.Basis));
        json.WriteString("threshold", comparison.Threshold.ToString());
        json.WriteString("verdict", Names.Of(comparison.Verdict));
        json.WriteString("status", Names.Of(comparison.Status));
        json.WriteString("unit", comparison.Unit);
        ResultJson.WriteEpochs(json, comparison.Epochs);
        if (comparison.Needed is { } needed)
        {
            json.WriteNumber("needed", needed);
        }

        if (result.Alerts.Count > 0)
        {
            ResultJson.WriteAlerts(json, result.Alerts);
        }

        ResultJson.WriteRequirements(json, result.Requirements);
        ResultJson.WriteOrigin(json, carrier);
        json.WriteString("explanation", comparison.Explanation);
        json.WriteEndObject();
    }

    /// <summary>The gravest verdict of some results, and their comparisons.</summary>
    public static void WriteVerdict(Utf8JsonWriter json, ComparisonVerdict verdict, IEnumerable<SeriesResult> carriers)
    {
        json.WriteStartObject();
        json.WriteString("verdict", Names.Of(verdict));
        json.WriteStartArray("comparisons");
        foreach (SeriesResult carrier in carriers)
        {
            Write(json, carrier);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteSide(Utf8JsonWriter json, string name, ComparisonSide side)
    {
        json.WriteStartObject(name);
        json.WriteString("name", side.Name);
        ResultJson.WriteNumber(json, "estimate", side.Estimate);
        json.WriteNumber("observations", side.Observations);
        json.WriteNumber("runs", side.Runs);
        json.WriteEndObject();
    }
}
