using MathNet.Numerics.Statistics;
using Regen.Models;

namespace Regen.Studies.Decisions;

/// <summary>What the studies of decisions share.</summary>
internal static class Trial
{
    /// <summary>1,000, or the number in REGEN_STUDY_RUNS for a quick look.</summary>
    public static int Runs { get; } = int.TryParse(Environment.GetEnvironmentVariable("REGEN_STUDY_RUNS"), out int runs) ? runs : 1000;

    public static T[] Repeat<T>(Func<int, T> run) => [.. Enumerable.Range(1, Runs).AsParallel().Select(run)];

    /// <summary>A seed for another series of the same run.</summary>
    public static int Other(int seed, int which) => seed + (which * 1_000_000);

    public static IReadOnlyList<IntervalEstimate> Estimate(double[] path, EstimatorOptions options)
    {
        var estimator = new RegenerativeEstimator(options with { Scope = Scope.All });
        estimator.Add(path);
        return estimator.EstimateAll();
    }

    /// <summary>100·exp(0.3·X), with X an AR(1) 0.7 of variance 1.</summary>
    public static double[] Latency(int count, int seed) =>
        Array.ConvertAll(Model.AR1(0.7).Values(count, seed), x => 100 * Math.Exp(0.3 * Math.Sqrt(0.51) * x));

    public static bool Holds(Comparison comparison, double change) => comparison.Lower <= change && change <= comparison.Upper;

    public static string Share<T>(IReadOnlyCollection<T> runs, Func<T, bool> test) => $"{runs.Count(test) / (double)runs.Count:F3}";

    public static double Median<T>(IEnumerable<T> runs, Func<T, double?> value) =>
        runs.Select(run => value(run) ?? double.PositiveInfinity).Median();
}
