using MathNet.Numerics.Statistics;
using Regen.Measuring;
using Regen.Models;
using Regen.Studies.Coverage;

namespace Regen.Studies.Decisions;

/// <summary>How often the interval of a change holds the true one, for independent sides. A run with no interval is a miss.</summary>
internal static class ComparisonStudy
{
    private const double Scale = 1.2;

    [Run("compare", "Comparing one run a side. Unequal: the candidate is 1.2 times as large, and half as long again")]
    public static void OneRun()
    {
        Table.Header(
            "Series", "n", "Statistic", "One side", "Equal", "Unequal", "Half-width of the log ratio", "Welch errs", "Mann-Whitney errs");
        foreach (Series series in Series.All)
        {
            OneRun(series);
        }
    }

    [Run("compare-loads", "Comparing M/M/1 queues at different loads, n = 10,000")]
    public static void Loads()
    {
        Table.Header("Loads", "Statistic", "Covers", "Half-width of the log ratio");
        var options = new EstimatorOptions { Cut = Cut.At(0), Statistics = [Statistic.Mean, Statistic.Percentile(95)] };
        foreach ((double before, double after) in ((double, double)[])[(0.8, 0.8), (0.8, 0.85), (0.5, 0.8)])
        {
            (Model baseline, Model candidate) = (Model.MM1(before), Model.MM1(after));
            Comparison[][] runs = Trial.Repeat(seed => Trial.Estimate(baseline.Values(10_000, seed), options)
                .Zip(Trial.Estimate(candidate.Values(10_000, Trial.Other(seed, 1)), options), (b, c) => b.CompareWith(c)).ToArray());
            foreach ((int i, Statistic statistic) in options.Statistics.Index())
            {
                double change = (candidate.TrueValue(statistic)!.Value / baseline.TrueValue(statistic)!.Value) - 1;
                Table.Row(
                    $"{before} and {after}",
                    statistic.Name,
                    Trial.Share(runs, run => Trial.Holds(run[i], change)),
                    LogWidth(runs.Select(run => run[i])));
            }
        }
    }

    [Run("compare-runs", "Comparing several runs a side of 2,000 latencies, whose levels vary by 2%")]
    public static void SeveralRuns()
    {
        Table.Header("Runs a side", "True change", "Covers", "Half-width of the log ratio", "Welch errs", "Mann-Whitney errs");
        foreach ((int count, double change) in ((int, double)[])[(3, 0), (3, 0.1), (5, 0), (5, 0.1)])
        {
            var runs = Trial.Repeat(seed =>
            {
                double[] levels = Model.AR1(0).Values(2 * count, -seed);
                double[][] paths = [.. levels.Select((level, run) =>
                    Array.ConvertAll(
                        Trial.Latency(2000, Trial.Other(seed, run)), x => x * Math.Exp(0.02 * level) * (run < count ? 1 : 1 + change)))];
                IntervalEstimate Side(double[][] side) =>
                    Runs.Combine(side.Select(path => Trial.Estimate(path, new() { Replicates = 19 })[0]));
                (double[] before, double[] after) =
                    ([.. paths[..count].SelectMany(path => path)], [.. paths[count..].SelectMany(path => path)]);
                return (Found: Side(paths[..count]).CompareWith(Side(paths[count..])),
                    Welch: change == 0 && Rivals.Welch(before, after), Ranks: change == 0 && Rivals.MannWhitney(before, after));
            });
            Table.Row(
                $"{count}",
                $"{change:P0}",
                Trial.Share(runs, run => Trial.Holds(run.Found, change)),
                LogWidth(runs.Select(run => run.Found)),

                change == 0 ? Trial.Share(runs, run => run.Welch) : "", change == 0 ? Trial.Share(runs, run => run.Ranks) : "");
        }
    }

    private static void OneRun(Series series)
    {
        var options = new EstimatorOptions { Cut = series.Cut, Statistics = [Statistic.Mean, Statistic.Percentile(95)] };
        var runs = Trial.Repeat(seed =>
        {
            (double[] before, double[] after) = (series.Path(seed), series.Path(Trial.Other(seed, 1)));

            // The paths have one length, so the baseline is cut short.
            IReadOnlyList<IntervalEstimate> baseline = Trial.Estimate(before, options with { Seed = seed });
            IReadOnlyList<IntervalEstimate> shorter = Trial.Estimate(before[..(2 * before.Length / 3)], options with { Seed = seed });
            IReadOnlyList<IntervalEstimate> equal = Trial.Estimate(after, options with { Seed = -seed });
            IReadOnlyList<IntervalEstimate> scaled = Trial.Estimate(Array.ConvertAll(after, x => Scale * x), options with { Seed = -seed });
            return (Alone: baseline, Equal: baseline.Zip(equal, (b, c) => b.CompareWith(c)).ToArray(),
                Unequal: shorter.Zip(scaled, (b, c) => b.CompareWith(c)).ToArray(),
                Welch: Rivals.Welch(before, after), Ranks: Rivals.MannWhitney(before, after));
        });

        // The true p95 is taken from two million values of other seeds, less the first tenth of each path.
        double p95 = Enumerable.Range(1, 2_000_000 / series.Length).AsParallel()
            .SelectMany(seed => series.Path(Trial.Other(seed, 2))[(series.Length / 10)..]).Percentile(95);
        foreach ((int i, double truth) in ((double[])[series.Mean, p95]).Index())
        {
            // Around a true value of 0 there is no ratio, and the difference is judged.
            bool Holds(Comparison found, double scale) => truth == 0 || (found.Lower is null && found.DifferenceLower is not null)
                ? found.DifferenceLower <= (scale - 1) * truth && (scale - 1) * truth <= found.DifferenceUpper
                : Trial.Holds(found, scale - 1);
            Table.Row(
                series.Name, $"{series.Length:N0}", options.Statistics[i].Name,
                Trial.Share(runs, run => run.Alone[i].Lower <= truth && truth <= run.Alone[i].Upper),
                Trial.Share(runs, run => Holds(run.Equal[i], 1)), Trial.Share(runs, run => Holds(run.Unequal[i], Scale)),
                truth == 0 ? "" : LogWidth(runs.Select(run => run.Equal[i])),
                i == 0 ? Trial.Share(runs, run => run.Welch) : "", i == 0 ? Trial.Share(runs, run => run.Ranks) : "");
        }
    }

    private static string LogWidth(IEnumerable<Comparison> found) =>
        Numbers.Round(
            Trial.Median(
                found, one => one is { Lower: { } low, Upper: { } high } ? Math.Log((1 + high) / Math.Max(0, 1 + low)) / 2 : null));
}
