using Regen.Decisions;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies.Decisions;

/// <summary>Sides that are interleaved in one stream: the interval at its end, and the verdicts on the way.</summary>
internal static class CanaryStudy
{
    private const int Length = 20_000;

    [Run("canary", "A canary in 20,000 requests")]
    public static void Paired()
    {
        Table.Header(
            "Traffic", "Share", "Statistic", "True change", "Covers", "Half-width", "Without pairing", "Welch errs", "Mann-Whitney errs");
        (string Name, double Share, string Statistic, double Change, Func<int, double[]> Noise, Func<int, double> Swing)[] cases =
        [
            ("Latency, swing of ±50%", 0.1, "mean", 0, seed => Trial.Latency(Length, seed), Swing),
            ("Latency, swing of ±50%", 0.1, "mean", 0.1, seed => Trial.Latency(Length, seed), Swing),
            ("Latency, swing of ±50%", 0.5, "mean", 0.1, seed => Trial.Latency(Length, seed), Swing),
            ("Latency, swing of ±50%", 0.01, "mean", 0.1, seed => Trial.Latency(Length, seed), Swing),
            ("Latency, swing of ±50%", 0.1, "above:150", 0, seed => Trial.Latency(Length, seed), Swing),
            ("Latency, steady", 0.1, "above:200", 0, seed => Trial.Latency(Length, seed), _ => 1),
            ("A queue a side, load 0.8", 0.5, "mean", 0.1, seed => Model.MM1Sojourn(0.8).Values(Length, seed), _ => 1),
            ("A queue a side, load 0.5", 0.1, "mean", 0.1, seed => Model.MM1Sojourn(0.5).Values(Length, seed), _ => 1),
        ];
        foreach (var row in cases)
        {
            var runs = Trial.Repeat(seed =>
            {
                var canary = new Canary(new() { Statistics = [Statistic.Parse(row.Statistic)], Scope = Scope.All, Seed = seed });
                var requests = Requests(seed, row.Share, row.Change, row.Noise, row.Swing).ToArray();
                Array.ForEach(requests, request => canary.Add(request.IsCandidate, request.Value));
                double[] Side(bool isCandidate) =>
                    [.. requests.Where(request => request.IsCandidate == isCandidate).Select(request => request.Value)];
                bool isNull = row is { Change: 0, Statistic: "mean" };
                return (Paired: canary.Compare(new(), paired: true), Apart: canary.Compare(new(), paired: false),
                    Welch: isNull && Rivals.Welch(Side(false), Side(true)), Ranks: isNull && Rivals.MannWhitney(Side(false), Side(true)));
            });
            bool hasRivals = row is { Change: 0, Statistic: "mean" };
            Table.Row(
                row.Name, $"{row.Share:P0}", row.Statistic, $"{row.Change:P0}", Trial.Share(
                    runs, run => Trial.Holds(run.Paired, row.Change)),
                Width(runs.Select(run => run.Paired)), Width(runs.Select(run => run.Apart)),
                hasRivals ? Trial.Share(runs, run => run.Welch) : "", hasRivals ? Trial.Share(runs, run => run.Ranks) : "");
        }
    }

    [Run("live-canary", "A live canary with 10% of 100,000 requests, exactly at the threshold of 5%, and looked at 400 times, " +
        "with 199 replicates")]
    public static void Live()
    {
        const int Requested = 100_000, Step = Requested / 400;
        Table.Header("Traffic", "Statistic", "Window", "Ever `worse`", "Ever acceptable");
        (string Name, string Statistic, Window? Window, Func<int, double> Swing)[] cases =
        [
            ("Latency, swing of ±50%", "mean", null, Swing),
            ("Latency, steady", "mean", Window.OfCount(1000), _ => 1),
            ("Latency, steady", "p95", null, _ => 1),
        ];
        foreach (var row in cases)
        {
            var runs = Trial.Repeat(seed =>
            {
                Statistic[] statistics = [Statistic.Parse(row.Statistic)];
                var canary = new Canary(new() { Statistics = statistics, Window = row.Window, Seed = seed, Replicates = 199 });
                var options = new ComparisonOptions { RepeatedLooks = true };
                HashSet<ComparisonVerdict> seen = [];
                foreach (var step in Requests(seed, 0.1, 0.05, other => Trial.Latency(Requested, other), row.Swing).Chunk(Step))
                {
                    Array.ForEach(step, request => canary.Add(request.IsCandidate, request.Value));
                    seen.Add(canary.Compare(options, paired: true).Verdict);
                }

                return seen;
            });
            Table.Row(
                row.Name, row.Statistic, row.Window?.ToString() ?? "none", Trial.Share(runs, run => run.Contains(ComparisonVerdict.Worse)),
                Trial.Share(runs, run => run.Min() < ComparisonVerdict.Unsure));
        }
    }

    /// <summary>Two and a half waves in 20,000 requests.</summary>
    private static double Swing(int request) => 1 + (0.5 * Math.Sin(2 * Math.PI * request / 8000));

    private static string Width(IEnumerable<Comparison> found) => $"±{Trial.Median(found, one => (one.Upper - one.Lower) / 2):P1}";

    /// <summary>Each side has its own dependent noise, and each request goes to a side by chance.</summary>
    private static IEnumerable<(bool IsCandidate, double Value)> Requests(
        int seed, double share, double change, Func<int, double[]> noise, Func<int, double> swing)
    {
        (double[] baseline, double[] candidate) = (noise(seed), noise(Trial.Other(seed, 1)));
        for (int request = 0, before = 0, after = 0; request < baseline.Length; request++)
        {
            bool isCandidate = Seeds.Uniform(Seeds.Derive(7, seed), request) < share;
            yield return (isCandidate, swing(request) * (isCandidate ? (1 + change) * candidate[after++] : baseline[before++]));
        }
    }

    private sealed class Canary(EstimatorOptions options)
    {
        private readonly RegenerativeEstimator _baseline = new(options, "v1");
        private readonly RegenerativeEstimator _candidate = new(options, "v2");
        private readonly Pair _pair = new(options, "v2");

        public void Add(bool isCandidate, double value)
        {
            (isCandidate ? _candidate : _baseline).Add(value);
            _pair.Add(isCandidate, value, 0);
        }

        public Comparison Compare(ComparisonOptions comparing, bool paired) => Judge.Compare(
            new SideResults("", "v1", _baseline.Estimate(), "v2", _candidate.Estimate())
            {
                Paired = paired ? _pair.Snapshot().Results(options.Statistics[0].Name) : null,
                Silence = _pair.Silence(mayTakeTurns: false),
                Interleaving = _pair.Interleaving,
            },
            comparing);
    }
}
