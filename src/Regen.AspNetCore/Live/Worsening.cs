using Regen.AspNetCore.Charts;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>Measures a recent change for the worse, so that the page can put the largest first.</summary>
internal static class Worsening
{
    private const double RecentSeconds = 24 * 3600, LeastSize = 0.05;

    /// <summary>
    /// The change as a share of the larger level: 0.5 for a doubling. It is 0 if there was no change in the last day, or only a
    /// slight or a welcome one.
    /// </summary>
    /// <param name="result">The latest result.</param>
    /// <param name="rules">The rules of its series, which may show that lower is worse.</param>
    /// <param name="history">Its chart's points, which date a change where the data have no times.</param>
    public static double Of(IntervalEstimate result, IReadOnlyList<AlertRule> rules, List<IntervalPoint> history)
    {
        if (result.Epochs is not [_, .., var present] || !IsRecent(present, result, history))
        {
            return 0;
        }

        // The longest earlier epoch is the usual level. The last one may be a step on the way up, or an incident that is over.
        var usual = result.Epochs.SkipLast(1).MaxBy(epoch => epoch.Observations)!;
        if ((usual.Estimate, present.Estimate ?? result.Plain) is not ({ } before, { } now))
        {
            return 0;
        }

        // Levels whose intervals overlap may well be the same, as after an incident that is over.
        if (present.Lower <= usual.Upper && usual.Lower <= present.Upper && present.Status == Status.Ok)
        {
            return 0;
        }

        var size = (IsLowerWorse(result.Statistic, rules) ? before - now : now - before) / Math.Max(Math.Abs(before), Math.Abs(now));
        return size >= LeastSize ? size : 0;
    }

    private static bool IsRecent(EpochEstimate epoch, IntervalEstimate result, List<IntervalPoint> history) =>
        result.Time - epoch.Time is { } age
            ? age.TotalSeconds <= RecentSeconds
            : history.Find(point => point.Seen >= epoch.From).Seconds >= history[^1].Seconds - RecentSeconds;

    private static bool IsLowerWorse(string statistic, IReadOnlyList<AlertRule> rules)
    {
        var thresholds = rules.Where(rule => rule.Statistic == statistic).ToList();
        return thresholds.Count > 0 ? thresholds.TrueForAll(rule => !rule.IsAbove) : statistic.Split(':')[0] is "rate" or "time-to";
    }
}
