using Regen.Decisions;

namespace Regen.Streaming;

/// <summary>Decides whether one result is evidence enough to fire a threshold rule, or to clear it.</summary>
internal static class AlertEvidence
{
    /// <summary>With so many observations, a plain value that no interval backs is believed all the same.</summary>
    public const long EnoughObservations = 100;

    private const double GreatestLean = 3;

    // After a change, the stretch for repeated looks is least this many times sooner: then is when an alert is wanted.
    private const long HasteAfterChange = 10;

    public static bool Fires(AlertRule rule, IntervalEstimate result)
    {
        if (result.Present is { } present)
        {
            return Fires(rule, present) || rule.IsPassedBy(BoundOverEpochs(result, lower: rule.IsAbove));
        }

        bool plainAgrees = result.Plain is null || rule.IsPassedBy(result.Plain);
        return (plainAgrees && rule.IsPassedBy(Bound(result, lower: rule.IsAbove)))
            || (rule.IsPassedBy(result.Plain) && (IsNearlyAllPast(rule, result) || IsRunningAway(rule, result)))
            || (Diagnosis.IsOverloaded(result) && rule.IsPassedBy(result.Evidence.OpenValue));
    }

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
        if (Diagnosis.IsConstant(result))
        {
            // There is no interval, but a value that has stood still for this long is plainly where it is.
            return result.Observations >= EnoughObservations ? result.Estimate : null;
        }

        if (result is not { Estimate: { } estimate, Lower: { } low, Upper: { } high })
        {
            return null;
        }

        long observations = result.Observations * (result.Epoch > 1 ? HasteAfterChange : 1);
        double stretch = RepeatedLooks.Stretch(result.Level, observations, result.Evidence.IsWindowed);
        double below = estimate - low, above = high - estimate, normal = RepeatedLooks.Z(result.Level) * (result.StandardError ?? 0);
        if (lower)
        {
            return estimate - (stretch * Math.Max(below, normal));
        }

        // Where the upper arm is the longer, a low estimate comes with too short an interval. So that arm is stretched further.
        double lean = below > 0 ? Math.Clamp(Math.Pow(above / below, 2), 1, GreatestLean) : 1;
        return estimate + (stretch * lean * Math.Max(above, normal));
    }

    /// <summary>For all the values of several epochs: their plain statistic, less the epochs' stretched arms in proportion.</summary>
    private static double? BoundOverEpochs(IntervalEstimate result, bool lower)
    {
        double arms = result.Epochs.Sum(
            epoch => epoch.Observations * (lower ? epoch.Estimate - epoch.Lower : epoch.Upper - epoch.Estimate) ?? 0);
        double arm = arms / result.Epochs.Sum(epoch => epoch.Observations) * RepeatedLooks.Stretch(result.Level, result.Observations, result.Evidence.IsWindowed);
        return lower ? result.Estimate - arm : result.Estimate + arm;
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
    private static bool IsRunningAway(AlertRule rule, IntervalEstimate result) => result.Evidence.Trend == (rule.IsAbove ? 1 : -1) && rule.Estimated switch
    {
        { Kind: StatisticKind.Mean or StatisticKind.Percentile } => rule.IsPassedBy(result.Latest),
        { Kind: StatisticKind.Above } share => result.Latest > share.Parameter == rule.IsAbove,
        _ => false,
    };
}
