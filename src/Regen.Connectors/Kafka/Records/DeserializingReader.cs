using System.Text;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Reads records with a library user's deserializer. Whatever their code throws makes that record unreadable.</summary>
internal sealed class DeserializingReader<T>(IDeserializer<T> deserializer, Func<T, Observation> observe, Func<T, string?>? key, bool needsItems)
    : RecordReader
{
    public override bool UsesMessageKey => key is null;

    public override void Read(ReadOnlySpan<byte> value, string topic, Headers? headers, ref RecordReading reading)
    {
        T item;
        try
        {
            item = deserializer.Deserialize(value, isNull: false, new SerializationContext(MessageComponentType.Value, topic, headers));
        }
        catch (Exception e)
        {
            var frame = SchemaRegistryFrame.SchemaId(value) is { } id ? $" (it looks like a Schema Registry frame, of schema {id})" : "";
            reading.Refuse($"the deserializer refused it{frame}: {e.Message.TrimEnd('.')}");
            return;
        }

        try
        {
            reading.Key = key?.Invoke(item) is { } name ? Encoding.UTF8.GetBytes(name) : [];
            reading.HasKey = key is not null;
            var observation = observe(item);
            reading.Observation = needsItems && observation.Item is null ? observation with { Item = item } : observation;
        }
        catch (Exception e)
        {
            reading.Refuse($"reading its value or key threw {e.GetType().Name}: {e.Message.TrimEnd('.')}");
        }
    }
}
