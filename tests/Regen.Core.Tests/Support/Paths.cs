namespace Regen.Tests.Support;

/// <summary>Series to test on, and the plain way to cut them.</summary>
internal static class Paths
{
    public static readonly EstimatorOptions AtZero = new() { Cut = Cut.At(0) };

    public static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static double[] Waits(int count, long seed = 1, double load = 0.8) => Model.MM1(load).Values(count, seed);

    public static Statistic[] Stats(string names) => [.. names.Split(',').Select(Statistic.Parse)];

    public static RegenerativeEstimator Fed(IEnumerable<double> values, EstimatorOptions options = null)
    {
        var estimator = new RegenerativeEstimator(options);
        estimator.Add([.. values]);
        return estimator;
    }

    public static RegenerativeEstimator Fed(IEnumerable<Observation> observations, EstimatorOptions options)
    {
        var estimator = new RegenerativeEstimator(options);
        foreach (var observation in observations)
        {
            estimator.Add(observation);
        }

        return estimator;
    }

    public static Observation At(double seconds, double value) => new(value) { Time = Start.AddSeconds(seconds) };

    /// <summary>The stretches between hits, each ending with its hit.</summary>
    public static List<T[]> BlocksOf<T>(T[] path, Func<T, bool> isAtom)
    {
        int[] hits = [.. Enumerable.Range(0, path.Length).Where(i => isAtom(path[i]))];
        return [.. hits.Zip(hits.Skip(1), (from, to) => path[(from + 1)..(to + 1)])];
    }

    public static List<double[]> BlocksOf(double[] path) => BlocksOf(path, x => x == 0);

    public static double[] InBlocks(double[] path) => [.. BlocksOf(path).SelectMany(block => block)];

    public static void Close(double expected, double? actual, double relative = 1e-10)
    {
        Assert.NotNull(actual);
        Assert.Equal(expected, actual.Value, Math.Abs(expected) * relative);
    }

    /// <summary>Within 3.5 standard errors of a rate, on either side.</summary>
    public static void RateIs(double expected, int runs, Func<int, bool> succeeds) =>
        Assert.Equal(expected, Enumerable.Range(1, runs).Count(succeeds) / (double)runs, 3.5 * Math.Sqrt(expected * (1 - expected) / runs));

    public static bool Holds(this IntervalEstimate result, double? truth) => result.Lower <= truth && truth <= result.Upper;
}
