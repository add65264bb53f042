namespace Regen.Connectors;

/// <summary>A named file or a caller's stream. It opens the text from its start or at a saved place, and again after a rotation.</summary>
internal sealed class InputSource : IDisposable
{
    private const int PollMilliseconds = 50;

    private readonly string? _path;
    private readonly ReadOptions _options;
    private readonly CancellationTokenSource _closing = new();
    private readonly long _streamStart;
    private readonly RotationQueue _rotations = new();
    private LateWrites? _lateWrites;
    private Stream? _stream;
    private Task<FileStream>? _opening;
    private volatile RawStream? _raw;
    private bool _isAbsent;

    // False while the stream is a rotated file, which ends like any other.
    private bool _isNamed = true;

    // The end of the latest text that can be told from others, and whether the stream carries on from it.
    private (Cursor At, TextIdentity Identity)? _lastKnown;
    private bool _isKnown;

    public InputSource(Stream stream, ReadOptions options)
    {
        (_stream, _options) = (stream, options);
        _streamStart = stream.CanSeek ? stream.Position : 0;
        Length = stream.CanSeek ? stream.Length - _streamStart : null;
    }

    public InputSource(string path, ReadOptions options)
    {
        (_path, _options) = (path, options);
        try
        {
            // A named pipe has no length, and opening one blocks until it has a writer.
            // That waits for the first read, which can be cancelled.
            var info = new FileInfo(path);
            var target = !info.Exists || info.LinkTarget is null ? info : info.ResolveLinkTarget(returnFinalTarget: true);
            if (!info.Exists || target is FileInfo { Exists: true, Length: > 0 })
            {
                _stream = OpenFile(path);
                Length = _stream.CanSeek ? _stream.Length : null;
            }
        }
        catch (Exception e) when (options.Follow && IsAbsence(e))
        {
            // The first read waits for it.
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CannotOpen(e);
        }
    }

    /// <summary>Is told of rotations and of what they cost, also from the thread that reads ahead.</summary>
    public Action<string> Warn { get; set; } = _ => { };

    /// <summary>Is told why nothing can be read for now, and then null. It may be called on any thread.</summary>
    public Action<string?> OnWaiting { get; set; } = _ => { };

    public long? Length { get; }

    public long BytesRead => _raw?.Count ?? 0;

    /// <summary>Whether the input can be read again. Known once it is open.</summary>
    public bool IsFile => _raw is { IsFile: true };

    /// <summary>Whether another file follows when this one ends.</summary>
    public bool IsFollowed => _options.Follow && _path is not null && IsFile;

    public static FileStream OpenFile(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    public TextBuffer Open(CancellationToken cancellation)
    {
        var raw = Wrap(Stream(cancellation));
        return new TextBuffer(new DecodedStream(raw, _options.FindEncoding()), raw, _options.MaxLineBytes, default, TextIdentity.None);
    }

    /// <summary>Whether this is a file with the same text before a saved place.</summary>
    public bool Holds(Cursor at, TextIdentity identity, CancellationToken cancellation) =>
        Stream(cancellation).CanSeek && IsAt(Wrap(_stream!), at, identity);

    /// <summary>Opens the text at a saved place; null if this is a pipe, or not the same text.</summary>
    public TextBuffer? OpenAt(Cursor at, TextIdentity identity, CancellationToken cancellation) =>
        Stream(cancellation).CanSeek ? TryAt(Wrap(_stream!), at, identity) : null;

    /// <summary>
    /// Opens at a saved place the file that a rotation has left beside ours, as log.1 beside log; null if there is none.
    /// Those that were rotated after it will follow.
    /// </summary>
    /// <param name="at">The place.</param>
    /// <param name="identity">The text before it.</param>
    /// <param name="missesRows">Whether a file in between cannot be read.</param>
    public TextBuffer? OpenRotatedAt(Cursor at, TextIdentity identity, out bool missesRows)
    {
        missesRows = false;
        if (_rotations.LineUp(_path!, file => IsAt(new RawStream(file), at, identity), Warn) is not var (known, isWhole))
        {
            return null;
        }

        _stream?.Dispose();
        (_stream, _isNamed, _lastKnown, _isKnown, missesRows) = (known, false, (at, identity), true, !isWhole);
        known.Position = 0;
        return TryAt(new RawStream(known), at, identity);
    }

    /// <summary>
    /// Opens what follows a text that has ended: the rest of its rotated copy, a later file, or the one that has the name.
    /// </summary>
    /// <param name="ended">The text, which is disposed.</param>
    /// <param name="hadRows">Whether it held a row, without which it cannot be told from other files.</param>
    /// <param name="followsGap">Whether rows were lost in between.</param>
    public TextBuffer OpenNext(TextBuffer ended, bool hadRows, out bool followsGap)
    {
        var (wasTruncated, wasNamed) = (ended.IsCutOff, _isNamed);
        if (!wasTruncated && _stream is not null)
        {
            (_lateWrites ??= new LateWrites(Warn, TimeProvider.System)).Watch((FileStream)_stream!);
            _stream = null;
        }

        followsGap = false;
        var wasKnown = hadRows || _isKnown;
        _lastKnown = wasKnown ? (ended.Place, ended.Identity) : _lastKnown;

        // Catching up takes time, in which there may be further rotations. Those of an empty file would leave no trace in it.
        var hasCaughtUp = !wasNamed && wasKnown && !_rotations.HasRotated;
        while (hasCaughtUp && new FileInfo(_path!) is { Exists: false } or { Length: 0, LinkTarget: null })
        {
            _lateWrites?.Check();
            Pause(File.Exists(_path), ended.Cancellation);
        }

        var next = (wasNamed || hasCaughtUp) && _lastKnown is var (at, identity) ? OpenRotatedAt(at, identity, out followsGap) : null;
        if (next is not null && wasTruncated && wasKnown)
        {
            Warn("The file was copied and truncated. Reading the rest of the copy first.");
        }
        else
        {
            next?.Dispose();
            var dropsLine = wasTruncated && !CellText.Trim(ended.Unread).IsEmpty;
            followsGap |= dropsLine;
            next = OpenWaiting(out var rotatedName, ended.Cancellation);
            Warn(rotatedName is not null ? $"Reading {Excerpt.Of(rotatedName)}, which was rotated before it could be read."
                : !wasTruncated ? "The file was replaced. Reading the new one from its start."
                : $"The file was truncated{(dropsLine ? ", and its half-written last line is dropped" : "")}. Reading it from its start.");
        }

        next.Cancellation = ended.Cancellation;
        ended.Dispose();
        return next;
    }

    /// <summary>Closes a file; a caller's stream stays open.</summary>
    public void Dispose()
    {
        // Cancelled and not disposed: the reading thread may still be waiting on it.
        _closing.Cancel();
        _lateWrites?.Dispose();
        _rotations.Dispose();
        if (_path is not null)
        {
            _stream?.Dispose();
        }
    }

    private static bool IsAbsence(Exception? error) => error is FileNotFoundException or DirectoryNotFoundException;

    private TextBuffer OpenWaiting(out string? rotatedName, CancellationToken cancellation)
    {
        _stream?.Dispose();
        (_stream, rotatedName) = _rotations.Next();
        (_isNamed, _isKnown) = (rotatedName is null, false);
        return Open(cancellation);
    }

    private TextBuffer? TryAt(RawStream raw, Cursor at, TextIdentity identity) =>
        Verify(raw, at, identity) is { } text ? new TextBuffer(text, raw, _options.MaxLineBytes, at, identity) : null;

    private bool IsAt(RawStream raw, Cursor at, TextIdentity identity)
    {
        using var text = Verify(raw, at, identity);
        return text is not null;
    }

    private DecodedStream? Verify(RawStream raw, Cursor at, TextIdentity identity)
    {
        var text = new DecodedStream(raw, _options.FindEncoding());
        (raw as FollowedFile)?.Waits = false;
        if (!identity.Matches(text, at.Offset))
        {
            text.Dispose();
            return null;
        }

        (raw as FollowedFile)?.Waits = true;
        return text;
    }

    private RawStream Wrap(Stream stream)
    {
        if (stream.CanSeek)
        {
            stream.Position = _streamStart;
        }

        return _raw = _options.Follow && _path is not null && _isNamed && stream.CanSeek
            ? new FollowedFile((FileStream)stream, _path, _closing.Token) { OnRead = () => _lateWrites?.Check(), OnPresence = NotePresence }
            : new RawStream(stream);
    }

    private void Pause(bool isThere, CancellationToken cancellation)
    {
        NotePresence(isThere);
        cancellation.WaitHandle.WaitOne(PollMilliseconds);
        cancellation.ThrowIfCancellationRequested();
    }

    private void NotePresence(bool isThere)
    {
        if (Interlocked.Exchange(ref _isAbsent, !isThere) == isThere)
        {
            OnWaiting(isThere ? null : $"There is no file '{_path}'. Waiting for it.");
        }
    }

    private Stream Stream(CancellationToken cancellation)
    {
        for (_stream ??= OpenNamed(cancellation); _stream is null; _stream = OpenNamed(cancellation))
        {
            Pause(isThere: false, cancellation);
        }

        NotePresence(isThere: true);
        return _stream;
    }

    /// <summary>Null if a file that is to be followed is not there.</summary>
    private FileStream? OpenNamed(CancellationToken cancellation)
    {
        if (_options.Follow && !Path.Exists(_path))
        {
            return null;
        }

        try
        {
            _opening ??= Task.Factory.StartNew(
                () => OpenFile(_path!), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            _opening.Wait(cancellation);
            var file = _opening.Result;
            _opening = null;
            return file;
        }
        catch (AggregateException e) when (_options.Follow && IsAbsence(e.InnerException))
        {
            _opening = null;
            return null;
        }
        catch (AggregateException e)
        {
            throw CannotOpen(e.InnerException!);
        }
    }

    private InputException CannotOpen(Exception cause)
    {
        var reason = cause switch
        {
            FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file.",
            _ when Directory.Exists(_path) => "it is a folder.",
            UnauthorizedAccessException => "permission is denied.",
            _ => cause.Message,
        };
        return new InputException($"Cannot read '{_path}': {reason}", cause);
    }
}
