using Regen.Models;
using Regen.Streaming;

namespace Regen.Studies;

/// <summary>A seeded series that changes at a known place, and a rule that should then fire. The tests compile this file too.</summary>
/// <param name="Name">For a table.</param>
/// <param name="At">The observations before the change.</param>
/// <param name="Rule">The alert rule.</param>
/// <param name="Path">From a length, the place of the change and a seed.</param>
internal sealed record Incident(string Name, int At, string Rule, Func<int, int, int, double[]> Path)
{
    public static Incident Outage { get; } = Slower("Latency × 17, after 2,000", 17, "mean>500") with { At = 2_000 };

    public static Incident Lag { get; } = new(
        "A lag of 0 to 20 grows by 1,000 a poll, after 3,600", 3_600, "mean>1000", (length, at, seed) =>
        [.. Normal(length, seed).Select((x, i) => i < at ? Math.Clamp(Math.Round(10 + (5 * x)), 0, 20) : 1000.0 * (i + 1 - at))]);

    public static Incident Doubling { get; } = Slower("Latency × 2", 2, "mean>150");

    public static Incident Tail { get; } = new("4% of latencies × 8", 20_000, "p99>300", (length, at, seed) =>
        [.. Latencies(length, seed).Zip(Normal(length, -seed))
            .Select((pair, i) => pair.First * (i >= at && pair.Second > 1.7507 ? 8 : 1))]);

    public static Incident Overload { get; } = Busier(0.8, 1.2, "mean>6");

    public static IReadOnlyList<Incident> All { get; } =
    [
        Outage, Lag, Doubling, Doubling with { Rule = "p99>300" }, Slower("Latency × 1.2", 1.2, "mean>115"), Tail,
        Busier(0.5, 0.7, "mean>1.5"), Overload, Busier(0.8, 0.9, "mean>6"),
    ];

    /// <summary>100·exp(0.3·X), with X an AR(1) 0.7 of variance 1.</summary>
    public static double[] Latencies(int length, int seed) =>
        Array.ConvertAll(Model.AR1(0.7).Values(length, seed), x => 100 * Math.Exp(0.3 * Math.Sqrt(0.51) * x));

    /// <summary>
    /// The observations from the end of an incident in the latencies until its alert clears, for the runs in which it fired.
    /// </summary>
    public static IEnumerable<long?> Clearing(double factor, int lasting, string rule, int runs, EstimatorOptions options)
    {
        const int Before = 5_000, After = 5_000;
        foreach (int seed in Enumerable.Range(1, runs))
        {
            double[] path =
                [.. Latencies(Before + lasting + After, seed).Select((x, i) => i >= Before && i < Before + lasting ? x * factor : x)];
            bool hasFired = false;
            IntervalEstimate? cleared = Looks(path, [Before, Before + lasting], rule, options with { Seed = seed })
                .FirstOrDefault(look => (hasFired |= look.Alerts.Count > 0) && look.Alerts.Count == 0);
            if (hasFired)
            {
                yield return cleared?.Seen - Before - lasting;
            }
        }
    }

    /// <summary>In observations from the change: when it was found, where it was placed, and when the rule fired. Null is never.</summary>
    public (long? Found, long? Placed, long? Fired) Run(int seed, int patience, EstimatorOptions options)
    {
        (EpochEstimate? epoch, long? fired) = (null, null);
        foreach (IntervalEstimate look in Looks(Path(At + patience, At, seed), [At], Rule, options with { Seed = seed }))
        {
            epoch ??= look.Epochs.FirstOrDefault(each => each.FoundAt > At);
            fired ??= look.Alerts.Count > 0 ? look.Seen : null;
            if (epoch is not null && fired is not null)
            {
                break;
            }
        }

        return (epoch?.FoundAt - At, epoch?.From - 1 - At, fired - At);
    }

    /// <summary>Results from the first change on: every 8 observations after each change, and then 3% further apart.</summary>
    private static IEnumerable<IntervalEstimate> Looks(double[] path, int[] changes, string rule, EstimatorOptions options)
    {
        IntervalEstimate? look = null;
        var alert = AlertRule.Parse(rule);
        var monitor =
            new MonitorOptions { Estimator = options with { Statistics = [alert.Estimated!] }, Refresh = Refresh.AtEnd, Alerts = [alert] };
        Series series = new SeriesSet(monitor, TimeProvider.System, result => look = result).Get("")!;
        for (int seen = 0, next = changes[0]; next <= path.Length; next += Math.Max(
            8, (next - changes.Last(change => change <= next)) / 32))
        {
            series.Add(path.AsSpan(seen..(seen = next)));
            series.Publish();
            yield return look!;
        }
    }

    private static double[] Normal(int length, int seed) => Model.AR1(0).Values(length, seed);

    private static Incident Slower(string name, double factor, string rule) =>
        new(name, 20_000, rule, (length, at, seed) => [.. Latencies(length, seed).Select((x, i) => i < at ? x : x * factor)]);

    private static Incident Busier(double load, double newLoad, string rule) =>
        new($"M/M/1 load {load} to {newLoad}", 20_000, rule, (length, at, seed) =>
            [.. AlertTrials.Waits(seen => seen < at ? load : newLoad, seed).Take(length)]);
}
