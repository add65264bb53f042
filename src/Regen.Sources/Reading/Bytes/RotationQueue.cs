namespace Regen.Connectors;

/// <summary>
/// The rotated files that are still to be read, at most 100, and last the one that had the name when they were found.
/// All are held open, since another rotation may rename them.
/// </summary>
internal sealed class RotationQueue : IDisposable
{
    private const int MostNamed = 3;
    private const int MostTries = 5;

    private readonly Queue<(FileStream? File, string? RotatedName)> _files = [];
    private string? _lastWarning;

    /// <summary>Whether a rotated file is next, and not the one that has the name.</summary>
    public bool HasRotated => _files.TryPeek(out var next) && next.RotatedName is not null;

    /// <summary>Finds a file among the rotated ones, and queues those that came after it. It warns of any that it cannot.</summary>
    /// <returns>The file, and whether all that follows it can be read; null if it is not there.</returns>
    public (FileStream Known, bool IsWhole)? LineUp(string path, Func<FileStream, bool> isKnown, Action<string> warn)
    {
        for (var tries = 1; ; tries++)
        {
            var rotated = new RotatedFiles(path);
            var found = Find(rotated, isKnown);
            var missed = found is null ? [] : QueueAfter(found.Value.Info, rotated, path);

            // A rotation in the meantime has given the names to other files.
            if (tries < MostTries && !rotated.HasSameFiles(new RotatedFiles(path)))
            {
                found?.File.Dispose();
                continue;
            }

            if (found is not var (info, file))
            {
                return null;
            }

            var names = string.Join(", ", missed.Take(MostNamed).Select(Excerpt.Of)) + (missed.Count > MostNamed ? " and more" : "");
            var warning = $"Any rows of {names} were missed: "
                + $"rotated after {Excerpt.Of(info.Name)}, but gone, unreadable or dated before it.";
            if (missed.Count > 0 && Interlocked.Exchange(ref _lastWarning, warning) != warning)
            {
                warn(warning);
            }

            return (file, missed.Count == 0);
        }
    }

    /// <summary>The next file, and its name if it is a rotated one. With no file, whichever has the name is next.</summary>
    public (FileStream? File, string? RotatedName) Next() => _files.TryDequeue(out var next) ? next : default;

    public void Dispose() => Clear();

    /// <summary>Null for a file that is gone, or is not ours to read.</summary>
    private static FileStream? TryOpen(string path)
    {
        try
        {
            return InputSource.OpenFile(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static (FileInfo Info, FileStream File)? Find(RotatedFiles rotated, Func<FileStream, bool> isKnown)
    {
        foreach (var info in rotated.NewestFirst.Where(info => info.Length > 0))
        {
            var file = TryOpen(info.FullName);
            if (file is not null && isKnown(file))
            {
                return (info, file);
            }

            file?.Dispose();
        }

        return null;
    }

    /// <returns>The names of the files that should follow, and cannot.</returns>
    private List<string> QueueAfter(FileInfo known, RotatedFiles rotated, string path)
    {
        Clear();
        var missed = rotated.MissingAfter(known).ToList();
        foreach (var later in rotated.After(known).Where(later => later.Length > 0))
        {
            if (RotatedFiles.IsReadable(later) && TryOpen(later.FullName) is { } file)
            {
                _files.Enqueue((file, later.Name));
            }
            else
            {
                missed.Add(later.Name);
            }
        }

        _files.Enqueue((TryOpen(path), null));
        return missed;
    }

    private void Clear()
    {
        while (_files.TryDequeue(out var waiting))
        {
            waiting.File?.Dispose();
        }
    }
}
