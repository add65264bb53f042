using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Regen.Cli.Tests;

/// <summary>The real tool in a process of its own, for tests about signals, pipes and dying. Disposing kills it.</summary>
internal sealed class RegenProcess : IDisposable
{
    private readonly Process _process;
    private readonly List<string> _output = [];
    private readonly List<string> _error = [];
    private readonly Thread[] _readers;

    /// <param name="arguments">The command line, without <c>regen</c>.</param>
    /// <param name="environment">Variables to add.</param>
    /// <param name="closeOutputAfter">Closes the output pipe after this many lines, as <c>head</c> does.</param>
    /// <param name="readsOutput">False leaves the output pipe open and unread.</param>
    /// <param name="assembly">Another program to run, such as a sample.</param>
    public RegenProcess(
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string> environment = null,
        int closeOutputAfter = int.MaxValue,
        bool readsOutput = true,
        string assembly = null)
    {
        var start = new ProcessStartInfo(Host, [assembly ?? Assembly, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _readers = [Collect(_process.StandardError, _error, int.MaxValue)];
        if (readsOutput)
        {
            _readers = [.. _readers, Collect(_process.StandardOutput, _output, closeOutputAfter)];
        }
    }

    public static string Host => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static string Assembly => Path.Combine(AppContext.BaseDirectory, "regen.dll");

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>The tool's standard input. Close it to end the input.</summary>
    public StreamWriter Input => _process.StandardInput;

    /// <summary>The whole lines of standard output so far.</summary>
    public string[] Lines => Snapshot(_output);

    /// <summary>Standard output so far, as JSON results.</summary>
    public JsonElement[] Results => [.. Lines.Select(line => JsonElement.Parse(line))];

    /// <summary>Standard error so far.</summary>
    public string Error => string.Join('\n', Snapshot(_error));

    public static RegenProcess Start(params string[] arguments) => new(arguments);

    /// <summary>Waits for a condition. Fails, with what the tool said, if the tool ends first or takes far too long.</summary>
    public void WaitUntil(Func<bool> condition, TimeSpan? patience = null)
    {
        Wait.Until(() => HasExited || condition(), () => Error, patience);
        if (HasExited)
        {
            var code = WaitForExit();
            Assert.True(condition(), $"regen exited with {code} first. It said:\n{Error}");
        }
    }

    /// <summary>Waits for the end of the process and of its output, and returns the exit code.</summary>
    public int WaitForExit()
    {
        Assert.True(_process.WaitForExit(Wait.Patience), $"regen did not exit. It said:\n{Error}");
        Array.ForEach(_readers, reader => reader.Join());
        return _process.ExitCode;
    }

    /// <summary>Sends a signal by name, such as TERM. Skips the test on Windows, which has none.</summary>
    public void Signal(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        using var kill = Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", name, Id.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }

    /// <summary>Ends the process at once, as <c>kill -9</c> does.</summary>
    public void Kill()
    {
        _process.Kill();
        WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static string[] Snapshot(List<string> lines)
    {
        lock (lines)
        {
            return [.. lines];
        }
    }

    // Not ReadLine, which would pass off the half line of a killed process as a whole one.
    private static Thread Collect(StreamReader reader, List<string> lines, int limit)
    {
        var thread = new Thread(() =>
        {
            var line = new StringBuilder();
            while (lines.Count < limit && reader.Read() is >= 0 and var next)
            {
                if (next != '\n')
                {
                    line.Append((char)next);
                    continue;
                }

                lock (lines)
                {
                    lines.Add(line.ToString());
                }

                line.Clear();
            }

            reader.Dispose();
        })
        { IsBackground = true };
        thread.Start();
        return thread;
    }
}
