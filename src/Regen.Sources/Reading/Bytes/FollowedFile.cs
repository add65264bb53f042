namespace Regen.Connectors;

/// <summary>A file that is still being written. It ends only when it is truncated, or when another file takes its name.</summary>
internal sealed class FollowedFile(FileStream file, string path, CancellationToken closing) : RawStream(file)
{
    private const int PollMilliseconds = 50;
    private const int PollsBeforeMissing = 100;

    /// <summary>The bytes just before the position, to notice a file that was emptied and has grown past it again.</summary>
    private readonly byte[] _tail = new byte[256];
    private int _tailLength;
    private long _pollsWithoutFile;
    private volatile bool _caughtUp;
    private volatile bool _truncated;

    /// <summary>False while a saved position is checked, when a short file must end like any other.</summary>
    public bool Waits { get; set; } = true;

    /// <summary>Called before each look at the file, on the thread that reads.</summary>
    public required Action OnRead { get; init; }

    /// <summary>
    /// Is told, while there is nothing to read, whether any file has the name. A moment between two files does not count.
    /// </summary>
    public required Action<bool> OnPresence { get; init; }

    public override bool MayPause => _caughtUp;

    public override bool WasTruncated => _truncated;

    public override int Read(Span<byte> buffer)
    {
        for (var replaced = false; !_truncated;)
        {
            OnRead();
            var start = file.Position;
            var count = base.Read(buffer);
            _truncated = !TailStands(start);
            if (!_truncated && (count > 0 || replaced || !Waits))
            {
                Remember(buffer[..count]);
                _pollsWithoutFile = 0;
                return count;
            }

            // Once the new file has data its writer has moved on; one more read drains the old one.
            _caughtUp = true;
            replaced = IsReplaced();
            _pollsWithoutFile = File.Exists(path) ? 0 : _pollsWithoutFile + 1;
            OnPresence(_pollsWithoutFile < PollsBeforeMissing);
            if (!replaced && !_truncated)
            {
                closing.WaitHandle.WaitOne(PollMilliseconds);
                closing.ThrowIfCancellationRequested();
            }
        }

        return 0;
    }

    public override void Skip(long count)
    {
        base.Skip(count);
        _tailLength = 0;
    }

    private bool TailStands(long end)
    {
        Span<byte> now = stackalloc byte[_tailLength];
        return RandomAccess.Read(file.SafeFileHandle, now, end - _tailLength) == _tailLength
            && now.SequenceEqual(_tail.AsSpan(0, _tailLength));
    }

    private void Remember(ReadOnlySpan<byte> read)
    {
        read = read[Math.Max(0, read.Length - _tail.Length)..];
        var kept = Math.Min(_tailLength, _tail.Length - read.Length);
        _tail.AsSpan(_tailLength - kept, kept).CopyTo(_tail);
        read.CopyTo(_tail.AsSpan(kept));
        _tailLength = kept + read.Length;
    }

    /// <summary>
    /// Whether the path now names another file, with data in it. .NET gives no file identifier, so the two are told
    /// apart by size and time of last write, taken while ours stood still.
    /// </summary>
    private bool IsReplaced()
    {
        static (long Length, DateTime Written) Look(FileStream stream) =>
            (RandomAccess.GetLength(stream.SafeFileHandle), File.GetLastWriteTimeUtc(stream.SafeFileHandle));

        try
        {
            using var named = InputSource.OpenFile(path);
            var ours = Look(file);
            var theirs = Look(named);
            return theirs.Length > 0 && theirs != ours && ours == Look(file) && theirs == Look(named);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;   // Between the rename and the new file.
        }
    }
}
