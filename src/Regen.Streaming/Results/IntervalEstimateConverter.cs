using System.Text.Json;
using System.Text.Json.Serialization;
using Regen.Json;

namespace Regen.Streaming;

/// <summary>For programs that register a converter. It does what <see cref="ResultConverter"/> does for a result unasked.</summary>
public sealed class IntervalEstimateConverter : JsonConverter<IntervalEstimate>
{
    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, IntervalEstimate value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(value);
        EstimateJson.Write(writer, value);
    }

    /// <inheritdoc/>
    /// <exception cref="JsonException">The value is not a result.</exception>
    public override IntervalEstimate Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonFields.Read(ref reader, "a result", EstimateJson.Read);
}
