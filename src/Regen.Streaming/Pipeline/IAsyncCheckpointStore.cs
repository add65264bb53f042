namespace Regen.Streaming;

/// <summary>
/// A checkpoint store whose client is asynchronous, such as a database or a blob. Implement the two methods here, and use it
/// wherever an <see cref="ICheckpointStore"/> is taken.
/// </summary>
/// <remarks>
/// Calls never overlap, and run on the thread pool. One thread waits for each, while observations go on being taken in.
/// A call's token is cancelled after five minutes, so that a store which hangs is tried again.
/// </remarks>
public interface IAsyncCheckpointStore : ICheckpointStore
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>The checkpoint last saved, or null if there is none.</summary>
    Task<byte[]?> LoadAsync(CancellationToken cancellationToken);

    /// <summary>Replaces the checkpoint. If this is interrupted, a load must give the old one or the new one, whole.</summary>
    Task SaveAsync(ReadOnlyMemory<byte> checkpoint, CancellationToken cancellationToken);

    /// <inheritdoc/>
    byte[]? ICheckpointStore.Load()
    {
        using var timeout = new CancellationTokenSource(Patience);
        return Task.Run(() => LoadAsync(timeout.Token)).GetAwaiter().GetResult();
    }

    /// <inheritdoc/>
    void ICheckpointStore.Save(ReadOnlySpan<byte> checkpoint)
    {
        byte[] bytes = checkpoint.ToArray();
        using var timeout = new CancellationTokenSource(Patience);
        Task.Run(() => SaveAsync(bytes, timeout.Token)).GetAwaiter().GetResult();
    }
}
