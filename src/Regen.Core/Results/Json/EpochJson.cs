using System.Text.Json;

namespace Regen.Json;

/// <summary>The JSON form of an epoch. Scripts depend on its names.</summary>
internal static class EpochJson
{
    public static void Write(Utf8JsonWriter json, EpochEstimate epoch)
    {
        json.WriteStartObject();
        json.WriteNumber("from", epoch.From);
        json.WriteNumberOrNull("foundAt", epoch.FoundAt);
        json.WriteIfKnown("time", epoch.Time);
        json.WriteNumber("observations", epoch.Observations);
        json.WriteNumberOrNull("estimate", epoch.Estimate);
        json.WriteNumberOrNull("lower", epoch.Lower);
        json.WriteNumberOrNull("upper", epoch.Upper);
        json.WriteString("status", Names.Of(epoch.Status));
        json.WriteEndObject();
    }

    public static EpochEstimate Read(JsonFields json) => new()
    {
        From = json.Count("from"),
        FoundAt = json["foundAt"]?.GetInt64(),
        Time = json.Time("time"),
        Observations = json.Count("observations"),
        Estimate = json.Number("estimate"),
        Lower = json.Number("lower"),
        Upper = json.Number("upper"),
        Status = json.Named<Status>("status"),
    };
}
