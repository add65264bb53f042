namespace Regen.Studies.Coverage;

/// <summary>How one kind of interval did over many runs. A run without an interval is a miss.</summary>
/// <param name="Coverage">The share of runs whose interval held the truth.</param>
/// <param name="HalfWidth">The median half-width of the intervals given.</param>
/// <param name="Given">The share of runs that gave one.</param>
internal readonly record struct Tally(double Coverage, double HalfWidth, double Given)
{
    public const int Runs = 2000;

    /// <summary>Runs seeds 1 to <paramref name="runs"/>; each run gives one interval for each truth.</summary>
    public static Tally[] Of(IReadOnlyList<double> truths, Func<int, IEnumerable<(double? Lower, double? Upper)>> run, int runs = Runs)
    {
        var results = Enumerable.Range(1, runs).AsParallel().Select(seed => run(seed).ToArray()).ToArray();
        return [.. truths.Select((truth, kind) =>
        {
            double[] widths = [.. results.Select(result => (result[kind].Upper - result[kind].Lower) / 2).OfType<double>().Order()];
            int held = results.Count(result => result[kind].Lower <= truth && truth <= result[kind].Upper);
            return new Tally((double)held / runs, widths.Length > 0 ? widths[widths.Length / 2] : double.NaN, (double)widths.Length / runs);
        })];
    }

    /// <summary>The intervals of one estimator over a whole path.</summary>
    public static IEnumerable<(double? Lower, double? Upper)> Intervals(double[] path, EstimatorOptions options)
    {
        var estimator = new RegenerativeEstimator(options);
        estimator.Add(path);
        return estimator.EstimateAll().Select(result => (result.Lower, result.Upper));
    }

    public override string ToString() => $"{Coverage:F3} ±{Numbers.Round(HalfWidth)}";
}
