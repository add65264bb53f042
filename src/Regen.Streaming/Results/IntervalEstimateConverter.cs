using System.Text.Json;
using System.Text.Json.Serialization;

namespace Regen.Streaming;

/// <summary>
/// Has System.Text.Json write and read a result in the form of <c>regen --format json</c>. Add it to
/// <see cref="JsonSerializerOptions.Converters"/>. The names are fixed, whatever the naming policy.
/// </summary>
/// <remarks>A result that is read back has the fields of that form only, so its explanation may be worded more generally.</remarks>
public sealed class IntervalEstimateConverter : JsonConverter<IntervalEstimate>
{
    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, IntervalEstimate value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(value);
        ResultJson.Write(writer, new SeriesResult(value));
    }

    /// <inheritdoc/>
    /// <exception cref="JsonException">The value is not a result.</exception>
    public override IntervalEstimate Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return ReadResult(new Fields(JsonElement.ParseValue(ref reader)));
        }
        catch (Exception e) when (e is InvalidOperationException or FormatException or ArgumentException)
        {
            throw new JsonException($"This is not a result in regen's JSON form. {e.Message}", e);
        }
    }

    private static IntervalEstimate ReadResult(Fields json) => new()
    {
        Series = json["series"]?.GetString() ?? "",
        Statistic = json["statistic"]?.GetString() ?? "",
        Status = json.Named<Status>("status"),
        Estimate = json["estimate"]?.GetDouble(),
        Lower = json["lower"]?.GetDouble(),
        Upper = json["upper"]?.GetDouble(),
        Level = json["level"]?.GetDouble() ?? 0,
        StandardError = json["standardError"]?.GetDouble(),
        AsymptoticVariance = json["asymptoticVariance"]?.GetDouble(),
        SampleMean = json["sampleMean"]?.GetDouble(),
        Observations = json.Count("observations"),
        Seen = json.Count("seen"),
        Blocks = json.Count("blocks"),
        Skipped = json.Count("skipped"),
        Cut = json["cut"]?.GetString() ?? "",
        Epoch = json["epoch"]?.GetInt32() ?? 1,
        Unit = json["unit"]?.GetString(),
        Alerts = json.List("alerts", rule => rule.GetString() ?? ""),
        Overall = json["overall"]?.GetDouble(),
        Latest = json["latest"]?.GetDouble(),
        Widening = json["widening"]?.GetDouble() ?? 1,
        Warmup = json.Count("warmup"),
        Epochs = json.List("epochs", epoch => ReadEpoch(new Fields(epoch))),
        Labels = json["labels"]?.EnumerateObject().ToDictionary(label => label.Name, label => label.Value.GetString() ?? "") ?? [],
        Time = json["time"]?.GetDateTimeOffset(),
        LateTimestamps = json.Count("lateTimestamps"),
        FutureTimestamps = json.Count("futureTimestamps"),
        Requirements = json.List("requirements", requirement => ReadRequirement(new Fields(requirement))),
        Needed = json["needed"]?.GetInt64(),
        Runs = json["runs"]?.GetInt32(),
    };

    private static RequirementResult ReadRequirement(Fields json) =>
        new(json["rule"]?.GetString() ?? "", json.Named<RequirementOutcome>("outcome"));

    private static EpochEstimate ReadEpoch(Fields json) => new()
    {
        From = json.Count("from"),
        FoundAt = json["foundAt"]?.GetInt64(),
        Time = json["time"]?.GetDateTimeOffset(),
        Observations = json.Count("observations"),
        Estimate = json["estimate"]?.GetDouble(),
        Lower = json["lower"]?.GetDouble(),
        Upper = json["upper"]?.GetDouble(),
        Status = json.Named<Status>("status"),
    };

    /// <summary>An object's fields. One that is missing, as in an older release's output, reads as null.</summary>
    private readonly struct Fields(JsonElement json)
    {
        public JsonElement? this[string name] =>
            json.TryGetProperty(name, out JsonElement field) && field.ValueKind != JsonValueKind.Null ? field : null;

        public long Count(string name) => this[name]?.GetInt64() ?? 0;

        // This one has no default, which would read as ok.
        public T Named<T>(string name)
            where T : struct, Enum => Names.Parse<T>(this[name]?.GetString() ?? throw new FormatException($"It has no '{name}'."));

        public T[] List<T>(string name, Func<JsonElement, T> read) => this[name] is { } list ? [.. list.EnumerateArray().Select(read)] : [];
    }
}
