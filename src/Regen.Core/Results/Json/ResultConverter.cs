using System.Text.Json;
using System.Text.Json.Serialization;
using Regen.Json;

namespace Regen;

/// <summary>
/// Has System.Text.Json write and read results, epochs and comparisons as <c>regen --format json</c> does, whatever the naming
/// policy. Those types name it themselves, so there is nothing to register. It uses no reflection.
/// </summary>
/// <remarks>It is public so that a source-generated <see cref="JsonSerializerContext"/> can make one.</remarks>
public sealed class ResultConverter : JsonConverterFactory
{
    private static readonly JsonConverter[] Converters =
    [
        new Converter<IntervalEstimate>("a result", EstimateJson.Write, EstimateJson.Read),
        new Converter<EpochEstimate>("an epoch", EpochJson.Write, EpochJson.Read),
        new Converter<Comparison>("a comparison", ComparisonJson.Write, ComparisonJson.Read),
    ];

    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) => For(typeToConvert) is not null;

    /// <inheritdoc/>
    public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options) => For(typeToConvert);

    private static JsonConverter? For(Type type) => Array.Find(Converters, converter => converter.Type == type);

    private sealed class Converter<T>(string what, Action<Utf8JsonWriter, T> write, Func<JsonFields, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonFields.Read(ref reader, what, read);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => write(writer, value);
    }
}
