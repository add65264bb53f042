namespace Regen.Decisions;

/// <summary>What a <see cref="Status.Constant"/> result, which has no interval, can still be taken to show.</summary>
internal static class ConstantResults
{
    private const long FewestValues = 100;

    public static bool IsShare(IntervalEstimate result) =>
        result.Statistic == Statistic.Errors.Name || result.Statistic.StartsWith("above:", StringComparison.Ordinal);

    /// <summary>Whether a constant is no sign of a fault, as for the rate of a load that was sent at a fixed pace.</summary>
    public static bool MayBeSteady(IntervalEstimate result) => result.Statistic is "rate" or "growth";

    /// <summary>Whether it is a share, or a mean of nothing but zeros or ones, as of a column of <c>true</c> and <c>false</c>.</summary>
    public static bool MayBeShare(IntervalEstimate result) => result.Estimate is 0 or 1 && (IsShare(result) || result.Statistic == "mean");

    /// <summary>
    /// Whether a side's constant is a rate, and not a fault. A mean that stays at 0 is one only if the baseline's does too.
    /// </summary>
    public static bool MayBeRate(IntervalEstimate side, IntervalEstimate baseline) =>
        MayBeShare(side) && (IsShare(side) || side.Estimate == 1 || baseline is { Status: Status.Constant, Estimate: 0 });

    /// <summary>The value itself, or for a share of 0 or 1 up to 3/n from it (the rule of three). Null with too few values.</summary>
    public static (double Low, double High)? Range(IntervalEstimate result, bool asShare)
    {
        if (result is not { Status: Status.Constant, Observations: >= FewestValues, Estimate: { } value })
        {
            return null;
        }

        double room = asShare ? 3.0 / result.Observations : 0;
        return (value == 1 ? value - room : value, value == 0 ? room : value);
    }
}
