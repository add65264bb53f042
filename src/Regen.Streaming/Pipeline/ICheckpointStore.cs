namespace Regen.Streaming;

/// <summary>Somewhere to keep the latest checkpoint of an <see cref="IntervalPipeline"/>. Calls never overlap.</summary>
public interface ICheckpointStore
{
    /// <summary>The checkpoint last saved, or null if there is none.</summary>
    byte[]? Load();

    /// <summary>Replaces the checkpoint. If this is interrupted, <see cref="Load"/> must give the old one or the new one, whole.</summary>
    void Save(ReadOnlySpan<byte> checkpoint);
}
