using Regen.Reductions;

namespace Regen.Histograms;

/// <summary>Reads a rank, as a share from 0 to 1, through a distribution.</summary>
/// <param name="histogram">The distribution.</param>
/// <param name="share">The rank of the quantile.</param>
/// <param name="knownTail">Set when too few blocks reach beyond the quantile: the tail that enough of them do reach into.</param>
internal sealed class QuantileReadout(Histogram histogram, double share, double? knownTail) : Readout(share, 0, 1)
{
    public override double Value(double rank) => histogram.Quantile(rank);

    public override double Spread(double error)
    {
        (double lower, double upper) = histogram.Between(Centre - error, Centre + error, Centre);
        return knownTail is null ? (upper / 2) - (lower / 2) : double.NaN;
    }

    public override Bounds Bounds(double low, double high)
    {
        (low, high) = (Inverted(low), Inverted(high));
        if (knownTail is { } tail)
        {
            // So few blocks say nothing of the tail: go out to the extreme value, and in to where enough blocks have been.
            (low, high) = Centre >= 0.5 ? (Math.Min(low, 1 - tail), 1.0) : (0.0, Math.Max(high, tail));
        }

        (double lower, double upper) = histogram.Between(low, high, Centre);
        return new(lower, upper, knownTail is not null || BucketError > 0 || low <= 0 || high >= 1);
    }

    /// <summary>
    /// An arm measured at the estimate is too long for a rank F further out, where the share varies less. As in Wilson's
    /// interval, let it shrink with √(F·(1 − F)), and find the F that it just reaches.
    /// </summary>
    private double Inverted(double bound)
    {
        double arm = bound - Centre, k = arm * arm / (Centre * (1 - Centre));
        return k > 1e12 ? (arm > 0 ? 1 : 0) : (Centre + (k / 2) + (Math.Sign(arm) * Math.Sqrt((arm * arm) + (k * k / 4)))) / (1 + k);
    }
}
