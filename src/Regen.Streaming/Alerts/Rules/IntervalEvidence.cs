using Regen.Decisions;

namespace Regen.Streaming;

/// <summary>Decides whether one result is evidence enough to fire a threshold rule, or to clear it.</summary>
internal static class IntervalEvidence
{
    /// <summary>With so many observations, a plain value that no interval backs is believed all the same.</summary>
    public const long EnoughObservations = 100;

    private const double GreatestSkewFactor = 3;

    // The margin for repeated looks is narrowest at one chosen count of values. After a change we divide that count by this,
    // so that an alert comes early.
    private const long SpeedUpAfterChange = 10;

    public static bool Fires(AlertRule rule, IntervalEstimate result)
    {
        if (result.Present is { } present)
        {
            return Fires(rule, present) || rule.IsPassedBy(BoundOverEpochs(result, lower: rule.IsAbove));
        }

        return RulesOutGoodSide(rule, result)
            || (rule.IsPassedBy(result.Plain) && (IsNearlyAllPast(rule, result) || IsRunningAway(rule, result)))
            || (Diagnosis.IsOverloaded(result) && rule.IsPassedBy(result.Evidence.OpenValue));
    }

    /// <summary>Whether the interval, widened for repeated looks, lies wholly past the threshold, and the plain statistic agrees.</summary>
    public static bool RulesOutGoodSide(AlertRule rule, IntervalEstimate result) =>
        (result.Plain is null || rule.IsPassedBy(result.Plain)) && rule.IsPassedBy(Bound(result, lower: rule.IsAbove));

    /// <summary>Whether the series is known to be on the good side, by its closed blocks and by all its values.</summary>
    public static bool IsBack(AlertRule rule, IntervalEstimate result) =>
        (result.Estimate ?? result.Plain) is not null
        && !rule.IsPassedBy(result.Estimate)
        && !rule.IsPassedBy(result.Plain)
        && (result.Present is null || IsBack(rule, result.Present));

    /// <summary>Whether a rule that is not firing has been judged, rather than merely lacking evidence.</summary>
    public static bool IsJudged(AlertRule rule, IntervalEstimate result)
    {
        IntervalEstimate present = result.Present ?? result;
        return IsBack(rule, result) && present.Status != Status.Stalled && Bound(present, lower: rule.IsAbove) is not null;
    }

    /// <summary>The bound, stretched for repeated looks; null if the result gives none.</summary>
    public static double? Bound(IntervalEstimate result, bool lower)
    {
        if (result.IsExact)
        {
            return result.Estimate;
        }

        if (Diagnosis.IsConstant(result))
        {
            // There is no interval, but a value that has stood still for this long is plainly where it is.
            return result.Observations >= EnoughObservations ? result.Estimate : null;
        }

        if (result is not { Estimate: { } estimate, Lower: { } low, Upper: { } high })
        {
            return null;
        }

        long observations = result.Observations * (result.Epoch > 1 ? SpeedUpAfterChange : 1);
        double stretch = RepeatedLooks.Stretch(result.Level, observations, result.Evidence.IsWindowed);
        double below = estimate - low, above = high - estimate, normal = RepeatedLooks.Z(result.Level) * (result.StandardError ?? 0);
        if (lower)
        {
            return estimate - (stretch * Math.Max(below, normal));
        }

        // A queue that has not yet met a long busy period looks both low and certain. So an upper margin that is the longer grows.
        double skewFactor = below > 0 ? Math.Clamp(Math.Pow(above / below, 2), 1, GreatestSkewFactor) : 1;
        return estimate + (stretch * skewFactor * Math.Max(above, normal));
    }

    /// <summary>For all the values of several epochs: their plain statistic, less the epochs' widened margins in proportion.</summary>
    private static double? BoundOverEpochs(IntervalEstimate result, bool lower)
    {
        double margins = result.Epochs.Sum(
            epoch => epoch.Observations * (lower ? epoch.Estimate - epoch.Lower : epoch.Upper - epoch.Estimate) ?? 0);
        double margin = margins / result.Epochs.Sum(epoch => epoch.Observations)
            * RepeatedLooks.Stretch(result.Level, result.Observations, result.Evidence.IsWindowed);
        return lower ? result.Estimate - margin : result.Estimate + margin;
    }

    /// <summary>Whether nearly all of a new epoch is past the threshold. That needs no block, so it serves in an outage.</summary>
    private static bool IsNearlyAllPast(AlertRule rule, IntervalEstimate result)
    {
        if (result.Evidence.Bulk is not var (low, high) || rule.Estimated is not { } statistic)
        {
            return false;
        }

        return statistic.Kind switch
        {
            StatisticKind.Mean or StatisticKind.Ratio => rule.IsPassedBy(rule.IsAbove ? low : high),
            StatisticKind.Percentile =>
                rule.IsAbove ? statistic.Parameter >= 0.5 && rule.IsPassedBy(low) : statistic.Parameter <= 0.5 && rule.IsPassedBy(high),
            StatisticKind.Above => rule.IsAbove && rule.Threshold <= 0.5 && low > statistic.Parameter,
            _ => false,
        };
    }

    /// <summary>Whether the values are past the threshold, and have for long done nothing but go further.</summary>
    private static bool IsRunningAway(AlertRule rule, IntervalEstimate result) =>
        result.Evidence.Trend == (rule.IsAbove ? 1 : -1) && rule.Estimated switch
        {
            { Kind: StatisticKind.Mean or StatisticKind.Percentile } => rule.IsPassedBy(result.Latest),
            { Kind: StatisticKind.Above } share => result.Latest > share.Parameter == rule.IsAbove,
            _ => false,
        };
}
