namespace Regen.Cli.Web.Report;

/// <summary>Where the report goes. It is checked before the input is read, and not touched until the run has succeeded.</summary>
internal sealed class ReportFile
{
    private const string Start = "<!doctype html>";

    /// <exception cref="RunException">The file cannot be written, or holds something that should not be lost.</exception>
    public ReportFile(string path)
    {
        Name = path;
        Attempt(() =>
        {
            if (Directory.Exists(path))
            {
                throw new IOException("it is a folder. Give the name of a file, such as report.html.");
            }

            var isNew = !File.Exists(path);
            if (!isNew && new FileInfo(path).Length > 0 && !IsPage(path))
            {
                throw new IOException("that would overwrite a file which is not a web page. Give another name, such as report.html.");
            }

            File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, options: isNew
                ? FileOptions.DeleteOnClose
                : FileOptions.None).Dispose();
        });
    }

    public string Name { get; }

    public void Write(string html) => Attempt(() => File.WriteAllText(Name, html));

    private static bool IsPage(string path)
    {
        using var reader = new StreamReader(path);
        var head = new char[Start.Length];
        reader.ReadBlock(head);
        return Start.Equals(new string(head), StringComparison.OrdinalIgnoreCase) || Path.GetExtension(path)
            .ToUpperInvariant() is ".HTML" or ".HTM";
    }

    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RunException(
                $"Cannot write the report '{Name}': {(e is DirectoryNotFoundException ? "its folder does not exist." : e.Message)}", e);
        }
    }
}
