using System.Net;
using Confluent.Kafka;
using Confluent.SchemaRegistry;

namespace Regen.Connectors.Kafka;

/// <summary>Fetches schemas with Confluent's client. Nothing else names its types, so it is loaded only once a record needs it.</summary>
internal sealed class RegistryClient : IDisposable
{
    private const int SchemaNotFound = 40403;
    private const int MostReferences = 200;

    private readonly CachedSchemaRegistryClient _client;
    private readonly IReadOnlySet<string> _wanted;

    /// <exception cref="KafkaException">The client refuses its settings.</exception>
    public RegistryClient(KafkaClients clients, IReadOnlySet<string> wanted)
    {
        _wanted = wanted;
        try
        {
            _client = new CachedSchemaRegistryClient(clients.Profiles.Registry.ForClient());
        }
        catch (Exception e)
        {
            throw KafkaClients.Failure(
                ErrorCode.Local_InvalidArg, $"The Schema Registry client refuses its settings: {clients.Hide(e.Message).TrimEnd('.')}.");
        }
    }

    /// <summary>Whether a deserializer failed for want of an answer from a registry, which says nothing about the record.</summary>
    public static bool IsOutage(Exception? failure) => failure switch
    {
        null => false,
        SchemaRegistryException refusal => refusal is not { Status: HttpStatusCode.NotFound, ErrorCode: SchemaNotFound },
        HttpRequestException or TaskCanceledException => true,
        _ => IsOutage(failure.InnerException),
    };

    /// <summary>Throws unless the registry gives a definite answer.</summary>
    public async Task<IRecordSchema> Fetch(int id)
    {
        Schema schema;
        try
        {
            schema = await _client.GetSchemaAsync(id).ConfigureAwait(false);
        }
        catch (SchemaRegistryException e) when (!IsOutage(e))
        {
            return new UnusableSchema("the registry has no such schema");
        }

        List<(string Name, string Text)> files = [];
        await AddReferences(schema, files, []).ConfigureAwait(false);
        files.Add(("schema", schema.SchemaString ?? throw new InvalidDataException("its reply holds no schema")));
        try
        {
            return schema.SchemaType switch
            {
                SchemaType.Avro => new AvroSchema(files.Select(file => file.Text)),
                SchemaType.Protobuf => new ProtobufSchema(new ProtobufTypes(files, _wanted)),
                _ => new JsonSchema(),
            };
        }
        catch (Exception e)
        {
            // The parsers throw many kinds, and asking again would not help.
            return new UnusableSchema($"that schema cannot be understood ({Excerpt.Of(e.Message)})");
        }
    }

    public void Dispose() => _client.Dispose();

    private async Task AddReferences(Schema schema, List<(string, string)> files, HashSet<(string, int)> met)
    {
        foreach (var reference in schema.References ?? [])
        {
            if (met.Count < MostReferences && met.Add((reference.Subject, reference.Version)))
            {
                var other = await _client.GetRegisteredSchemaAsync(reference.Subject, reference.Version, ignoreDeletedSchemas: false)
                    .ConfigureAwait(false);
                await AddReferences(other.Schema, files, met).ConfigureAwait(false);
                files.Add((reference.Name, other.SchemaString));
            }
        }
    }
}
