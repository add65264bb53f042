namespace Regen;

/// <summary>
/// The distribution of a result's values, as its quantiles at 97 fixed shares. The shares are evenly spaced in log-odds, so the tails
/// are as finely described as the middle. It is small enough to travel with a result, which is how percentiles are pooled.
/// </summary>
internal sealed class QuantileTable
{
    private const int StepsASide = 48;
    private const double Step = 0.25;

    /// <exception cref="ArgumentException">There is not one finite value for each share, in rising order.</exception>
    public QuantileTable(double[] values) =>
        Values = values.Length == Shares.Count && Array.TrueForAll(values, double.IsFinite) && values.Order().SequenceEqual(values)
            ? values
            : throw new ArgumentException($"The quantiles must be {Shares.Count} numbers in rising order.");

    /// <summary>The k-th, counted from 0, is 1 / (1 + e^(12 − k/4)). They run from 6 in a million to as near to 1.</summary>
    public static IReadOnlyList<double> Shares { get; } =
        [.. Enumerable.Range(-StepsASide, (2 * StepsASide) + 1).Select(step => 1 / (1 + Math.Exp(-step * Step)))];

    public IReadOnlyList<double> Values { get; }

    public QuantileTable Times(double factor) => new([.. Values.Select(value => value * factor)]);
}
