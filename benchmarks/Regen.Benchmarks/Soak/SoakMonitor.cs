using System.Diagnostics;

namespace Regen.Benchmarks;

/// <summary>A <c>regen</c> process whose heap is capped at 256 MB, and its resident memory over time. Its warnings pass through.</summary>
internal sealed class SoakMonitor(string name, string[] arguments) : IDisposable
{
    private const long Cap = 256_000_000;

    private readonly List<(double Progress, long Bytes)> _memory = [];
    private Process _process = Start(arguments);

    public string Name => name;

    /// <summary>How often it has ended without being killed.</summary>
    public int Crashes { get; private set; }

    public long PeakMegabytes { get; private set; }

    public long MedianMegabytes(double from, double to)
    {
        long[] bytes = [.. _memory.Where(each => each.Progress >= from && each.Progress < to).Select(each => each.Bytes).Order()];
        return bytes.Length == 0 ? 0 : bytes[bytes.Length / 2] / 1_000_000;
    }

    /// <summary>Notes its memory, or starts it again if it has ended.</summary>
    /// <param name="progress">The share of the run that has passed.</param>
    public void Look(double progress)
    {
        _process.Refresh();
        if (_process.HasExited)
        {
            Crashes++;
            Restart();
            return;
        }

        _memory.Add((progress, _process.WorkingSet64));
        PeakMegabytes = Math.Max(PeakMegabytes, _process.PeakWorkingSet64 / 1_000_000);
    }

    /// <summary>Kills it, with no chance to save, and starts it again.</summary>
    public void Restart()
    {
        Dispose();
        _process = Start(arguments);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static Process Start(string[] arguments)
    {
        var start = new ProcessStartInfo("regen", arguments) { RedirectStandardOutput = true };
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{Cap:X}";
        var process = Process.Start(start)!;
        _ = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        return process;
    }
}
