using Regen.Blocks;
using static System.FormattableString;

namespace Regen;

/// <summary>The words for each case of <see cref="Diagnosis"/>: what was seen, and then what to do about it.</summary>
internal static class Explanations
{
    // Steady series are widened by less than this in nine runs of ten.
    private const double NotableWidening = 1.5;

    public static string Silent(IntervalEstimate _) => "No data has arrived for a while, so this is the last result. Check the source.";

    public static string SeveralEpochs(IntervalEstimate result) =>
        "The level changed, so no single number describes the series. The estimate is of all the values, and the interval covers every "
        + "level (epoch). "
        + (result.Status == Status.Stalled
            ? "The latest values have stopped coming back to their usual level. Look for overload."
            : "Read each epoch by itself.");

    public static string UnlikeUsualDay(IntervalEstimate _) =>
        "The latest hours are unlike the same hours of earlier days, so the level may be changing. Look at what has happened today.";

    public static string TooFewDays(IntervalEstimate result)
    {
        int needed = Math.Max(1, DailyEvidence.FewestDays - (result.Evidence.Daily?.Days ?? 0));
        return Invariant($"The series has a daily cycle, so an interval for its mean takes {DailyEvidence.FewestDays} whole days ")
            + Invariant($"at one level. It needs {needed} more {(needed == 1 ? "day" : "days")}.");
    }

    public static string LeftOut(IntervalEstimate result)
    {
        long count = result.Evidence.LeftOut?.Count ?? 0;
        string values = count == 1 ? "1 value is" : Invariant($"{count:N0} values are");
        string plain = Numbers.Round(result.Plain ?? 0, result.Upper - result.Lower);
        string cause = result switch
        {
            { Status: Status.Stalled } => "The latest values are unlike the rest. Look for overload or a new level.",
            { Evidence.IsWindowed: true } or { Epoch: > 1 } => "The oldest values are unlike the rest. Wait for more data.",
            _ => "The first values are unlike the rest.",
        };
        return $"{values} in no closed block, and so not in the estimate. With every value counted, the {result.Statistic} is {plain}. "
            + cause;
    }

    public static string NoRegeneration(IntervalEstimate result)
    {
        (long open, long longest) = (result.Evidence.OpenLength, result.Evidence.LongestBlock);
        if (longest == 0)
        {
            return Invariant($"In {open:N0} values the series has not come back to the level where it is cut into blocks (its atom). ")
                + "Check that it ever has that value, and look for overload or a trend.";
        }

        return result.Statistic == Statistic.PerCycle.Name
            ? Invariant($"The present cycle has lasted {open:N0} values, far longer than any before. ")
                + "That is usual for a series that wanders like a random walk, and the interval for the finished cycles still holds."
            : Invariant($"The series has not come back to its usual level for {open:N0} values. It never took over {longest:N0} before. ")
                + "The result covers only the time until then. Look for overload or a new level.";
    }

    public static string Gaps(IntervalEstimate _) =>
        "So many values were lost that the interval is doubtful, since losses hit busy periods most. "
        + "Drop fewer values, or make the source wait instead.";

    public static string TooFewBlocks(IntervalEstimate result) => result.Blocks < BlockCounts.FewestBlocks
        ? Invariant($"An interval needs {BlockCounts.FewestBlocks} blocks (stretches between two returns to the usual level), ")
            + Invariant($"and there {(result.Blocks == 1 ? "is" : "are")} {result.Blocks}. ")
            + "Wait for more data. If you gave an atom, choose a value that the series has more often."
        : "The values give this statistic nothing to work with: no two are near enough, or no time has passed. "
            + "Wait for more data, or check the statistic's parameter.";

    public static string Overflow(IntervalEstimate _) =>
        "The values are so large that their sums overflow, which more data cannot mend. Give them in a larger unit.";

    public static string? NoSpread(IntervalEstimate result) => result.Evidence.FrozenFor > 0
        ? null
        : result is { Statistic: "errors", Estimate: 0 } ? "No row was an error, so there is no spread to make an interval from."
        : result.Statistic == "rate" ? "The rows come at an exactly even pace, so there is no spread to make an interval from."
        : "The statistic is the same in every part of the series, so there is no spread to make an interval from. "
            + "Check that this is the right column and threshold.";

    public static string YoungEpoch(IntervalEstimate _) =>
        "The level changed a short while ago and may still be moving, so the interval is doubtful. Wait for more data.";

    public static string Drift(IntervalEstimate result) =>
        "Early and late data disagree, so the series may have no steady level and the interval is doubtful. "
        + (result.Evidence.IsWindowed ? "Try a shorter window." : "Use a window, or analyze a steady stretch.");

    public static string Wide(IntervalEstimate result) => result.Evidence.IsCoarse
        ? "The values vary so little beside their size that the histogram, which resolves 1% of a value, makes the interval wide. "
            + "Subtract a baseline from them."
        : "A few stretches of the series decide the result, so the interval spans much of the range seen so far. Collect more data.";

    /// <summary>A remark for any status; null if it does not apply.</summary>
    public static string? Wander(IntervalEstimate result) => result.Widening > NotableWidening
        ? Invariant($"The level wanders slowly, which made the interval {result.Widening:0.0} times as wide. A longer run would tell more.")
        : null;

    /// <inheritdoc cref="Wander"/>
    public static string? Frozen(IntervalEstimate result) => result.Evidence.FrozenFor > 0
        ? Invariant($"The series is frozen: its last {result.Evidence.FrozenFor:N0} values are all the same. ")
            + "If it should vary, check that its source is still being updated."
        : null;

    /// <inheritdoc cref="Wander"/>
    public static string? DailyCycle(IntervalEstimate result) => result switch
    {
        { Evidence.Daily: null } or { Status: Status.Collecting, Evidence.Daily.IsByDays: true } => null,
        { Present: not null } or { Evidence: { Daily.IsByDays: true, Spread: BlockSpread.Unknown } } => "The series has a daily cycle.",
        { Evidence.Daily: { IsByDays: true, Days: var days } } =>
            Invariant($"The series has a daily cycle, so this is the mean over {days:N0} whole days, with days as blocks."),
        _ => "The series has a daily cycle, which this interval does not allow for. Only a mean over a week or more does.",
    };

    /// <inheritdoc cref="Wander"/>
    public static string? HeavyTails(IntervalEstimate result) => result.Evidence.IsHeavyTailed
        ? "The series sometimes stays away from its usual level for very long. If it wanders like a random walk it has no long-run mean, "
            + "so try the per-cycle statistic at a given atom."
        : null;
}
