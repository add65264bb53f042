namespace Regen.Connectors.Kafka;

/// <summary>The schema with which some records were written.</summary>
internal interface IRecordSchema
{
    /// <summary>Writes the record that follows a frame as one JSON object.</summary>
    /// <exception cref="InvalidDataException">It cannot be read; the message says why.</exception>
    void Decode(ReadOnlySpan<byte> payload, DecodedJson json);
}

/// <summary>A JSON Schema, whose records are JSON already.</summary>
internal sealed class JsonSchema : IRecordSchema
{
    public void Decode(ReadOnlySpan<byte> payload, DecodedJson json) =>
        json.Writer.WriteRawValue(payload.IsEmpty ? throw new InvalidDataException("it is empty") : payload, skipInputValidation: true);
}

/// <summary>An id, or a reference of its schema, that the registry does not know at present.</summary>
internal sealed class UnknownSchema(string problem) : UnusableSchema(problem);

/// <summary>A schema with which no record can be read.</summary>
internal class UnusableSchema(string problem) : IRecordSchema
{
    public void Decode(ReadOnlySpan<byte> payload, DecodedJson json) => throw new InvalidDataException(problem);
}
