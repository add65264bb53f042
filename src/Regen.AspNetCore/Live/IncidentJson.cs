using System.Text.Json;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>An incident as <c>/incidents</c> gives it: the fields of its latest event, whether it is open, and its two events.</summary>
internal static class IncidentJson
{
    public static void Write(Utf8JsonWriter json, Incident incident)
    {
        json.WriteStartObject();
        EventJson.WriteFields(json, incident.Cleared ?? incident.Fired);
        json.WriteBoolean("open", incident.IsOpen);
        json.WritePropertyName("fired");
        EventJson.Write(json, incident.Fired);
        json.WritePropertyName("cleared");
        if (incident.Cleared is { } cleared)
        {
            EventJson.Write(json, cleared);
        }
        else
        {
            json.WriteNullValue();
        }

        json.WriteEndObject();
    }
}
