using Regen.Blocks;
using Regen.Tracks;

namespace Regen;

/// <summary>
/// Holds a result to all of its observations. Intervals speak of closed blocks, and a series in trouble stops closing them, so
/// no result is <c>ok</c> unless its interval also holds the plain statistic of every value that it describes.
/// </summary>
internal static class Accounting
{
    // Two sums of the same values, taken in different orders, differ by less than this share of their size.
    private const double Rounding = 1e-12;

    // A periodic series is constant, though part of a period at each end moves its plain statistic by up to this share.
    private const double PartOfAPeriod = 1e-3;

    /// <summary>Adds the plain statistic to what the blocks gave, and lowers the status if the two disagree.</summary>
    /// <param name="result">What the blocks gave.</param>
    /// <param name="statistic">Its statistic.</param>
    /// <param name="epoch">The sums behind it.</param>
    /// <param name="sample">All of their observations.</param>
    /// <param name="inBlocks">How many of those are in the blocks.</param>
    public static IntervalEstimate Check(
        IntervalEstimate result, Statistic statistic, Accumulator epoch, SampleSummary sample, long inBlocks)
    {
        double plain = epoch.Plain(statistic, sample);
        long leftOut = epoch.CountFor(statistic) - inBlocks;
        result = result with { Plain = Numbers.Known(plain) };
        if (result is not { Status: not (Status.Stalled or Status.Collecting), Estimate: { } estimate } || leftOut <= 0)
        {
            return result;
        }

        double lower = result.Lower ?? estimate, upper = result.Upper ?? estimate;
        bool isPeriodic = result.Status == Status.Constant && result.OpenLength < result.LongestBlock && leftOut < 2 * result.LongestBlock;
        double slack = (isPeriodic ? PartOfAPeriod : Rounding) * Math.Max(Math.Abs(lower), Math.Abs(upper));
        if (!(plain < lower - slack || plain > upper + slack))
        {
            return result;
        }

        // A sum is moved by the size of the open block's values, and a rank only by their number.
        long open = Math.Min(result.OpenLength, leftOut);
        double pull = open > 0 ? (epoch.OpenValue(statistic) - estimate) / (plain - estimate) : 0;
        bool isOpenBlock = statistic.Kind == StatisticKind.Percentile ? pull > 0 && 2 * open >= leftOut : 2 * open * pull >= sample.Count;
        isOpenBlock |= open == leftOut;

        // A steady queue is now and then in a busy period that takes it a little way out. Old values are no news at all.
        bool isSlight = !isOpenBlock || (plain < upper + (upper - estimate) && plain > lower - (estimate - lower));
        isSlight &= result.Status != Status.Drifting || result.IsSlight;
        return result with { Status = isOpenBlock ? Status.Stalled : Status.Drifting, LeftOut = leftOut, IsSlight = isSlight };
    }
}
