using System.Collections.Concurrent;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// The schemas that a run's records name. A record is judged only once the registry has answered for it, however long that
/// takes: one that was skipped during an outage would be lost, and a replay would give other numbers. Thread-safe.
/// </summary>
/// <remarks>It holds 1,000 schemas, and when it is full, starts again.</remarks>
internal sealed class SchemaCatalog(KafkaClients clients, ReadOptions options, RunContext run) : IDisposable
{
    private const int MostSchemas = 1000;

    private readonly ConcurrentDictionary<int, Task<IRecordSchema>> _schemas = [];
    private readonly Lazy<RegistryClient> _client = new(() => new RegistryClient(clients, NamesIn(options)));
    private readonly CancellationTokenSource _ended = CancellationTokenSource.CreateLinkedTokenSource(run.Stop);

    /// <summary>Whether <see cref="Get"/> would return at once for this record, after a wait of at most the time given.</summary>
    public bool IsReadyFor(ReadOnlySpan<byte> value, TimeSpan wait) =>
        SchemaRegistryFrame.SchemaId(value) is not { } id
            || Request(id) is var request && (request.IsCompleted || Task.WaitAny([request], wait) == 0);

    /// <exception cref="OperationCanceledException">The run was stopped first.</exception>
    public IRecordSchema Get(int id) => Request(id).GetAwaiter().GetResult();

    public void Dispose()
    {
        _ended.Cancel();
        _ended.Dispose();
        if (_client.IsValueCreated)
        {
            _client.Value.Dispose();
        }
    }

    private static HashSet<string> NamesIn(ReadOptions options) =>
        new(TextRecordReader.PathsIn(options).SelectMany(path => path.Split('.', '[', ']')), StringComparer.OrdinalIgnoreCase);

    private Task<IRecordSchema> Request(int id)
    {
        if (_schemas.TryGetValue(id, out var request))
        {
            return request;
        }

        if (_schemas.Count >= MostSchemas)
        {
            _schemas.Clear();
        }

        return _schemas[id] = FetchUntilAnswered(_client.Value, id, _ended.Token);
    }

    private async Task<IRecordSchema> FetchUntilAnswered(RegistryClient client, int id, CancellationToken ended)
    {
        for (var backoff = new Backoff(); ; await Task.Delay(backoff.Next(), ended).ConfigureAwait(false))
        {
            try
            {
                var schema = await client.Fetch(id).WaitAsync(ended).ConfigureAwait(false);
                run.Health.Report(RunPart.Input, null);
                return schema;
            }
            catch (Exception e) when (!ended.IsCancellationRequested)
            {
                var problem = clients.Hide($"Cannot get schema {id} from {clients.Profiles.Registry.Url} ({e.Message.TrimEnd('.', ' ')}).");
                run.Health.Report(RunPart.Input, problem);
                clients.Log.WarnSometimes("registry", () => $"{problem} Reading is paused until it answers.");
            }
        }
    }
}
