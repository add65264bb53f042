namespace Regen.Connectors.Kafka;

/// <summary>Reads each framed record with the schema that it names, so that a schema may change from one record to the next.</summary>
internal sealed class RegistryRecordReader(ReadOptions options, SchemaCatalog schemas, string topic) : TextRecordReader(options)
{
    private readonly DecodedJson _json = new(options);

    protected override string? Decode(scoped ref ReadOnlySpan<byte> value)
    {
        if (SchemaRegistryFrame.SchemaId(value) is not { } id)
        {
            return base.Decode(ref value);
        }

        try
        {
            value = _json.Of(value[SchemaRegistryFrame.Size..], schemas.Get(topic, id));
            return null;
        }
        catch (InvalidDataException e)
        {
            return $"it names schema {id}, but {e.Message}";
        }
    }
}
