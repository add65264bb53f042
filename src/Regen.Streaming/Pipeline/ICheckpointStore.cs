namespace Regen.Streaming;

/// <summary>Somewhere to keep the latest checkpoint of an <see cref="IntervalPipeline"/>. Calls never overlap.</summary>
public interface ICheckpointStore
{
    /// <summary>The checkpoint last saved, or null if there is none.</summary>
    byte[]? Load();

    /// <summary>Replaces the checkpoint. If this is interrupted, <see cref="Load"/> must give the old one or the new one, whole.</summary>
    void Save(ReadOnlySpan<byte> checkpoint);

    /// <summary>
    /// As <see cref="Load"/>, as a stream that can seek, which the caller disposes. Implement this and <see cref="Write"/> too if a
    /// checkpoint may be too large to hold in memory.
    /// </summary>
    Stream? OpenRead() => Load() is { } saved ? new MemoryStream(saved, writable: false) : null;

    /// <summary>As <see cref="Save"/>, a part at a time.</summary>
    /// <param name="write">Writes the checkpoint to a stream. Call it once. If it throws, keep the old checkpoint.</param>
    void Write(Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        using var bytes = new MemoryStream();
        write(bytes);
        Save(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }
}
