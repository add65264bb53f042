using Regen.Decisions;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies.Decisions;

internal static class PrecisionStudy
{
    [Run("precision", "Stopping at a precision: coverage, and the median count over the one that the true variance asks for")]
    public static void Stopping()
    {
        double[] shares = [0.3, 0.15, 0.075];
        Table.Header(["Series", .. shares.Select(share => $"±{share * 100:0.#}%")]);

        // The asymptotic variance over the squared mean: Daley's formula for M/M/1 waits, and Σ (exp(0.9^|k|) − 1) for the log-normal.
        static double OfQueue(double load) => (2 + (5 * load) - (4 * load * load) + (load * load * load)) / (load * Math.Pow(1 - load, 2));
        double ofLogNormal = Enumerable.Range(-300, 601).Sum(lag => Math.Exp(Math.Pow(0.9, Math.Abs(lag))) - 1);
        (string Name, double Mean, double Variance, Func<int, IEnumerable<double>> Path)[] cases =
        [
            .. ((double[])[0.5, 0.8, 0.9]).Select(load =>
                ($"M/M/1 load {load}", load / (1 - load), OfQueue(load), Of(Model.MM1(load), x => x))),
            ("Log-normal", Math.Exp(0.5), ofLogNormal, Of(Model.AR1(0.9), x => Math.Exp(x * Math.Sqrt(0.19)))),
        ];
        foreach (var row in cases)
        {
            var runs = Trial.Repeat(seed => Stops(row.Path(seed), seed, [.. shares.Select(Tolerance.OfShare)]));
            Table.Row([row.Name, .. shares.Select((share, i) =>
                Trial.Share(runs, run => run[i]?.Lower <= row.Mean && row.Mean <= run[i]?.Upper)
                + $", {Trial.Median(runs, run => run[i]?.Seen) / (row.Variance * Math.Pow(1.96 / share, 2)):F2}")]);
        }
    }

    private static Func<int, IEnumerable<double>> Of(Model model, Func<double, double> map) =>
        seed => model.Observations(seed).Select(observation => map(observation.Value));

    /// <summary>
    /// The result at which each precision is met, if it is within three million values. All are checked at the same counts.
    /// </summary>
    private static IntervalEstimate?[] Stops(IEnumerable<double> path, int seed, Tolerance[] precisions)
    {
        var estimator = new RegenerativeEstimator(new() { Seed = seed });
        PrecisionRule[] rules = [.. precisions.Select(_ => new PrecisionRule())];
        var stops = new IntervalEstimate?[precisions.Length];
        foreach (double value in path.Take(3_000_000))
        {
            estimator.Add(value);
            if (estimator.Seen < rules[0].NextCheck)
            {
                continue;
            }

            IReadOnlyList<IntervalEstimate> results = estimator.EstimateAll();
            for (int i = 0; i < rules.Length; i++)
            {
                rules[i].Check(precisions[i], results);
                stops[i] ??= rules[i].IsMet ? results[0] : null;
            }

            if (!stops.Contains(null))
            {
                break;
            }
        }

        return stops;
    }
}
