namespace Regen.Connectors;

/// <summary>A named file or a caller's stream. It opens the text from its start or at a saved place, and again after a rotation.</summary>
internal sealed class InputSource : IDisposable
{
    private const int MostSiblings = 100;

    private readonly string? _path;
    private readonly ReadOptions _options;
    private readonly CancellationTokenSource _closing = new();
    private readonly long _streamStart;
    private Stream? _stream;
    private Task<FileStream>? _opening;
    private volatile RawStream? _raw;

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
            // A named pipe has no length, and opening one blocks until it has a writer. That waits for the first read, which can be cancelled.
            var info = new FileInfo(path);
            if (!info.Exists || (info.LinkTarget is null ? info : info.ResolveLinkTarget(returnFinalTarget: true)) is FileInfo { Exists: true, Length: > 0 })
            {
                _stream = OpenFile(path);
                Length = _stream.CanSeek ? _stream.Length : null;
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CannotOpen(e);
        }
    }

    public long? Length { get; }

    public long BytesRead => _raw?.Count ?? 0;

    /// <summary>Whether the input can be read again. Known once it is open.</summary>
    public bool IsFile => _raw is { IsFile: true };

    /// <summary>Whether another file follows when this one ends.</summary>
    public bool IsFollowed => _options.Follow && _path is not null && IsFile;

    public static FileStream OpenFile(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    public TextBuffer Open(CancellationToken cancellation)
    {
        var raw = Wrap(Stream(cancellation));
        return new TextBuffer(new DecodedStream(raw, _options.FindEncoding()), raw, _options.MaxLineBytes, default, TextIdentity.None);
    }

    /// <summary>Whether this is a file with the same text before a saved place.</summary>
    public bool Holds(Cursor at, TextIdentity identity, CancellationToken cancellation)
    {
        using var text = Stream(cancellation).CanSeek ? Verify(Wrap(_stream!), at, identity) : null;
        return text is not null;
    }

    /// <summary>Opens the text at a saved place; null if this is a pipe, or not the same text.</summary>
    public TextBuffer? OpenAt(Cursor at, TextIdentity identity, CancellationToken cancellation) =>
        Stream(cancellation).CanSeek ? TryAt(Wrap(_stream!), at, identity) : null;

    /// <summary>Opens at a saved place the file that a rotation has left beside ours, as log.1 beside log; null if there is none.</summary>
    public TextBuffer? OpenRotatedAt(Cursor at, TextIdentity identity)
    {
        var ours = new FileInfo(_path!);
        var siblings = ours.Directory!.EnumerateFiles(Path.GetFileNameWithoutExtension(ours.Name) + "*", new EnumerationOptions())
            .Where(file => file.Name != ours.Name && file.Length > 0 && file.LinkTarget is null)
            .OrderByDescending(file => file.LastWriteTimeUtc).Take(MostSiblings);
        foreach (var sibling in siblings)
        {
            FileStream? file = null;
            try
            {
                file = OpenFile(sibling.FullName);
                if (TryAt(new RawStream(file), at, identity) is { } text)
                {
                    _stream?.Dispose();
                    (_stream, file) = (file, null);
                    return text;
                }
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // Not ours to read, so not the file that we were reading.
            }
            finally
            {
                file?.Dispose();
            }
        }

        return null;
    }

    /// <summary>Opens whatever file now has the name.</summary>
    public TextBuffer Reopen(CancellationToken cancellation)
    {
        _stream?.Dispose();
        _stream = null;
        while (!File.Exists(_path))
        {
            cancellation.WaitHandle.WaitOne(50);
            cancellation.ThrowIfCancellationRequested();
        }

        return Open(cancellation);
    }

    /// <summary>Closes a file; a caller's stream stays open.</summary>
    public void Dispose()
    {
        // Cancelled and not disposed: the reading thread may still be waiting on it.
        _closing.Cancel();
        if (_path is not null)
        {
            _stream?.Dispose();
        }
    }

    private TextBuffer? TryAt(RawStream raw, Cursor at, TextIdentity identity) =>
        Verify(raw, at, identity) is { } text ? new TextBuffer(text, raw, _options.MaxLineBytes, at, identity) : null;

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

        return _raw = _options.Follow && _path is not null && stream.CanSeek ? new FollowedFile((FileStream)stream, _path, _closing.Token) : new RawStream(stream);
    }

    private Stream Stream(CancellationToken cancellation) => _stream ??= WaitForFile(cancellation);

    private FileStream WaitForFile(CancellationToken cancellation)
    {
        try
        {
            _opening ??= Task.Factory.StartNew(() => OpenFile(_path!), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            _opening.Wait(cancellation);
            var file = _opening.Result;
            _opening = null;
            return file;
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
