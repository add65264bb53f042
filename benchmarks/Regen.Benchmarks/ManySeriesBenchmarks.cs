using System.Diagnostics;
using Regen.Connectors;
using Regen.Measuring;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Benchmarks;

internal static class ManySeriesBenchmarks
{
    private static readonly MonitorOptions AtAnAtom = new() { Estimator = new() { Cut = Cut.At(0) } };
    private static readonly double[] Waits = Model.MM1(0.8).Values(1_000_000, seed: 1);

    [Run("many-series", "A timed refresh of 10,000 series, copies included")]
    public static void RefreshAll()
    {
        int published = 0;
        var set = new SeriesSet(new MonitorOptions(), TimeProvider.System, _ => published++);
        Fill(set, series: 10_000, each: 10_000);
        var gate = new Lock();

        double seconds = Timing.Medians(5, () =>
        {
            published = 0;
            Fill(set, series: 10_000, each: 1);
            set.Refresh(gate);
        })[0];

        Table.Header("Series refreshed", "Cores", "Seconds");
        Table.Row($"{published:N0}", $"{Environment.ProcessorCount}", $"{seconds:0.00}");
    }

    [Run("resident", "100,000 series, each a mean at an atom with a full store (run it alone)")]
    public static void Resident()
    {
        var set = new SeriesSet(AtAnAtom with { Estimator = AtAnAtom.Estimator with { Replicates = 99 } }, TimeProvider.System, _ => { });
        Fill(set, series: 100_000, each: 3_000);

        // Single values too, since a series buffers those.
        double[] singles = Waits[..200];
        foreach (Series series in set.All)
        {
            Array.ForEach(singles, series.Add);
        }

        set.Refresh(new Lock());

        using var process = Process.GetCurrentProcess();
        Table.Header("Series", "Live heap, MB", "Peak resident, MB");
        Table.Row($"{set.Count:N0}", $"{GC.GetTotalMemory(forceFullCollection: true) / 1e6:0}", $"{process.PeakWorkingSet64 / 1e6:0}");
        GC.KeepAlive(set);
    }

    [Run("checkpoint", "Saving 100,000 series of 300 values while more values come (run it alone)")]
    public static async Task Checkpoint()
    {
        var set = new SeriesSet(new MonitorOptions(), TimeProvider.System, _ => { });
        Fill(set, series: 100_000, each: 3);
        double fewValues = GC.GetTotalMemory(forceFullCollection: true) / 1e5;
        Fill(set, series: 100_000, each: 297);
        Series[] all = [.. set.All];
        (double steady, double longestPause) = (Environment.WorkingSet / 1e6, 0);

        string path = Path.GetTempFileName();
        using var file = new CheckpointFile(path);
        var gate = new Lock();
        long started = Stopwatch.GetTimestamp(), latest = started;
        SetSnapshot snapshot = set.Snapshot([]);
        Task saving = Task.Run(() => file.Write(stream => snapshot.WriteTo(stream, gate)));
        for (var random = new Random(1); !saving.IsCompleted; await Task.Delay(1))
        {
            lock (gate)
            {
                Array.ForEach(random.GetItems(all, 200), series => series.Add(1));
            }

            (longestPause, latest) = (Math.Max(longestPause, Stopwatch.GetElapsedTime(latest).TotalSeconds), Stopwatch.GetTimestamp());
        }

        await saving;
        using var process = Process.GetCurrentProcess();
        Table.Header("Bytes a series of 3 values", "Steady MB", "Peak MB", "File MB", "Seconds to save", "Longest pause, s");
        Table.Row(
            $"{fewValues:0}", $"{steady:0}", $"{process.PeakWorkingSet64 / 1e6:0}", $"{new FileInfo(path).Length / 1e6:0}",
            $"{Stopwatch.GetElapsedTime(started).TotalSeconds:0.0}", $"{longestPause:0.00}");
        File.Delete(path);
    }

    [Run("churn", "Memory over 10^8 observations through the pipeline, with keys that come and go and nobody reading")]
    public static async Task Churn()
    {
        const int EachKey = 2_500;
        var options = new MonitorOptions
        {
            Estimator = new() { Replicates = 99 },
            Refresh = Refresh.Every(TimeSpan.FromMilliseconds(50)),
            ExpireAfter = TimeSpan.FromMilliseconds(100),
            MaxSeries = 2_000,
        };
        await using var pipeline = new IntervalPipeline(options);
        Table.Header("Observations", "Keys so far", "Observations refused", "Live heap, MB");
        for (int key = 1; key <= 100_000_000 / EachKey; key++)
        {
            await pipeline.WriteAsync($"key-{key}", Waits.AsMemory(key * 37 % (Waits.Length - EachKey), EachKey));
            if (key % 100 == 0)
            {
                // At most 5,000 new keys a second, so that the live ones fit under the cap on any machine.
                await Task.Delay(20);
            }

            if (key % 4_000 == 0)
            {
                Table.Row(
                    $"{key * EachKey:N0}",
                    $"{key:N0}",
                    $"{pipeline.Refused:N0}",
                    $"{GC.GetTotalMemory(forceFullCollection: true) / 1e6:0.0}");
            }
        }
    }

    private static void Fill(SeriesSet set, int series, int each)
    {
        for (int i = 0; i < series; i++)
        {
            set.Get($"series-{i}")!.Add(Waits.AsSpan(i * 7 % (Waits.Length - each), each));
        }
    }
}
