using Regen.Blocks;
using static System.FormattableString;

namespace Regen;

/// <summary>What each status means, and what to do about it.</summary>
internal static class Explanations
{
    private const string HeavyTails =
        "Block lengths look heavy-tailed: if the series wanders like a random walk it has no long-run mean, "
        + "so try the per-cycle statistic at a given atom.";

    // Steady series are widened by less than this in nine runs of ten.
    private const double NotableWidening = 1.5;

    public static string? For(IntervalEstimate result)
    {
        string? status = result.Status == Status.Ok ? null : SlowStarts.InsteadOfStatus(result) ?? Sentence(result);
        string? wander = result.Widening > NotableWidening
            ? Invariant(
                $"The level wanders slowly, which made the interval {result.Widening:0.0} times as wide; a longer run would tell more.")
            : null;
        string?[] sentences = [status, SlowStarts.Advice(result), wander, result.HeavyTailed ? HeavyTails : null];
        return string.Join(' ', sentences.OfType<string>()) is { Length: > 0 } text ? text : null;
    }

    private static string Sentence(IntervalEstimate result) => result.Status switch
    {
        Status.Idle => "No data has arrived for a while, so this is the last result; check the source.",
        Status.Stalled or Status.Drifting when result.Present is not null => OverEpochs(result),
        Status.Stalled or Status.Drifting when result.LeftOut > 0 && !result.BiasedByGaps => LeftOut(result),
        Status.Stalled when result.LongestBlock == 0 => Invariant(
            $"No block has closed in {result.OpenLength:N0} observations; check that the series does return to its atom, or whether it is overloaded or trending."),
        Status.Stalled when result.Statistic == Statistic.PerCycle.Name => Invariant(
            $"The open cycle has lasted {result.OpenLength:N0} observations, far longer than any before. That is usual for a series that wanders like a random walk, and the interval of the closed cycles holds."),
        Status.Stalled => Invariant(
            $"No regeneration for {result.OpenLength:N0} observations (the longest block had {result.LongestBlock:N0}), so the result covers only the time before; look for overload or a new level."),
        Status.Collecting when result.Blocks < BlockCounts.FewestBlocks => Invariant(
            $"An interval needs {BlockCounts.FewestBlocks} blocks and there {(result.Blocks == 1 ? "is" : "are")} {result.Blocks}; wait for more data, or choose an atom that is hit more often."),
        Status.Collecting => "The blocks give this statistic nothing to work with (no near pairs, or no elapsed time); "
            + "wait for more data, or check its parameter and the values.",
        Status.Constant => "Every block gives the same value, so there is no spread to make an interval from; "
            + "check that this is the right column and threshold.",
        Status.Drifting when result.BiasedByGaps => "Lost observations have broken many blocks, the long ones most, "
            + "so the interval is doubtful; drop less, or wait instead of dropping.",
        Status.Drifting when result.IsYoung =>
            "The level changed a short while ago, and may still be moving, so the interval is doubtful; wait for more data.",
        Status.Drifting => "Early and late data disagree, so there may be no single long-run value and the interval is doubtful; "
            + (result.IsWindowed ? "try a shorter window." : "use a window, or a steady stretch."),
        _ when result.Lower is null =>
            "The values are so large that their sums overflow, which more data cannot mend; give them in a larger unit.",
        _ => result.IsCoarse
            ? "The values have moved to where the histogram resolves only 1% of their size, so the interval is wide; subtract a baseline from them."
            : "A few blocks decide the result, so the interval spans much of the range seen so far; collect more data.",
    };

    private static string OverEpochs(IntervalEstimate result) =>
        "The level changed, so there is no single long-run value: the estimate is of all the values, and the bounds span every epoch's. "
        + (result.Status == Status.Stalled ? "The present epoch has stopped regenerating; look for overload." : "Read each epoch by itself.");

    private static string LeftOut(IntervalEstimate result)
    {
        string values = result.LeftOut == 1 ? "1 value is" : Invariant($"{result.LeftOut:N0} values are");
        string advice = result.Status == Status.Stalled
            ? "The latest values are unlike the rest; look for overload or a new level."
            : result.IsWindowed || result.Epoch > 1 ? "The oldest values are unlike the rest; wait for more data."
            : "The first values are unlike the rest.";
        string plain = Numbers.Round(result.Plain ?? 0, result.Upper - result.Lower);
        return $"{values} in no closed block, and with them the {result.Statistic} is {plain}, which the blocks rule out. {advice}";
    }
}
