using System.Text;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Reads records with a library user's deserializer. Whatever their code throws makes that record unreadable.</summary>
internal sealed class DeserializingReader<T>(
    IDeserializer<T> deserializer, Func<T, Observation> observe, Func<T, string?>? key, RunContext run)
    : RecordReader
{
    private readonly bool _needsItems = run.Monitor.Estimator.NeedsItems;

    public override bool UsesMessageKey => key is null;

    public override void Read(ReadOnlySpan<byte> value, string topic, Headers? headers, ref RecordReading reading)
    {
        T item;
        try
        {
            item = Deserialize(value, new SerializationContext(MessageComponentType.Value, topic, headers));
        }
        catch (Exception e) when (e is not OperationCanceledException || !run.Stop.IsCancellationRequested)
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
            reading.Observation = _needsItems && observation.Item is null ? observation with { Item = item } : observation;
        }
        catch (Exception e)
        {
            reading.Refuse($"reading its value or key threw {e.GetType().Name}: {e.Message.TrimEnd('.')}");
        }
    }

    // A record that was skipped while a registry was down would be lost.
    private T Deserialize(ReadOnlySpan<byte> value, SerializationContext context)
    {
        for (Backoff? backoff = null; ; (backoff ??= new Backoff()).Wait(run.Stop))
        {
            try
            {
                return deserializer.Deserialize(value, isNull: false, context);
            }
            catch (Exception e) when (RegistryClient.IsOutage(e))
            {
                run.Log.WarnSometimes("registry", () =>
                    $"The deserializer got no answer ({e.Message.TrimEnd('.')}). Reading is paused until it does.");
            }
        }
    }
}
