using static System.FormattableString;

namespace Regen;

/// <summary>What results say about the start of a series.</summary>
internal static class SlowStarts
{
    // Few steady series are widened by as much.
    private const double CostlyWidening = 2;

    // An explanation is part of a result, which reaches users of the library and of the tool unchanged.
    private const string WarmupOption = "the Warmup option (--warmup)";

    /// <summary>Why there is no block yet, if that is because the start is being left out.</summary>
    public static string? InsteadOfStatus(IntervalEstimate result) => result switch
    {
        { Status: not (Status.Collecting or Status.Stalled) } => null,
        { Warmup: > 0 } when result.Seen - result.Warmup <= 1 =>
            Invariant($"The warm-up has taken all {result.Warmup:N0} values so far. Wait for more data, or shorten {WarmupOption}."),
        { Evidence.SkippedByCut: > 0 and long skipped, Blocks: 0 } when result.Observations <= skipped + result.Evidence.LongestBlock =>
            Invariant($"The Skip option (--skip) keeps the first {skipped:N0} values out of the blocks, ")
            + $"with those that the cut is learned from, and no more have come. To leave out a slow start, use {WarmupOption} instead.",
        _ => null,
    };

    /// <summary>Points to the warm-up, if a slow start may be what keeps a result from being ok, or has made it far wider.</summary>
    public static string? Advice(IntervalEstimate result)
    {
        bool hasStart = result.Observations >= result.Seen - result.Warmup;
        bool startDiffers = result.Evidence.StartStandsOut || result is { Status: Status.Drifting, Evidence.LeftOut: not null };
        bool isSlow = result.Epoch > 1 ? FirstEpochStandsOut(result) : hasStart && startDiffers;
        bool isSpoilt = result.Status switch
        {
            Status.Ok => result is { Epoch: 1, Widening: > CostlyWidening },

            // A stall in the later half is news about the end of the series.
            Status.Stalled => 2 * result.Evidence.OpenLength > result.Observations,
            _ => result.Status is not (Status.Idle or Status.Constant),
        };
        return !isSlow || !isSpoilt || result.Evidence.IsBiasedByGaps ? null
            : result.Warmup > 0 ? $"If the series is still warming up, give {WarmupOption} a longer count or duration."
            : $"If the series starts slowly, leave that out with {WarmupOption}: a count, a duration or auto.";
    }

    /// <summary>Whether half of the series is near the present level, and no epoch is over twice as far off as the first.</summary>
    private static bool FirstEpochStandsOut(IntervalEstimate result)
    {
        if (result.Epochs is not [var first, .., var present] || first.From != result.Warmup + 1)
        {
            return false;
        }

        // The tail of a decay may be found as a small change, long after it has ceased to matter.
        double Distance(EpochEstimate epoch) => Math.Abs(epoch.Estimate - present.Estimate ?? 0);
        long settled = result.Epochs.Where(epoch => 4 * Distance(epoch) < Distance(first)).Sum(epoch => epoch.Observations);
        return 2 * settled >= result.Seen - result.Warmup && 2 * Distance(first) >= result.Epochs.Max(Distance);
    }
}
