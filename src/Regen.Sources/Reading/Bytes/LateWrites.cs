namespace Regen.Connectors;

/// <summary>
/// Notices what is still written to a rotated file after reading has moved on. Such rows have no place in the order of the
/// new file's, so they are reported and not read. It holds the last such file open for ten minutes after it last grew. Thread-safe.
/// </summary>
internal sealed class LateWrites(Action<string> warn, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan Watched = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan BetweenWarnings = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private FileStream? _file;
    private long _readUpTo;
    private long _reported;
    private long _since;

    /// <summary>Takes over a file that has been read to where it stands, and lets go of the one before.</summary>
    public void Watch(FileStream? file)
    {
        lock (_gate)
        {
            Report();
            _file?.Dispose();
            (_file, _readUpTo, _reported, _since) = (file, file?.Position ?? 0, 0, clock.GetTimestamp());
        }
    }

    public void Check()
    {
        lock (_gate)
        {
            if (_reported == 0 || clock.GetElapsedTime(_since) >= BetweenWarnings)
            {
                Report();
            }

            if (_file is not null && clock.GetElapsedTime(_since) >= Watched)
            {
                Watch(null);
            }
        }
    }

    public void Dispose() => Watch(null);

    private void Report()
    {
        if (_file is not null && RandomAccess.GetLength(_file.SafeFileHandle) - _readUpTo is var missed && missed > _reported)
        {
            (_reported, _since) = (missed, clock.GetTimestamp());
            warn($"{Excerpt.Count(missed)} bytes were written late to the rotated file, after the new one had data, and were missed. "
                + "Have every writer reopen the file when it is rotated.");
        }
    }
}
