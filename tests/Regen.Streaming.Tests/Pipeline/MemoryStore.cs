namespace Regen.Streaming.Tests.Pipeline;

internal sealed class MemoryStore : ICheckpointStore
{
    public byte[]? Bytes { get; set; }

    public int Saves { get; private set; }

    public bool IsFull { get; set; }

    public byte[]? Load() => Bytes;

    public void Save(ReadOnlySpan<byte> checkpoint)
    {
        Bytes = IsFull ? throw new IOException("No space left.") : checkpoint.ToArray();
        Saves++;
    }
}
