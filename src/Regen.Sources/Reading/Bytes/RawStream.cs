namespace Regen.Connectors;

/// <summary>The bytes of a file or pipe as they stand, counted.</summary>
internal class RawStream(Stream inner) : ForwardStream
{
    private long _count;

    /// <summary>Bytes passed so far. Any thread may read it.</summary>
    public long Count => Volatile.Read(ref _count);

    /// <summary>Whether the input can be read again, which a pipe cannot.</summary>
    public bool IsFile { get; } = inner.CanSeek;

    /// <summary>Whether a wait means that the writer has paused, and not just that a disk is slow.</summary>
    public virtual bool MayPause => !IsFile;

    /// <summary>Whether the bytes ended because the file was emptied, so that a last line without an end is only part of one.</summary>
    public virtual bool WasTruncated => false;

    public override int Read(Span<byte> buffer)
    {
        var count = inner.Read(buffer);
        Volatile.Write(ref _count, _count + count);
        return count;
    }

    public virtual void Skip(long count)
    {
        inner.Seek(count, SeekOrigin.Current);
        Volatile.Write(ref _count, _count + count);
    }
}
