namespace Regen.Connectors;

/// <summary>
/// The rotated files that are still to be read, at most 100, and last the one that had the name when they were found.
/// All are held open, since another rotation may rename them.
/// </summary>
internal sealed class RotationQueue : IDisposable
{
    private const int MostNamed = 3;

    private readonly Queue<(FileStream? File, string? RotatedName)> _files = [];

    /// <summary>Null for a file that is gone, or is not ours to read.</summary>
    public static FileStream? TryOpen(string path)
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

    /// <summary>Opens the files that came after a rotated one. Returns false, and warns, if that was not all of them.</summary>
    public bool LineUp(RotatedFiles rotated, FileInfo after, string path, Action<string> warn)
    {
        var missed = rotated.MissingAfter(after).ToList();
        foreach (var later in rotated.After(after).Where(later => later.Length > 0))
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
        if (missed.Count > 0)
        {
            var names = string.Join(", ", missed.Take(MostNamed).Select(Excerpt.Of)) + (missed.Count > MostNamed ? " and more" : "");
            warn($"Any rows of {names} were missed: rotated after {Excerpt.Of(after.Name)}, but gone, unreadable or dated before it.");
        }

        return missed.Count == 0;
    }

    /// <summary>The next file, and its name if it is a rotated one. With no file, whichever has the name is next.</summary>
    public (FileStream? File, string? RotatedName) Next() => _files.TryDequeue(out var next) ? next : default;

    public void Dispose()
    {
        while (_files.TryDequeue(out var waiting))
        {
            waiting.File?.Dispose();
        }
    }
}
