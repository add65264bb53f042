using Regen.Streaming;

namespace Regen.Studies;

/// <summary>Single seeded runs of alert rules on an M/M/1 queue's waits. The tests compile this file too.</summary>
internal static class AlertTrials
{
    public const int LookEvery = 1_000;
    public const int BeforeChange = 50_000;

    /// <summary>The mean wait at a service rate of 1.</summary>
    public static double MeanWait(double load) => load / (1 - load);

    /// <summary>Every look at a steady queue, with rules whose threshold is its true mean.</summary>
    public static List<IntervalEstimate> Steady(EstimatorOptions options, double load, int observations, int seed)
    {
        string[] rules = [Rule('>', MeanWait(load)), Rule('<', MeanWait(load)), "stalled", "drifting"];
        return [.. Looks(options, rules, _ => load, seed).Take(observations / LookEvery)];
    }

    /// <summary>Whether a rule that starts with <paramref name="rule"/>, such as <c>mean&gt;</c>, is firing.</summary>
    public static bool Fires(IntervalEstimate look, string rule) =>
        look.Alerts.Any(alert => alert.StartsWith(rule, StringComparison.Ordinal));

    /// <summary>
    /// The observations from a change of load until <c>mean&gt;threshold</c> fires: 0 if it was firing already,
    /// and null if it has not within <paramref name="patience"/>.
    /// </summary>
    public static long? Delay(EstimatorOptions options, double load, double newLoad, double threshold, int patience, int seed) =>
        Looks(options, [Rule('>', threshold)], n => n < BeforeChange ? load : newLoad, seed)
            .Take((BeforeChange + patience) / LookEvery)
            .FirstOrDefault(look => look.Seen >= BeforeChange && look.Alerts.Count > 0)?.Seen - BeforeChange;

    /// <summary>The rules that ever fire on hours of zeros, one small value and more zeros, with a look at each.</summary>
    public static string[] AfterZeros(EstimatorOptions options, int zeros)
    {
        var fired = new SortedSet<string>(StringComparer.Ordinal);
        string[] rules = ["mean>0", "mean>0.001", "stalled", "drifting"];
        var set = new SeriesSet(Monitor(options, rules), TimeProvider.System, look => fired.UnionWith(look.Alerts));
        Series series = set.Get("")!;
        series.Add(new double[zeros]);
        foreach (double value in (double[])[0.01, .. new double[50]])
        {
            series.Add(value);
            series.Publish();
        }

        series.Add(new double[zeros]);
        return [.. fired];
    }

    /// <summary>An M/M/1 queue's waits, by Lindley's recursion, at a load that may change on the way.</summary>
    public static IEnumerable<double> Waits(Func<long, double> loadAt, int seed)
    {
        // Neighbouring seeds give System.Random related streams, so they are scrambled first.
        var random = new Random(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed))));
        double wait = 0;
        for (long seen = 0; ; seen++)
        {
            yield return wait;
            wait = Math.Max(0, wait - Math.Log(1 - random.NextDouble()) + (Math.Log(1 - random.NextDouble()) / loadAt(seen)));
        }
    }

    private static IEnumerable<IntervalEstimate> Looks(EstimatorOptions options, string[] rules, Func<long, double> loadAt, int seed)
    {
        IntervalEstimate? look = null;
        Series series = new SeriesSet(Monitor(options with { Seed = seed }, rules), TimeProvider.System, result => look = result).Get("")!;
        foreach (double[] waits in Waits(loadAt, seed).Chunk(LookEvery))
        {
            series.Add(waits);
            yield return look!;
        }
    }

    private static MonitorOptions Monitor(EstimatorOptions options, string[] rules) =>
        new() { Estimator = options, Refresh = Refresh.EveryObservations(LookEvery), Alerts = [.. rules.Select(AlertRule.Parse)] };

    private static string Rule(char sign, double threshold) => FormattableString.Invariant($"mean{sign}{threshold:R}");
}
