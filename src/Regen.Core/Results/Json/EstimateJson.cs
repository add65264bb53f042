using System.Text.Json;

namespace Regen.Json;

/// <summary>The JSON form of a result. Scripts depend on its names.</summary>
internal static class EstimateJson
{
    /// <summary>Writes all of a result, with any comparison that it carries inside it.</summary>
    public static void Write(Utf8JsonWriter json, IntervalEstimate result)
    {
        json.WriteStartObject();
        WriteFields(json, result);
        if (result.Comparison is { } comparison)
        {
            json.WritePropertyName("comparison");
            ComparisonJson.Write(json, comparison);
        }

        json.WriteIfKnown("explanation", result.Explanation);
        json.WriteEndObject();
    }

    /// <summary>Writes the fields that come before the explanation into an open object, for a caller who has more to add.</summary>
    public static void WriteFields(Utf8JsonWriter json, IntervalEstimate result)
    {
        json.WriteString("series", result.Series);
        json.WriteString("statistic", result.Statistic);
        json.WriteString("status", Names.Of(result.Status));
        json.WriteNumberOrNull("estimate", result.Estimate);
        json.WriteNumberOrNull("lower", result.Lower);
        json.WriteNumberOrNull("upper", result.Upper);
        json.WriteNumberOrNull("level", result.Level);
        json.WriteNumberOrNull("standardError", result.StandardError);
        json.WriteNumberOrNull("asymptoticVariance", result.AsymptoticVariance);
        json.WriteNumberOrNull("sampleMean", result.SampleMean);
        json.WriteNumber("observations", result.Observations);
        json.WriteNumber("seen", result.Seen);
        json.WriteNumber("blocks", result.Blocks);
        json.WriteNumber("skipped", result.Skipped);
        json.WriteString("cut", result.Cut);
        json.WriteNumber("epoch", result.Epoch);
        json.WriteString("unit", result.Unit);
        WriteAlerts(json, result.Alerts);
        json.WriteNumberOrNull("overall", result.Overall);
        json.WriteNumberOrNull("latest", result.Latest);
        json.WriteNumberOrNull("widening", result.Widening);
        json.WriteNumber("warmup", result.Warmup);
        json.WriteList("epochs", result.Epochs, EpochJson.Write);
        json.WriteLabels(result.Labels);
        json.WriteIfKnown("time", result.Time);
        json.WriteIfKnown("lateTimestamps", result.LateTimestamps > 0 ? result.LateTimestamps : null);
        json.WriteIfKnown("futureTimestamps", result.FutureTimestamps > 0 ? result.FutureTimestamps : null);
        WriteRequirements(json, result.Requirements);
        json.WriteIfKnown("needed", result.Needed);
        json.WriteIfKnown("runs", result.Runs);
        json.WriteIfKnown("replicas", result.Replicas);
        WriteUnseen(json, result);
        WriteForPooling(json, result);
    }

    public static void WriteAlerts(Utf8JsonWriter json, IReadOnlyList<string> alerts) =>
        json.WriteList("alerts", alerts, static (list, rule) => list.WriteStringValue(rule));

    /// <summary>Writes nothing if there are none.</summary>
    public static void WriteRequirements(Utf8JsonWriter json, IReadOnlyList<RequirementResult> requirements)
    {
        if (requirements.Count > 0)
        {
            json.WriteList("requirements", requirements, WriteRequirement);
        }
    }

    public static IntervalEstimate Read(JsonFields json)
    {
        var result = new IntervalEstimate
        {
            Series = json.Text("series") ?? "",
            Statistic = json.Text("statistic") ?? "",
            Status = json.Named<Status>("status"),
            Estimate = json.Number("estimate"),
            Lower = json.Number("lower"),
            Upper = json.Number("upper"),
            Level = json.Number("level") ?? 0,
            StandardError = json.Number("standardError"),
            AsymptoticVariance = json.Number("asymptoticVariance"),
            SampleMean = json.Number("sampleMean"),
            Observations = json.Count("observations"),
            Seen = json.Count("seen"),
            Blocks = json.Count("blocks"),
            Skipped = json.Count("skipped"),
            Cut = json.Text("cut") ?? "",
            Epoch = json["epoch"]?.GetInt32() ?? 1,
            Unit = json.Text("unit"),
            Alerts = json.List("alerts", rule => rule.GetString() ?? ""),
            Overall = json.Number("overall"),
            Latest = json.Number("latest"),
            Widening = json.Number("widening") ?? 1,
            Warmup = json.Count("warmup"),
            Epochs = json.List("epochs", epoch => EpochJson.Read(new(epoch))),
            Labels = json.Labels(),
            Time = json.Time("time"),
            LateTimestamps = json.Count("lateTimestamps"),
            FutureTimestamps = json.Count("futureTimestamps"),
            Requirements = json.List("requirements", requirement => ReadRequirement(new(requirement))),
            Needed = json["needed"]?.GetInt64(),
            Runs = json["runs"]?.GetInt32(),
            Replicas = json["replicas"]?.GetInt32(),
            Comparison = json["comparison"] is { } comparison ? ComparisonJson.Read(new(comparison)) : null,
            Unseen = new() { Limit = json.Number("maxMissing") ?? UnseenRows.None.Limit, EndedAt = json.Time("endedAt") },
            ColumnUnit = json.Text("columnUnit"),
            OverallCount = json.Count("overallCount"),
            OverallWeight = json.Number("overallWeight"),
            Quantiles = json["quantiles"] is null ? null : new(json.List("quantiles", value => value.GetDouble())),
            StatedExplanation = json.Text("explanation"),
        };
        return json.Number("missingShare") is { } share ? result with { MissingShare = share } : result;
    }

    private static void WriteUnseen(Utf8JsonWriter json, IntervalEstimate result)
    {
        if (result.MissingShare > 0 || result.Skipped > 0)
        {
            json.WriteNumberOrNull("missingShare", result.MissingShare);
            json.WriteIfKnown("maxMissing", result.Unseen.Limit == UnseenRows.None.Limit ? null : result.Unseen.Limit);
        }

        json.WriteIfKnown("endedAt", result.Unseen.EndedAt);
    }

    /// <summary>What it takes to pool and judge a result that has been read back, where its other fields do not imply it.</summary>
    private static void WriteForPooling(Utf8JsonWriter json, IntervalEstimate result)
    {
        bool isUnitImplied = result.Unit is not null || result.ColumnUnit == Unit.InName(result.Series)?.Name;
        json.WriteIfKnown("columnUnit", isUnitImplied ? null : result.ColumnUnit);
        json.WriteIfKnown("overallCount", result.OverallCount == result.UsualOverallCount ? null : result.OverallCount);
        json.WriteIfKnown("overallWeight", result.OverallWeight);
        if (result.Quantiles is { } quantiles)
        {
            json.WriteList("quantiles", quantiles.Values, static (list, value) => list.WriteNumberValue(value));
        }
    }

    private static void WriteRequirement(Utf8JsonWriter json, RequirementResult requirement)
    {
        json.WriteStartObject();
        json.WriteString("rule", requirement.Rule);
        json.WriteString("outcome", Names.Of(requirement.Outcome));
        json.WriteEndObject();
    }

    private static RequirementResult ReadRequirement(JsonFields json) =>
        new(json.Text("rule") ?? "", json.Named<RequirementOutcome>("outcome"));
}
