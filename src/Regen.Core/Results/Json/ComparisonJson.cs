using System.Text.Json;

namespace Regen.Json;

/// <summary>The JSON form of a comparison. Scripts depend on its names.</summary>
internal static class ComparisonJson
{
    public static void Write(Utf8JsonWriter json, Comparison comparison)
    {
        json.WriteStartObject();
        WriteFields(json, comparison);
        json.WriteString("explanation", comparison.Explanation);
        json.WriteEndObject();
    }

    /// <summary>Writes the fields that come before the explanation into an open object, for a caller who has more to add.</summary>
    public static void WriteFields(Utf8JsonWriter json, Comparison comparison)
    {
        json.WriteString("series", comparison.Series);
        json.WriteString("statistic", comparison.Statistic);
        WriteSide(json, "baseline", comparison.Baseline);
        WriteSide(json, "candidate", comparison.Candidate);
        json.WriteNumberOrNull("change", comparison.Change);
        json.WriteNumberOrNull("lower", comparison.Lower);
        json.WriteNumberOrNull("upper", comparison.Upper);
        json.WriteNumberOrNull("difference", comparison.Difference);
        json.WriteNumberOrNull("differenceLower", comparison.DifferenceLower);
        json.WriteNumberOrNull("differenceUpper", comparison.DifferenceUpper);
        json.WriteNumberOrNull("level", comparison.Level);
        json.WriteString("basis", Names.Of(comparison.Basis));
        json.WriteString("threshold", comparison.Threshold.ToString());
        json.WriteString("verdict", Names.Of(comparison.Verdict));
        json.WriteString("status", Names.Of(comparison.Status));
        json.WriteString("unit", comparison.Unit);
        json.WriteList("epochs", comparison.Epochs, EpochJson.Write);
        json.WriteIfKnown("needed", comparison.Needed);
    }

    public static Comparison Read(JsonFields json) => new()
    {
        Series = json.Text("series") ?? "",
        Statistic = json.Text("statistic") ?? "",
        Baseline = ReadSide(json.Object("baseline")),
        Candidate = ReadSide(json.Object("candidate")),
        Change = json.Number("change"),
        Lower = json.Number("lower"),
        Upper = json.Number("upper"),
        Difference = json.Number("difference"),
        DifferenceLower = json.Number("differenceLower"),
        DifferenceUpper = json.Number("differenceUpper"),
        Level = json.Number("level") ?? 0,
        Basis = json.Named<ComparisonBasis>("basis"),
        Threshold = Tolerance.Parse(json.Text("threshold") ?? ""),
        Verdict = json.Named<ComparisonVerdict>("verdict"),
        Status = json.Named<Status>("status"),
        Unit = json.Text("unit"),
        Epochs = json.List("epochs", epoch => EpochJson.Read(new(epoch))),
        Needed = json["needed"]?.GetInt64(),
        Notes = new(json.Text("explanation") is { Length: > 0 } explanation ? [explanation] : []),
    };

    private static void WriteSide(Utf8JsonWriter json, string name, ComparisonSide side)
    {
        json.WriteStartObject(name);
        json.WriteString("name", side.Name);
        json.WriteNumberOrNull("estimate", side.Estimate);
        json.WriteNumber("observations", side.Observations);
        json.WriteNumber("runs", side.Runs);
        json.WriteEndObject();
    }

    private static ComparisonSide ReadSide(JsonFields json) => new()
    {
        Name = json.Text("name") ?? "",
        Estimate = json.Number("estimate"),
        Observations = json.Count("observations"),
        Runs = json["runs"]?.GetInt32() ?? 0,
    };
}
