using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Reads each framed record with the schema that it names, so that a schema may change from one record to the next.</summary>
internal sealed class RegistryRecordReader(ReadOptions options, SchemaCatalog schemas) : TextRecordReader(options)
{
    private readonly DecodedJson _json = new(options);

    public override void Read(ReadOnlySpan<byte> value, string topic, Headers? headers, ref RecordReading reading)
    {
        if (SchemaRegistryFrame.SchemaId(value) is { } id)
        {
            try
            {
                value = _json.Of(value[SchemaRegistryFrame.Size..], schemas.Get(id));
            }
            catch (InvalidDataException e)
            {
                RefuseWhole($"it names schema {id}, but {e.Message}", ref reading);
                return;
            }
        }

        base.Read(value, topic, headers, ref reading);
    }
}
