using Regen.Resampling;

namespace Regen;

/// <summary>The replicates behind an interval.</summary>
public sealed class BootstrapDistribution
{
    private readonly double[] _sorted;

    internal BootstrapDistribution(double[] replicates)
    {
        Array.Sort(_sorted = replicates);
        Replicates = _sorted.AsReadOnly();
    }

    /// <summary>
    /// In rising order: each resample's estimate less the original, in standard errors; infinite if the resample has no
    /// spread. For <see cref="IntervalMethod.Percentile"/>, the resampled estimates themselves.
    /// </summary>
    public IReadOnlyList<double> Replicates { get; }

    /// <summary>
    /// The replicate at position <paramref name="probability"/>·(B + 1), interpolated; past either end, the most extreme one.
    /// </summary>
    public double Quantile(double probability) =>
        probability is >= 0 and <= 1
            ? OrderStatistics.QuantileOfSorted(_sorted, probability)
            : throw new ArgumentOutOfRangeException(nameof(probability), probability, "A probability must be from 0 to 1.");

    /// <summary>The share of the replicates at or below <paramref name="x"/>.</summary>
    public double Cdf(double x) => (double)_sorted.Count(replicate => replicate <= x) / _sorted.Length;
}
