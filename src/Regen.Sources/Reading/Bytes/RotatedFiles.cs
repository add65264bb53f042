using System.Globalization;
using System.Text.RegularExpressions;

namespace Regen.Connectors;

/// <summary>The files that rotation has left beside a followed one, such as <c>app.log.1</c> and <c>app-2025-03-01.log.gz</c>.</summary>
internal sealed partial class RotatedFiles
{
    private const int MostFiles = 100;

    private readonly string _stem;
    private readonly string _extension;

    public RotatedFiles(string path)
    {
        var ours = new FileInfo(path);
        (_stem, _extension) = (Path.GetFileNameWithoutExtension(ours.Name), ours.Extension);
        try
        {
            var files = ours.Directory!
                .EnumerateFiles(_stem + "*", new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint })
                .Where(file => file.Name != ours.Name && !IsBeingCompressed(file))
                .OrderByDescending(file => file.LastWriteTimeUtc)
                .ThenBy(Generation)
                .ThenByDescending(file => file.Name, StringComparer.Ordinal);
            NewestFirst = [.. files.Take(MostFiles)];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            NewestFirst = [];
        }
    }

    /// <summary>Every file whose name starts like ours, by its last write. Only its content shows whether it once was ours.</summary>
    public List<FileInfo> NewestFirst { get; }

    public static bool IsReadable(FileInfo file) => !IsCompressed(file) || file.Extension == ".gz";

    public bool HasSameFiles(RotatedFiles other) =>
        NewestFirst.Select(Stamp).SequenceEqual(other.NewestFirst.Select(Stamp));

    /// <summary>The files that had our name after this one did, oldest first.</summary>
    public List<FileInfo> After(FileInfo known) =>
        [.. NewestFirst.TakeWhile(file => file != known).Where(file => IsOfSameSeries(file, known)).Reverse()];

    /// <summary>The names that the numbering of logrotate puts after this file, and that <see cref="After"/> does not give.</summary>
    public IEnumerable<string> MissingAfter(FileInfo known)
    {
        var found = After(known).ConvertAll(Generation);

        // Some loggers count upwards instead. A late write can make the known file look newer than it is, but not the others.
        int[] others = [.. NewestFirst.Where(file => file != known).Select(Generation).OfType<int>()];
        var countsUpwards = others is [var newest, .., var oldest] && newest > oldest;
        return Generation(known) is not { } generation || countsUpwards || found.Exists(other => other > generation)
            ? []
            : Enumerable.Range(1, Math.Max(0, generation - 1))
                .Where(each => !found.Contains(each))
                .Select(each => $"{_stem}{_extension}.{each}");
    }

    private static (string Name, DateTime Written) Stamp(FileInfo file) => (file.Name, file.LastWriteTimeUtc);

    private static bool IsCompressed(FileInfo file) => file.Extension is ".gz" or ".zst" or ".xz" or ".bz2" or ".zip";

    // The plain file is then still there, and whole.
    private static bool IsBeingCompressed(FileInfo file) => IsCompressed(file) && File.Exists(Path.ChangeExtension(file.FullName, null));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private bool IsOfSameSeries(FileInfo file, FileInfo known) =>
        Generation(file) is not null || Digits().Replace(Suffix(file), "0") == Digits().Replace(Suffix(known), "0");

    private string Suffix(FileInfo file) => (IsCompressed(file) ? Path.GetFileNameWithoutExtension(file.Name) : file.Name)[_stem.Length..];

    /// <summary>The 2 of <c>app.log.2</c>; null for any other kind of name.</summary>
    private int? Generation(FileInfo file) =>
        Suffix(file) is var suffix && suffix.StartsWith(_extension + ".", StringComparison.Ordinal)
        && suffix[(_extension.Length + 1)..] is { Length: <= 3 } digits
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;
}
