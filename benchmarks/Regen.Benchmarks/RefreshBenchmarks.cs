using Regen.Cuts;
using Regen.Measuring;
using Regen.Models;
using static Regen.Benchmarks.IngestBenchmarks;

namespace Regen.Benchmarks;

internal static class RefreshBenchmarks
{
    [Run("refresh", "A whole refresh, with 999 replicates")]
    public static void Refresh()
    {
        double[] waits = Model.MM1().Values(100_000, 1);
        RegenerativeEstimator early = Fed(AtZero, waits), late = Long(AtZero, 100);

        // Both stores are to hold as many blocks, and each doubling of the data comes back to the same number.
        for (int seed = 101; Stored(late.BlocksClosed) < Stored(early.BlocksClosed); seed++)
        {
            late.Add(Model.MM1().Values(100_000, seed));
        }

        (double[] sums, double[] lengths) = StoredBlocks(waits, early.BlocksClosed);
        RegenerativeEstimator few = Long(WithPercentiles, 1), many = Long(WithPercentiles, 100),
            tenfold = Fed(AtZero with { Replicates = 9999 }, waits);
        double[] seconds = Timing.Medians(
            201, () => PlainRbb(sums, lengths), () =>
                early.Estimate(), () => late.Estimate(), () => tenfold.Estimate(), () => few.EstimateAll(), () => many.EstimateAll());
        Table.Header("Work", "µs", "Ratio");
        Table.Row($"Plain `System.Random` RBB, {sums.Length} blocks", Micro(seconds[0]), "");
        Table.Row(
            $"Default refresh after 10^5 values, {Stored(early.BlocksClosed)} blocks",
            Micro(seconds[1]),
            $"{seconds[0] / seconds[1]:F1}× as fast");
        Table.Row(
            $"After {late.Seen:0.0e0} values, {Stored(late.BlocksClosed)} blocks",
            Micro(seconds[2]),
            $"{seconds[2] / seconds[1]:F2}× the time");
        Table.Row("With 9,999 replicates", Micro(seconds[3]), $"{seconds[3] / seconds[1]:F1}× the time");
        Table.Row("Mean, p50, p95 and p99 after 10^6 values", Micro(seconds[4]), "");
        Table.Row("After 10^8 values", Micro(seconds[5]), $"{seconds[5] / seconds[4]:F2}× the time");
    }

    [Run("fit", "Learning a pseudo-atom from 2,048 values")]
    public static void Fit()
    {
        double[] path = Model.AR1().Values(2048, 1), scores = FittingScale.OfRanks(new(path)).Scores;
        double[] seconds = Timing.Medians(31, () => DirectGrid(scores), () => LearnedCut.From(path, Cut.Auto, new()).NewMarker(0));
        Table.Header("Work", "µs", "Ratio");
        Table.Row("The estimator evaluated directly on the grid, with its kernels tabulated", Micro(seconds[0]), "");
        Table.Row("The whole fit: ranks, grid and search", Micro(seconds[1]), $"{seconds[1] / seconds[0]:F3}× the time");
    }

    [Run("gini", "Gini's statistic, from values in memory to an interval")]
    public static void Gini()
    {
        double[] waits = Model.MM1().Values(1_000_000, 1), tenth = waits[..100_000];
        EstimatorOptions options = AtZero with { Statistics = [Statistic.Gini] };
        double[] seconds = Timing.Medians(21, () => Fed(options, tenth).Estimate(), () => Fed(options, waits).Estimate());
        Table.Header("Values", "µs", "Ratio");
        Table.Row("10^5", Micro(seconds[0]), "");
        Table.Row("10^6", Micro(seconds[1]), $"{seconds[1] / seconds[0]:F1}× the time");
    }

    public static RegenerativeEstimator Fed(EstimatorOptions options, double[] values)
    {
        var estimator = new RegenerativeEstimator(options);
        estimator.Add(values);
        return estimator;
    }

    private static string Micro(double seconds) => $"{seconds * 1e6:N0}";

    private static long Stored(long blocks) => blocks < 256 ? blocks : Stored(blocks / 2);

    private static (double[], double[]) StoredBlocks(double[] waits, long blocks)
    {
        long count = Stored(blocks), size = (long)System.Numerics.BitOperations.RoundUpToPowerOf2((ulong)(blocks / 256) + 1), closed = 0;
        double[] sums = new double[count], lengths = new double[count];
        foreach (double wait in waits.AsSpan(1, Array.LastIndexOf(waits, 0)))
        {
            long group = Math.Min(closed / size, count - 1);
            (sums[group], lengths[group], closed) = (sums[group] + wait, lengths[group] + 1, closed + (wait == 0 ? 1 : 0));
        }

        return (sums, lengths);
    }

    /// <summary>
    /// The studentised bootstrap as one would first write it, in one pass for each replicate and with no allocation in it.
    /// </summary>
    private static (double, double) PlainRbb(double[] sums, double[] lengths)
    {
        var random = new Random(1);
        double target = lengths.Sum(), mean = sums.Sum() / target;
        var roots = new double[999];
        for (int replicate = 0; replicate < roots.Length; replicate++)
        {
            double sum = 0, length = 0, zz = 0, zl = 0, ll = 0;
            for (int block = random.Next(sums.Length); length + lengths[block] <= target; block = random.Next(sums.Length))
            {
                double l = lengths[block], z = sums[block] - (mean * l);
                (sum, length, zz, zl, ll) = (sum + z, length + l, zz + (z * z), zl + (z * l), ll + (l * l));
            }

            double shift = sum / length;
            roots[replicate] = sum / Math.Sqrt(zz - (2 * shift * zl) + (shift * shift * ll));
        }

        Array.Sort(roots);
        return (roots[24], roots[974]);
    }

    private static double[] DirectGrid(double[] scores)
    {
        const int Cells = TransitionGrid.Cells;
        double bandwidth = TransitionGrid.Bandwidth(scores);
        double[][] kernels = [.. Enumerable.Range(0, Cells).Select(cell =>
            Array.ConvertAll(
                scores, score => (score - ((cell + 0.5 - (Cells / 2)) * 3.8 / Cells)) / bandwidth is var u ? Math.Exp(-u * u / 2) : 0))];
        var density = new double[Cells * Cells];
        for (int i = 0; i < density.Length; i++)
        {
            (double[] from, double[] to, double joint, double visits) = (kernels[i / Cells], kernels[i % Cells], 0, 0);
            for (int step = 1; step < scores.Length; step++)
            {
                (joint, visits) = (joint + (from[step - 1] * to[step]), visits + from[step - 1]);
            }

            density[i] = joint / (visits * bandwidth * Math.Sqrt(2 * Math.PI));
        }

        return density;
    }
}
