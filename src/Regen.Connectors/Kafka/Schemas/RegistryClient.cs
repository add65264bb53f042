using System.Net;
using System.Reflection;
using Confluent.Kafka;
using Confluent.SchemaRegistry;

namespace Regen.Connectors.Kafka;

/// <summary>Fetches schemas with Confluent's client. Nothing else names its types, so it is loaded only once a record needs it.</summary>
internal sealed class RegistryClient : IDisposable
{
    private const int SubjectNotFound = 40401;
    private const int VersionNotFound = 40402;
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
        SchemaRegistryException refusal =>
            refusal is not { Status: HttpStatusCode.NotFound, ErrorCode: SubjectNotFound or VersionNotFound or SchemaNotFound },
        HttpRequestException or TaskCanceledException => true,
        _ => IsOutage(failure.InnerException),
    };

    /// <summary>Throws unless the registry gives a definite answer.</summary>
    public async Task<IRecordSchema> Fetch(string topic, int id)
    {
        // Given a subject, the registry searches all its contexts. That of the topic is right for all but some naming strategies.
        var schema = await Found(() => _client.GetSchemaBySubjectAndIdAsync($"{topic}-value", id)).ConfigureAwait(false)
            ?? await Found(() => _client.GetSchemaAsync(id)).ConfigureAwait(false);
        if (schema is null)
        {
            return new UnknownSchema("the registry has no such schema");
        }

        List<(string Name, string Text)> files = [];
        if (await AddReferences(schema, files, []).ConfigureAwait(false) is { } absent)
        {
            return new UnknownSchema($"the registry lacks version {absent.Version} of {Excerpt.Of(absent.Subject)}, which it refers to");
        }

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

    private static async Task<T?> Found<T>(Func<Task<T>> request)
        where T : class
    {
        try
        {
            return await request().ConfigureAwait(false);
        }
        catch (SchemaRegistryException e) when (!IsOutage(e))
        {
            return null;
        }
    }

    // The client takes ignoreDeletedSchemas, but does not pass it on to the service inside it, which alone has its credentials.
    private Task<RegisteredSchema> EvenIfDeleted(SchemaReference reference) =>
        typeof(CachedSchemaRegistryClient).GetField("restService", BindingFlags.NonPublic | BindingFlags.Instance)?.GetValue(_client)
            is RestService service
            ? service.GetSchemaAsync(reference.Subject, reference.Version, ignoreDeletedSchemas: false)
            : _client.GetRegisteredSchemaAsync(reference.Subject, reference.Version, ignoreDeletedSchemas: false);

    /// <summary>Adds what a schema refers to, deepest first. Returns a reference that the registry lacks, if there is one.</summary>
    private async Task<SchemaReference?> AddReferences(Schema schema, List<(string, string)> files, HashSet<(string, int)> met)
    {
        bool IsNew(SchemaReference reference) => met.Count < MostReferences && met.Add((reference.Subject, reference.Version));
        foreach (var reference in (schema.References ?? []).Where(IsNew))
        {
            var other = await Found(() => EvenIfDeleted(reference)).ConfigureAwait(false);
            if ((other is null ? reference : await AddReferences(other.Schema, files, met).ConfigureAwait(false)) is { } absent)
            {
                return absent;
            }

            files.Add((reference.Name, other!.SchemaString));
        }

        return null;
    }
}
