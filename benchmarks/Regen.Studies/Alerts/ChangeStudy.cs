using Regen.Measuring;

namespace Regen.Studies;

/// <summary>
/// How soon a change is found and its alert fires, and how often one is found where there is none. All with the default options.
/// </summary>
internal static class ChangeStudy
{
    private const int Runs = 100;
    private const int Patience = 60_000;
    private const int SteadyLength = 200_000;

    // The share of steady runs in which the rolling threshold may fire: the most that is allowed of the detector.
    private const double RivalFalseAlarms = 0.03;

    private static readonly int[] RivalWindows = [100, 1_000];

    [Run("delays", "Changes: the delay in finding one and in firing an alert, beside a rolling threshold")]
    public static void Delays()
    {
        Console.WriteLine($"Observations from the change; medians of {Runs} runs, with the 90th percentile:\n");
        Table.Header(["Change", "Found", "Placed within", .. RivalWindows.Select(window => $"Mean of {window:N0}"), "Rule", "Fires"]);
        foreach (Incident incident in Incident.All)
        {
            var runs = Repeat(Runs, seed => incident.Run(seed, Patience, new()));
            Table.Row(
                [incident.Name, Spread(runs.Select(run => run.Found)), Quantile(
                    runs.Select(run => run.Placed is { } placed ? Math.Abs(placed) : run.Placed), 0.5),
                .. Rival(incident), $"`{incident.Rule}`", Spread(runs.Select(run => run.Fired))]);
        }

        Console.WriteLine("\nThe same, until the rule fires, in a window:\n");
        Window?[] windows = [null, Window.OfCount(100), Window.OfCount(500), Window.OfCount(10_000)];
        Table.Header(["Change", .. windows.Select(window => window?.ToString() ?? "None")]);
        foreach (Incident incident in (Incident[])[Incident.Outage, Incident.Lag, Incident.Doubling, Incident.Overload])
        {
            Table.Row(
                [incident.Name, .. windows.Select(
                    window => Quantile(Repeat(Runs, seed => incident.Run(seed, 5_000, new() { Window = window }).Fired), 0.5))]);
        }
    }

    [Run("recoveries", "Changes: the delay in clearing an alert")]
    public static void Recoveries()
    {
        Console.WriteLine($"Observations from the end of an incident, in those of {Runs} runs in which it fired; median and slowest:\n");
        Table.Header("Incident", "Rule", "Lasting 200", "1,000", "10,000");
        foreach ((double factor, string rule) in ((double, string)[])[(17, "mean>500"), (2, "mean>150")])
        {
            Table.Row([$"Latency × {factor}", $"`{rule}`",
                .. ((int[])[200, 1_000, 10_000]).Select(lasting => Incident.Clearing(factor, lasting, rule, Runs, new()).ToList())
                    .Select(delays => $"{Quantile(delays, 0.5)} ({Quantile(delays, 1)}), {delays.Count} runs")]);
        }
    }

    [Run("false-changes", "Changes: the share of steady runs that show one")]
    public static void FalseChanges()
    {
        Table.Header("Series", "200,000 values, 400 runs", "10^7 values, 40 runs");
        foreach (Coverage.Series series in Coverage.Series.All.DistinctBy(series => series.Name))
        {
            Table.Row(series.Name, Share(series, SteadyLength, 400), Share(series, 10_000_000, 40));
        }

        static string Share(Coverage.Series series, int length, int runs) => $"{100.0 * Repeat(runs, seed =>
        {
            var estimator = new RegenerativeEstimator(new() { Cut = series.Cut });
            estimator.Add(series.Values(length, seed));
            return estimator.Estimate().Epoch > 1;
        }).Count(changed => changed) / runs:0.0}%";
    }

    /// <summary>The delays of rolling means, each with a threshold tuned on steady runs of the very same model.</summary>
    private static IEnumerable<string> Rival(Incident incident)
    {
        double[][] highest = Repeat(Runs, seed => incident.Path(SteadyLength, SteadyLength, Runs + seed) is var path
            ? Array.ConvertAll(RivalWindows, window => Rolling(path, window).Max())
            : []);
        double[][] paths = Repeat(Runs, seed => incident.Path(incident.At + Patience, incident.At, seed));
        return RivalWindows.Select((window, index) =>
        {
            double threshold = highest.Select(run => run[index]).OrderDescending().ElementAt((int)(RivalFalseAlarms * Runs));
            return Quantile(paths.Select(path => Array.FindIndex(Rolling(path, window), incident.At, mean => mean > threshold))
                .Select(at => at < 0 ? null : (long?)(at + 1 - incident.At)), 0.5);
        });
    }

    private static double[] Rolling(double[] path, int window)
    {
        var means = new double[path.Length];
        double sum = 0;
        for (int i = 0; i < path.Length; i++)
        {
            sum += path[i] - (i >= window ? path[i - window] : 0);
            means[i] = sum / window;
        }

        return means;
    }

    private static T[] Repeat<T>(int runs, Func<int, T> run) => [.. ParallelEnumerable.Range(1, runs).Select(run)];

    private static string Spread(IEnumerable<long?> delays) => $"{Quantile(delays, 0.5)} ({Quantile(delays, 0.9)})";

    /// <summary>A run in which it never happened counts as the slowest.</summary>
    private static string Quantile(IEnumerable<long?> delays, double share)
    {
        long?[] sorted = [.. delays.OrderBy(delay => delay ?? long.MaxValue)];
        return sorted[(int)Math.Ceiling(share * sorted.Length) - 1]?.ToString("N0", null) ?? "never";
    }
}
