using System.Diagnostics;
using System.Globalization;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Benchmarks;

internal static class ProcessBenchmarks
{
    [Run("process", "Whole runs of the regen on PATH (needs mawk and GNU time, and writes 700 MB of temporary files)")]
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("regen-benchmark-");
        try
        {
            Measure(folder.FullName, Model.MM1().Values(10_000_000, 1));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Measure(string folder, double[] waits)
    {
        string Write(string name, int rows, Func<int, string> row)
        {
            string path = Path.Combine(folder, name);
            File.WriteAllLines(path, Enumerable.Range(0, rows).Select(row).Prepend("id,value"));
            return path;
        }

        string Short(int rows) => Write($"short-{rows}", rows, i => $"{i},{waits[i]:F3}");
        string[] Keyed(int keys) => [Write($"keys-{keys}", keys * 1000, i => $"k{i % keys},{waits[(i % keys * 1000) + (i / keys)]:F3}"), "--key", "id"];
        string rounded = Short(waits.Length), exact = Write("exact", waits.Length, i => $"{i},{waits[i]:R}"), small = Short(1000);
        string[] sum = ["mawk", "-F,", "{ s += $2 } END { print s }"], analyze = ["regen", "analyze"];
        (string Name, string[] Command, int? Against)[] cases =
        [
            ("`mawk`, 10^7 rows of 3 decimals", [.. sum, rounded], null),
            ("`regen analyze`, the same", [.. analyze, rounded], 0),
            ("`mawk`, 10^7 rows of 17 digits", [.. sum, exact], null),
            ("`regen analyze`, the same", [.. analyze, exact], 2),
            ("1,000 rows", [.. analyze, small], null),
            ("10^6 rows", [.. analyze, Short(1_000_000)], null),
            ("10^7 rows", [.. analyze, rounded], 5),
            ("1,000 keys of 1,000 rows", [.. analyze, .. Keyed(1000)], null),
            ("10,000 keys of 1,000 rows", [.. analyze, .. Keyed(10_000)], 7),
            ("99,999 replicates", [.. analyze, small, "--replicates", "99999"], null),
            ("999,999 replicates", [.. analyze, small, "--replicates", "999999"], 9),
        ];
        var megabytes = new double[cases.Length];
        double[] seconds = Timing.Medians(7, [.. cases.Select((one, i) => (Action)(() => megabytes[i] = PeakMegabytes(one.Command)))]);
        Table.Header("Run", "Seconds", "× the row above", "Peak MB");
        foreach ((int i, var one) in cases.Index())
        {
            Table.Row(one.Name, $"{seconds[i]:F2}", one.Against is { } other ? $"{seconds[i] / seconds[other]:F2}" : "", $"{megabytes[i]:F0}");
        }
    }

    private static double PeakMegabytes(string[] command)
    {
        using Process run = Process.Start(new ProcessStartInfo("time", ["-f", "%M", .. command]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        run.StandardOutput.ReadToEnd();
        string said = run.StandardError.ReadToEnd().TrimEnd();
        run.WaitForExit();
        return run.ExitCode == 0 ? double.Parse(said.Split('\n')[^1], CultureInfo.InvariantCulture) / 1024 : throw new InvalidOperationException(said);
    }
}
