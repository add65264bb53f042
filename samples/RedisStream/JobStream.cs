using System.Runtime.CompilerServices;
using Regen.Streaming;
using StackExchange.Redis;

namespace Regen.Samples.RedisStream;

/// <summary>A stream whose entries have the fields <c>queue</c> and <c>wait</c>. The position is the id of the last entry read.</summary>
internal sealed class JobStream(IDatabase redis, string name) : IObservationSource
{
    public async IAsyncEnumerable<SourceBatch> ReadAsync(string? position, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        while (true)
        {
            StreamEntry[] entries = await redis.StreamReadAsync(name, position ?? "0", count: 1000);
            if (entries.Length == 0)
            {
                await Task.Delay(100, cancellationToken);
                continue;
            }

            position = entries[^1].Id.ToString();
            yield return new SourceBatch([.. entries.Select(Observe)], position);
        }
    }

    // An entry with no number counts as skipped. Throwing here would stop the monitor at the same entry after every restart.
    private static (string Key, Observation Observation) Observe(StreamEntry entry)
    {
        double value = !entry["wait"].IsNullOrEmpty && entry["wait"].TryParse(out double wait) ? wait : double.NaN;
        return (entry["queue"].ToString(), new Observation(value));
    }
}
