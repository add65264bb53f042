using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies.Coverage;

/// <summary>How often a nominal 95% interval holds the truth, and its median half-width.</summary>
internal static class CoverageStudy
{
    [Run("coverage", "Coverage of the mean")]
    public static void Means()
    {
        Table.Header("Series", "n", "Textbook", "30 batch means", "`normal`", "`rbb`", "`calibrated`");
        IntervalMethod[] methods = [IntervalMethod.Normal, IntervalMethod.Rbb, IntervalMethod.Calibrated];
        foreach (Series series in Series.All)
        {
            Tally[] tallies = Tally.Of([.. Enumerable.Repeat(series.Mean, 2 + methods.Length)], seed =>
            {
                double[] path = series.Path(seed);
                double[] batches = [.. path.Chunk(path.Length / 30).Take(30).Select(batch => batch.Average())];
                return
                [
                    Independent(path), Independent(batches),
                    .. methods.SelectMany(method => Tally.Intervals(path, new() { Cut = series.Cut, Method = method, Seed = seed })),
                ];
            });
            Table.Row([series.Name, $"{series.Length:N0}", .. tallies.Select(tally => tally.ToString())]);
        }
    }

    [Run("widening", "What the repair for wander costs a steady series")]
    public static void Widening()
    {
        Table.Header("Series", "n", "Mean `widening`", "90th percentile");
        List<double> all = [];
        foreach (Series series in Series.All)
        {
            double[] factors = [.. Enumerable.Range(1, Tally.Runs).AsParallel().AsOrdered().Select(seed =>
            {
                var estimator = new RegenerativeEstimator(new() { Cut = series.Cut, Seed = seed });
                estimator.Add(series.Path(seed));
                return estimator.Estimate().Widening;
            })];
            all.AddRange(factors);
            Table.Row(series.Name, $"{series.Length:N0}", $"{factors.Average():F2}", $"{factors.Percentile(90):F2}");
        }

        Table.Row("All", "", $"{all.Average():F2}", $"{all.Percentile(90):F2}");
    }

    [Run("statistics", "Coverage of other statistics, on M/M/1 at load 0.8")]
    public static void Statistics()
    {
        Model queue = Model.MM1(0.8);
        Statistic[] statistics = [.. "p50,p95,p99,above:10,variance,gini,wilcoxon".Split(',').Select(Statistic.Parse)];
        Table.Header(["n", .. statistics.Select(statistic => $"`{statistic}`")]);
        foreach (int length in (int[])[20_000, 200_000])
        {
            Tally[] tallies = Tally.Of(
                [.. statistics.Select(statistic => queue.TrueValue(statistic)!.Value)],
                seed => Tally.Intervals(queue.Values(length, seed), new() { Cut = Cut.At(0), Statistics = statistics, Seed = seed }));
            Table.Row([$"{length:N0}", .. tallies.Select(tally => tally.ToString())]);
        }
    }

    [Run("windows", "Coverage of the mean in a window, after three and a half windows of M/M/1 waits")]
    public static void Windows()
    {
        Table.Header("Load", "Window", "`calibrated`");
        foreach ((double load, int window) in ((double, int)[])[(0.5, 2_000), (0.8, 10_000), (0.9, 50_000)])
        {
            Model queue = Model.MM1(load);
            Tally tally = Tally.Of(
                [queue.TrueValue(Statistic.Mean)!.Value],
                seed => Tally.Intervals(
                    queue.Values(window * 7 / 2, seed), new() { Cut = Cut.At(0), Window = Window.OfCount(window), Seed = seed }))[0];
            Table.Row($"{load}", $"{window:N0}", tally.ToString());
        }
    }

    /// <summary>Student's interval, which takes the values to be independent.</summary>
    private static (double?, double?) Independent(double[] values)
    {
        (double mean, double deviation) = values.MeanStandardDeviation();
        double half = StudentT.InvCDF(0, 1, values.Length - 1, 0.975) * deviation / Math.Sqrt(values.Length);
        return (mean - half, mean + half);
    }
}
