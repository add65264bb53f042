using System.Collections.Concurrent;
using System.Diagnostics;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// The schemas that a run's records name. A record is judged only once the registry has answered for it, however long that
/// takes: one that was skipped during an outage would be lost, and a replay would give other numbers. Thread-safe.
/// </summary>
/// <remarks>
/// It holds 1,000 schemas, and when it is full, starts again. Each topic has its own, since a registry with several contexts may
/// use one id in each. A registry's "no such schema" is believed only for a second, since a replica may be behind.
/// </remarks>
internal sealed class SchemaCatalog(KafkaClients clients, ReadOptions options, RunContext run) : IDisposable
{
    private const int MostSchemas = 1000;

    private static readonly TimeSpan UnknownIsKeptFor = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WaitForUnknown = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan BetweenWaitsForUnknown = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<(string Topic, int Id), Task<(IRecordSchema Schema, long At)>> _schemas = [];
    private readonly Lazy<RegistryClient> _client = new(() => new RegistryClient(clients, NamesIn(options)));
    private readonly CancellationTokenSource _ended = CancellationTokenSource.CreateLinkedTokenSource(run.Stop);
    private long _waitedInVainAt;

    /// <summary>Whether <see cref="Get"/> would return at once for this record, after a wait of at most the time given.</summary>
    public bool IsReadyFor(string topic, ReadOnlySpan<byte> value, TimeSpan wait)
    {
        if (SchemaRegistryFrame.SchemaId(value) is not { } id)
        {
            return true;
        }

        var request = Request(topic, id);
        if (request is { IsCompletedSuccessfully: true, Result: (UnknownSchema, var at) }
            && Stopwatch.GetElapsedTime(at) > UnknownIsKeptFor)
        {
            _schemas.TryRemove((topic, id), out _);
            request = Request(topic, id);
        }

        return request.IsCompleted || Task.WaitAny([request], wait) == 0;
    }

    /// <exception cref="OperationCanceledException">The run was stopped first.</exception>
    public IRecordSchema Get(string topic, int id) => Request(topic, id).GetAwaiter().GetResult().Schema;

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

    private Task<(IRecordSchema Schema, long At)> Request(string topic, int id)
    {
        if (_schemas.TryGetValue((topic, id), out var request))
        {
            return request;
        }

        if (_schemas.Count >= MostSchemas)
        {
            _schemas.Clear();
        }

        return _schemas[(topic, id)] = FetchUntilAnswered(_client.Value, topic, id, _ended.Token);
    }

    private async Task<(IRecordSchema, long)> FetchUntilAnswered(RegistryClient client, string topic, int id, CancellationToken ended)
    {
        // Damaged records may name many ids, and must not each hold up reading.
        var startedAt = Stopwatch.GetTimestamp();
        var last = Volatile.Read(ref _waitedInVainAt);
        var mayWait = last == 0 || Stopwatch.GetElapsedTime(last) > BetweenWaitsForUnknown;
        for (var backoff = new Backoff(); ; await Task.Delay(backoff.Next(), ended).ConfigureAwait(false))
        {
            try
            {
                var schema = await client.Fetch(topic, id).WaitAsync(ended).ConfigureAwait(false);
                run.Health.Report(RunPart.Input, null);
                if (schema is UnknownSchema && mayWait)
                {
                    if (Stopwatch.GetElapsedTime(startedAt) < WaitForUnknown)
                    {
                        continue;
                    }

                    Volatile.Write(ref _waitedInVainAt, Stopwatch.GetTimestamp());
                }

                return (schema, Stopwatch.GetTimestamp());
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
