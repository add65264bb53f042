using System.Diagnostics;
using System.Globalization;
using DuckDB.NET.Data;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Benchmarks;

internal static class ProcessBenchmarks
{
    private const int Requests = 3_000_000;
    private const int Waits = 10_000_000;
    private const int Rounds = 5;

    [Run("process", "Whole runs of the regen on PATH, beside mawk and DuckDB (needs mawk and GNU time, and 800 MB of temporary files)")]
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("regen-benchmark-");
        try
        {
            Measure(Jobs(folder.FullName));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Job[] Jobs(string folder)
    {
        double[] waits = Model.MM1().Values(Waits, 1);
        string Write(string name, string? header, IEnumerable<string> rows)
        {
            File.WriteAllLines(Path.Combine(folder, name), header is null ? rows : rows.Prepend(header));
            return Path.Combine(folder, name);
        }

        Job Column(string name, int rows, bool hasRival)
        {
            string file = Write($"waits-{rows}.csv", "id,value", waits.Take(rows).Select((wait, i) => $"{i},{wait:F3}"));
            return new(name, ["regen", "analyze", file], hasRival ? ["mawk", "-F,", "{ s += $2 } END { print s }", file] : null);
        }

        Job Keyed(string name, string file, params string[] flags) => new(
            name,
            ["regen", "analyze", file, "--value", "ms", "--key", "route", .. flags],
            file.EndsWith(".csv", StringComparison.Ordinal)
                ? ["mawk", "-F,", "NR > 1 { s[$2] += $4; n[$2]++ } END { for (k in s) print k, s[k] / n[k] }", file]
                : null,
            $"SELECT route, avg(ms) FROM '{file}' GROUP BY route");

        string Csv(int routes, int rows) => Write($"requests-{routes}-{rows}.csv", "time,route,status,ms", Log(waits, routes).Take(rows)
            .Select(row => $"{row.Time},{row.Route},{row.Status},{row.Ms:F3}"));

        string[] rules = ["--errors", "status>=500", "--alert", "p95>1s", "--alert", "errors>10%", "--alert", "silent"];
        string few = Csv(50, Requests);
        string json = Write("requests.jsonl", null, Log(waits, 50)
            .Select(row => $$"""{"time":"{{row.Time}}","route":"{{row.Route}}","status":{{row.Status}},"ms":{{row.Ms:F3}}}"""));
        return
        [
            Keyed("Requests, 50 keys", few),
            Keyed("The same with `--window 1h`", few, "--window", "1h") with { Query = null },
            Keyed("The same with `--stat mean,p95`", few, "--stat", "mean,p95") with { Query = null },
            Keyed("That with `--errors` and three rules", few, ["--stat", "mean,p95", .. rules]) with { Query = null },
            Keyed("Requests, 5,000 keys", Csv(5000, Requests)),
            Keyed("Requests as JSON lines, 50 keys", json),
            Keyed("A tenth of the requests, 50 keys", Csv(50, Requests / 10)) with { Mawk = null, Query = null },
            Column("Two columns, 10^7 rows", Waits, hasRival: true),
            Column("Two columns, 1,000 rows", 1000, hasRival: false),
            new("`regen --version`", ["regen", "--version"]),
        ];
    }

    /// <summary>A hundred requests a second. Each route is a queue of its own, and a request takes its wait and its service.</summary>
    private static IEnumerable<(string Time, string Route, int Status, double Ms)> Log(double[] waits, int routes)
    {
        var (random, taken, start) = (new Random(1), new int[routes], new DateTime(2025, 3, 14));
        for (int i = 0; i < Requests; i++)
        {
            int route = random.Next(routes);
            double wait = waits[(route * (Waits / routes)) + taken[route]++];
            double ms = 10 * (wait - Math.Log(1 - random.NextDouble()));
            string time = $"{start.AddMilliseconds(10.0 * i):yyyy-MM-ddTHH:mm:ss.fff}Z";
            yield return (time, $"/api/r{route}", random.Next(50) == 0 ? 500 : 200, ms);
        }
    }

    private static void Measure(Job[] jobs)
    {
        Table.Header("Input", "Seconds", "Peak MB", "× `mawk`", "× DuckDB");
        foreach (Job job in jobs)
        {
            double megabytes = 0;
            double[] seconds = Timing.Medians(
                Rounds,
                () => megabytes = PeakMegabytes(job.Regen),
                () => _ = job.Mawk is null ? 0 : PeakMegabytes(job.Mawk),
                () => Ask(job.Query));
            string Ratio(object? rival, int turn) => rival is null ? "" : $"{seconds[0] / seconds[turn]:F2}";
            Table.Row(job.Name, $"{seconds[0]:F3}", $"{megabytes:F0}", Ratio(job.Mawk, 1), Ratio(job.Query, 2));
        }
    }

    /// <summary>Asks a new database in this process, so DuckDB is not charged for starting one.</summary>
    private static void Ask(string? query)
    {
        if (query is null)
        {
            return;
        }

        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = query;
        using DuckDBDataReader rows = command.ExecuteReader();
        while (rows.Read())
        {
        }
    }

    private static double PeakMegabytes(string[] command)
    {
        var start = new ProcessStartInfo("time", ["-f", "%M", .. command]) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process run = Process.Start(start)!;
        run.StandardOutput.ReadToEnd();
        string said = run.StandardError.ReadToEnd().TrimEnd();
        run.WaitForExit();
        return run.ExitCode == 0
            ? double.Parse(said.Split('\n')[^1], CultureInfo.InvariantCulture) / 1024
            : throw new InvalidOperationException(said);
    }

    private sealed record Job(string Name, string[] Regen, string[]? Mawk = null, string? Query = null);
}
