using MathNet.Numerics.Statistics;

namespace Regen.Studies.Papers;

/// <summary>What the experiments share.</summary>
internal static class Trials
{
    /// <summary>One result for each of the seeds 1 to <paramref name="runs"/>, in that order whatever the thread count.</summary>
    public static T[] Run<T>(int runs, Func<int, T> trial) => [.. Enumerable.Range(1, runs).AsParallel().AsOrdered().Select(trial)];

    /// <summary>The papers never merge blocks, and fill a resample up to the length of the whole path.</summary>
    public static EstimatorOptions AsPublished(IntervalMethod method, int seed) =>
        new() { Cut = Cut.At(0), Method = method, Seed = seed, MaxBlocks = 1_000_000, TargetLength = TargetLength.All };

    public static RegenerativeEstimator Fed(ReadOnlySpan<double> path, EstimatorOptions options)
    {
        var estimator = new RegenerativeEstimator(options);
        estimator.Add(path);
        return estimator;
    }

    public static double[] Quantiles(IEnumerable<double> values, IEnumerable<double> percents)
    {
        var distribution = new BootstrapDistribution([.. values]);
        return [.. percents.Select(percent => distribution.Quantile(percent / 100))];
    }

    public static double[] MeanOfEach(IReadOnlyList<double[]> rows) => [.. rows[0].Select((_, column) => rows.Average(row => row[column]))];

    public static double[] MedianOfEach(IReadOnlyList<double[]> rows) =>
        [.. rows[0].Select((_, column) => rows.Select(row => row[column]).Median())];

    /// <summary>Our figure, then the published one if there is one.</summary>
    public static string Beside(double ours, double? published, string format = "F2") =>
        ours.ToString(format, null) + (published is { } theirs ? $" ({theirs.ToString(format, null)})" : "");
}
