using System.Diagnostics;
using System.Globalization;
using Regen.Measuring;

namespace Regen.Benchmarks;

/// <summary>
/// Runs two monitors of one made-up system, whose keys come and go: one scrapes it, and one follows its log. Their receiver fails
/// for a while every few minutes. Both are killed five times in the first half, and memory is judged on the second.
/// </summary>
internal static class SoakBenchmark
{
    private const int Kills = 5;

    // No incident starts and the receiver does not fail in this last part, so that every event has time to arrive.
    private static readonly TimeSpan Ending = TimeSpan.FromMinutes(2);

    [Run("soak", "The regen on PATH under a cap of 256 MB, with kills and a failing receiver (an hour, or REGEN_SOAK_MINUTES)")]
    public static void Run()
    {
        var length = TimeSpan.FromMinutes(
            double.Parse(Environment.GetEnvironmentVariable("REGEN_SOAK_MINUTES") ?? "60", CultureInfo.InvariantCulture));
        ArgumentOutOfRangeException.ThrowIfLessThan(length, Ending * 2);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("regen-soak-");
        try
        {
            Run(length, folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Run(TimeSpan length, string folder)
    {
        using var system = new SoakSystem(Path.Combine(folder, "waits.jsonl"));
        using var server = new SoakServer(system);
        SoakMonitor Watch(string name, params string[] input) => new(name, [
            "watch", .. input, "--alert", $"mean{{queue~^{SoakSystem.Steady}}}>100 for 5s", "--clear-after", "5s", "--stat", "mean,p95",
            "--window", "1m", "--every", "10s", "--idle-after", "20s", "--expire-after", "30s",
            "--notify", $"{server.Url}{name}", "--checkpoint", Path.Combine(folder, $"{name}.state")]);
        using SoakMonitor scraper =
            Watch("scrape", "--scrape", $"{server.Url}metrics", "--metric", "wait", "--poll", "1s", "--key", "queue");
        using SoakMonitor follower = Watch("follow", system.LogPath, "--follow", "--value", "wait", "--key", "queue", "--time", "time");
        SoakMonitor[] monitors = [scraper, follower];

        var clock = Stopwatch.StartNew();
        for (var (second, kills) = (0, 0); clock.Elapsed < length; second++)
        {
            bool isEnding = clock.Elapsed > length - Ending;
            system.Advance(second, mayStartIncident: !isEnding);
            server.RefusesEvents = !isEnding && second % 200 >= 150;
            if (kills < Kills && clock.Elapsed > length / 2 * (kills + 1) / (Kills + 1))
            {
                Console.Error.WriteLine($"Kill {++kills} at {DateTimeOffset.UtcNow:u}.");
                Array.ForEach(monitors, monitor => monitor.Restart());
            }

            Array.ForEach(monitors, monitor => monitor.Look(clock.Elapsed / length));
            Thread.Sleep((int)Math.Max(0, ((second + 1) * 1000L) - clock.ElapsedMilliseconds));
        }

        Console.WriteLine($"{clock.Elapsed.TotalMinutes:F0} minutes, {system.KeysSoFar:N0} keys, {server.Refused:N0} refused requests.\n");
        Table.Header(
            "Input", "MB, third quarter", "MB, last quarter", "MB, peak", "Crashes", "Incidents", "Lost", "Never cleared", "Extra pages");
        Array.ForEach(monitors, monitor => Report(monitor, system.Incidents, server.EventsOf(monitor.Name)));
    }

    private static void Report(SoakMonitor monitor, List<SoakIncident> incidents, SoakEvent[] events)
    {
        // An event may come twice, but only under one id.
        SoakEvent[] fired = [.. events.Where(each => each.Kind == "fired").DistinctBy(each => each.Id)];
        HashSet<string> cleared = [.. events.Where(each => each.Kind == "cleared").Select(each => each.Id)];
        List<SoakIncident> lost = incidents.FindAll(incident => !fired.Any(incident.Explains));
        lost.ForEach(incident => Console.Error.WriteLine($"{monitor.Name}: no page for {incident.Queue} at {incident.Start:u}."));
        int told = incidents.Count - lost.Count;
        long[] figures =
        [
            monitor.MedianMegabytes(0.5, 0.75), monitor.MedianMegabytes(0.75, 1), monitor.PeakMegabytes, monitor.Crashes,
            incidents.Count, lost.Count, fired.Count(each => !cleared.Contains(each.Id)), fired.Length - told,
        ];
        Table.Row([monitor.Name, .. figures.Select(figure => $"{figure:N0}")]);
    }
}
