using System.Diagnostics;

namespace Regen.Cli.Tests.Web;

/// <summary>Programs that some tests need, and that a machine with only the .NET SDK does not have.</summary>
internal static class Installed
{
    /// <summary>The path of the first of the programs that is on PATH. Skips the test if none is.</summary>
    public static string Program(params string[] names)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Append("/usr/sbin");
        var found = names.SelectMany(
            name => folders.Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"This test needs {string.Join(" or ", names)} on PATH.");
        return found;
    }

    /// <summary>Runs promtool, and fails the test unless it is content. Returns what it said.</summary>
    public static async Task<string> Promtool(string[] arguments, string input = "")
    {
        var start = new ProcessStartInfo(Program("promtool"), arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        var said = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.StandardInput.BaseStream.WriteAsync(System.Text.Encoding.UTF8.GetBytes(input));
        process.StandardInput.Close();
        await process.WaitForExitAsync().WaitAsync(Wait.Patience);
        var text = string.Concat(await said);
        Assert.True(process.ExitCode == 0, text);
        return text;
    }
}
