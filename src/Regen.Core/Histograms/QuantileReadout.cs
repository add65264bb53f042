using Regen.Resampling;

namespace Regen.Histograms;

/// <summary>Reads a rank, as a share from 0 to 1, through a distribution.</summary>
/// <param name="histogram">The distribution.</param>
/// <param name="share">The rank of the quantile.</param>
/// <param name="blocksBeyond">The stored blocks with values on its outer side.</param>
internal sealed class QuantileReadout(Histogram histogram, double share, int blocksBeyond) : Readout(share, 0, 1)
{
    public override double Value(double rank) => histogram.Quantile(rank);

    public override double Spread(double error)
    {
        (double lower, double upper) = histogram.Between(Centre - error, Centre + error, Centre);
        return (upper / 2) - (lower / 2);
    }

    public override (double Lower, double Upper, bool Imprecise) Bounds(double low, double high)
    {
        bool isFew = blocksBeyond < Verdict.FewestBeyond;
        if (isFew)
        {
            // So few blocks say little of the tail: go out to the extreme value, and in as far as enough blocks should reach.
            double inward = Math.Min(Centre, 1 - Centre) * Verdict.FewestBeyond / Math.Max(1, blocksBeyond);
            (low, high) = Centre >= 0.5 ? (Math.Min(low, 1 - inward), 1.0) : (0.0, Math.Max(high, inward));
        }

        (double lower, double upper) = histogram.Between(low, high, Centre);
        return (lower, upper, isFew || low < 0 || high > 1);
    }
}
