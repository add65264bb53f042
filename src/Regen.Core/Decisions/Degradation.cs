namespace Regen.Decisions;

/// <summary>An interval turned so that more is worse, beside its threshold.</summary>
/// <param name="Interval">Of the change if the threshold is a share of a known baseline, else of the difference.</param>
/// <param name="Allowed">Up to this much degradation is within the threshold.</param>
/// <param name="TooMuch">More than this is past it. The two differ for a share of a baseline that may be 0, and for errors.</param>
/// <param name="Direction">1, or −1 if the interval was turned over.</param>
internal sealed record Degradation(EstimateWithMargins Interval, double Allowed, double TooMuch, int Direction)
{
    public ComparisonVerdict Verdict =>
        Interval.Upper < 0 ? ComparisonVerdict.Better
        : Interval.Lower > TooMuch ? ComparisonVerdict.Worse
        : Interval.Upper <= Allowed ? ComparisonVerdict.NoWorse
        : ComparisonVerdict.Unsure;

    public bool HasOneLimit => Allowed == TooMuch;

    public double? SignedLimit => HasOneLimit ? Direction * Allowed : null;

    /// <summary>By what factor the margin that crosses the threshold is too long.</summary>
    public double Excess =>
        Interval.Value < Allowed ? Interval.Above / (Allowed - Interval.Value) : Interval.Below / (Interval.Value - Allowed);

    /// <param name="estimated">The numbers.</param>
    /// <param name="options">The threshold, and which way is worse.</param>
    /// <param name="unit">A result that has the sides' unit.</param>
    /// <returns>Null if there is no interval.</returns>
    public static Degradation? Of(EstimatedChange estimated, ComparisonOptions options, IntervalEstimate unit)
    {
        if (estimated.Baseline is null && estimated.Candidate is null)
        {
            return null;
        }

        int direction = options.HigherIsBetter ? -1 : 1;
        double threshold = options.Threshold.For(unit);
        if (options.Threshold.IsShare && unit.Statistic == Statistic.Errors.Name && estimated.Difference is { } rise)
        {
            double allowed = Math.Max(options.ErrorMargin, threshold * (estimated.Baseline ?? 0));
            return new(rise, allowed, threshold * estimated.LargestBaseline, direction);
        }

        if (options.Threshold.IsShare && estimated.Change is { } change)
        {
            // Over a negative baseline, a rise is a negative change.
            direction *= estimated.Baseline < 0 ? -1 : 1;
            return new(change.Times(direction), threshold, threshold, direction);
        }

        return estimated.Difference is not { } difference ? null
            : options.Threshold is { IsShare: true, IsZero: false } ? new(
                difference.Times(direction), 0, threshold * estimated.LargestBaseline, direction)
            : new(difference.Times(direction), threshold, threshold, direction);
    }
}
