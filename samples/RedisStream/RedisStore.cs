using Regen.Streaming;
using StackExchange.Redis;

namespace Regen.Samples.RedisStream;

/// <summary>Keeps the checkpoint under one key. Redis replaces a value in one step, so the key always holds a whole checkpoint.</summary>
internal sealed class RedisStore(IDatabase redis, string key) : IAsyncCheckpointStore
{
    public async Task<byte[]?> LoadAsync(CancellationToken cancellationToken) => await redis.StringGetAsync(key);

    public Task SaveAsync(ReadOnlyMemory<byte> checkpoint, CancellationToken cancellationToken) => redis.StringSetAsync(key, checkpoint);
}
