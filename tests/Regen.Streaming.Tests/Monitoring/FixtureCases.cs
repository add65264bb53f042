using System.Globalization;

namespace Regen.Streaming.Tests.Monitoring;

/// <summary>The options and observations behind the checkpoints in Fixtures. A case that has been released must never change.</summary>
internal static class FixtureCases
{
    /// <summary>Each checkpoint is saved after so many steps, and carries on to <see cref="All"/>.</summary>
    public const int Saved = 2_600;

    public const int All = 4_000;

    public static MonitorOptions OptionsOf(string name) => name switch
    {
        "atom" => Steady(new() { Cut = Cut.At(0), Statistics = Parse("mean,variance,p95,above:3,gini,per-cycle"), MaxBlocks = 64 }),
        "learned" => Steady(new() { Window = Window.OfDuration(TimeSpan.FromHours(1)), Weight = Weight.Time, MaxBlocks = 64 }),
        "retained" =>
            Steady(new() { Cut = Cut.At(0), Statistics = Parse("mean,correlation:2"), Window = Window.OfCount(500), Replicates = 99 }),
        "packed" => Steady(new()),
        _ => Incident(name),
    };

    public static void Feed(string name, SeriesSet set, int from, int to)
    {
        if (name is "atom" or "learned" or "retained" or "packed")
        {
            FeedSteady(set, from, to);
        }
        else
        {
            FeedIncident(set, from, to);
        }
    }

    /// <summary>
    /// A line for each result, with what any release should agree on. Statuses and alerts are left out, since they improve.
    /// </summary>
    public static IEnumerable<string> Describe(string when, IEnumerable<IntervalEstimate> results) => results.Select(r => string.Create(
        CultureInfo.InvariantCulture,
        $"{when} {r.Series} {r.Statistic} seen={r.Seen} observations={r.Observations} blocks={r.Blocks} skipped={r.Skipped} unit={r.Unit} "
        + $"time={r.Time?.ToUnixTimeSeconds()} mean={r.SampleMean} estimate={r.Estimate} lower={r.Lower} upper={r.Upper}{Story(r)}"));

    private static string Story(IntervalEstimate r) => r.Labels.Count == 0 ? "" : string.Create(
        CultureInfo.InvariantCulture,
        $" side={r.Labels["version"]} warmup={r.Warmup} future={r.FutureTimestamps} overall={r.Overall} change={r.Comparison?.Change} "
        + $"epochs={string.Join(',', r.Epochs.Select(epoch => epoch.From))}");

    private static MonitorOptions Steady(EstimatorOptions estimator) =>
        new() { Estimator = estimator, Refresh = Refresh.EveryObservations(1_000), Alerts = [AlertRule.Parse("mean>0.1")], MaxSeries = 3 };

    private static MonitorOptions Incident(string name) => new()
    {
        Estimator = new()
        {
            Statistics = Parse("mean,variance,p95,above:12"),
            Window = name == "epochs" ? Window.OfDuration(TimeSpan.FromHours(1)) : null,
            Warmup = name == "epochs" ? Warmup.OfCount(100) : Warmup.Auto,
            Scope = Scope.All,
            MaxBlocks = 32,
            Replicates = 99,
        },
        By = name == "canary" ? new("version", "v1") : null,
        Alerts = [AlertRule.Parse("change")],
        Precision = Tolerance.OfShare(1e-6),
        Refresh = Refresh.AtEnd,
    };

    /// <summary>Saved after an outage, while a further change is suspected and a timestamp is in doubt.</summary>
    private static void FeedIncident(SeriesSet set, int from, int to)
    {
        ulong state = 1;
        for (int i = 0; i < 2 * to; i++)
        {
            state = (state * 6364136223846793005) + 1442695040888963407;
            (int step, string side) = (i / 2, i % 2 == 0 ? "v1" : "v2");
            double level = side == "v1" ? 10 : step is >= 1_500 and < 2_000 ? 100 : step >= Saved - 40 ? 12 : 10;
            if (step >= from)
            {
                DateTimeOffset time = DateTimeOffset.UnixEpoch.AddSeconds(step == Saved - 1 ? 1e9 : step);
                set.Get($"version={side}", new Dictionary<string, string> { ["version"] = side })!
                    .Add(new Observation(level + ((state >> 44) / 262144.0)) { Time = time });
            }
        }
    }

    /// <summary>A queue, a series with no atom, one too young to have its cut, and one past the cap; all in exact arithmetic.</summary>
    private static void FeedSteady(SeriesSet set, int from, int to)
    {
        (ulong state, double wait, double level) = (1, 0, 0);
        for (int i = 0; i < to; i++)
        {
            state = (state * 6364136223846793005) + 1442695040888963407;
            double noise = (state >> 44) / 1048576.0;
            (wait, level) = (Math.Max(0, wait + (8 * noise) - 5), (level / 2) + noise);
            if (i >= from)
            {
                DateTimeOffset time = DateTimeOffset.UnixEpoch.AddSeconds((2 * i) + (i % 2));
                set.Get("queue")!.Add(new Observation(wait) { Time = time });
                set.Get("level")!.Add(new Observation(level) { Time = time });
                set.Get("young")!.Add(new Observation(i % 20 == 0 ? wait : double.NaN) { Time = time });
                set.Get("refused");
            }
        }
    }

    private static Statistic[] Parse(string list) => [.. list.Split(',').Select(Statistic.Parse)];
}
