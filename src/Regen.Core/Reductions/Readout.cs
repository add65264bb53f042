namespace Regen.Reductions;

/// <summary>The way from the scale that a statistic is resampled on to the one that it is reported on.</summary>
/// <param name="centre">The estimate, on the resampling scale.</param>
/// <param name="lowest">The least that it could be on the range of the data.</param>
/// <param name="highest">The most.</param>
internal class Readout(double centre, double lowest, double highest)
{
    public double Centre => centre;

    /// <summary>A rising function; by default, no change.</summary>
    public Func<double, double>? Map { get; init; }

    /// <summary>The slope of <see cref="Map"/> at the estimate.</summary>
    public double Slope { get; init; } = 1;

    /// <summary>How far a histogram's buckets may have moved the estimate, where that is not negligible.</summary>
    public double BucketError { get; init; }

    public virtual double Value(double resampled) => Map?.Invoke(resampled) ?? resampled;

    public virtual double Spread(double error) => error * Slope;

    /// <summary>Cuts an interval to what is possible, and says whether it had to, or spans most of that.</summary>
    public virtual Bounds Bounds(double low, double high)
    {
        (double least, double most) = (Math.Min(lowest, centre), Math.Max(highest, centre));
        (low, high) = (low - BucketError, high + BucketError);
        bool isCut = low < least || high > most || double.IsInfinity(high - low);

        // So wide an interval says little more than the range does, and whether it just reaches an end is down to the seed.
        bool isVague = high - low > (most / 2) - (least / 2);
        return new(Value(Math.Clamp(low, least, most)), Value(Math.Clamp(high, least, most)), isCut || isVague || BucketError > 0);
    }
}
