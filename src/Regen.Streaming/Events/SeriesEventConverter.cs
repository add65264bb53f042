using System.Text.Json;
using System.Text.Json.Serialization;
using Regen.Json;

namespace Regen.Streaming;

/// <summary>
/// Has System.Text.Json write and read an event as <c>regen --format events</c> does. <see cref="SeriesEvent"/> names it itself, so
/// there is nothing to register.
/// </summary>
/// <remarks>It is public so that a source-generated <see cref="JsonSerializerContext"/> can make one.</remarks>
public sealed class SeriesEventConverter : JsonConverter<SeriesEvent>
{
    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, SeriesEvent value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(value);
        EventJson.Write(writer, value);
    }

    /// <inheritdoc/>
    /// <exception cref="JsonException">The value is not an event.</exception>
    public override SeriesEvent Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonFields.Read(ref reader, "an event", json => new SeriesEvent
        {
            Kind = json.Named<SeriesEventKind>("event"),
            Id = json.Text("id") ?? "",
            Series = json.Text("series") ?? "",
            Labels = json.Labels(),
            Rule = json.Text("rule"),
            Time = json.Time("time"),
            Since = json.Time("since"),
            Seen = json.Count("seen"),
            Value = json.Number("value"),
            Unit = json.Text("unit"),
            Reason = json.Text("reason") ?? "",
            Topic = json.Text("topic"),
            Partition = json["partition"]?.GetInt32(),
        });
}
