using Regen.Blocks;
using Regen.Cuts;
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

    /// <summary>The values that are in no block, if they take the plain statistic out of the interval; otherwise null.</summary>
    /// <param name="result">What the blocks gave, with the plain statistic.</param>
    /// <param name="statistic">Its statistic.</param>
    /// <param name="epoch">The sums behind it.</param>
    /// <param name="sample">All of their observations.</param>
    /// <param name="inBlocks">How many of those are in the blocks.</param>
    public static LeftOutValues? Check(IntervalEstimate result, Statistic statistic, Accumulator epoch, SampleSummary sample, long inBlocks)
    {
        Evidence evidence = result.Evidence;
        long leftOut = epoch.CountFor(statistic) - inBlocks;

        // A stalled result, and one with no interval yet, make no claim that could be wrong.
        bool makesClaim = evidence.Spread != BlockSpread.Unknown && !Stalls.IsStalled(evidence.OpenLength, evidence.LongestBlock);
        if (!makesClaim || result.Estimate is not { } estimate || leftOut <= 0)
        {
            return null;
        }

        double plain = epoch.Plain(statistic, sample), lower = result.Lower ?? estimate, upper = result.Upper ?? estimate;
        bool isPeriodic =
            evidence.Spread == BlockSpread.Zero && evidence.OpenLength < evidence.LongestBlock && leftOut < 2 * evidence.LongestBlock;
        double slack = (isPeriodic ? PartOfAPeriod : Rounding) * Math.Max(Math.Abs(lower), Math.Abs(upper));
        if (!(plain < lower - slack || plain > upper + slack))
        {
            return null;
        }

        // A sum is moved by the size of the open block's values, and a rank only by their number.
        long open = Math.Min(evidence.OpenLength, leftOut);
        double pull = open > 0 ? (epoch.OpenValue(statistic) - estimate) / (plain - estimate) : 0;
        bool isOpenBlock = statistic.Kind == StatisticKind.Percentile ? pull > 0 && 2 * open >= leftOut : 2 * open * pull >= sample.Count;
        bool isNear = plain < upper + (upper - estimate) && plain > lower - (estimate - lower);
        return new(leftOut, AreLatest: isOpenBlock || open == leftOut, AreFarOff: !isNear);
    }

    /// <summary>Extends a result to the values of earlier epochs that were merged into its own. They are in none of its blocks.</summary>
    /// <param name="result">What the blocks gave.</param>
    /// <param name="statistic">Its statistic.</param>
    /// <param name="whole">The sums of all the values.</param>
    /// <param name="waiting">How many more values have yet to reach those sums.</param>
    /// <param name="merged">How many of the values are from the earlier epochs.</param>
    public static IntervalEstimate WithMerged(IntervalEstimate result, Statistic statistic, Accumulator whole, long waiting, long merged)
    {
        SampleSummary sample = whole.Sample();
        double? plain = Numbers.Known(whole.Plain(statistic, sample));
        result = result with { Observations = waiting + whole.CountFor(statistic), SampleMean = Numbers.Known(sample.Mean), Plain = plain };
        LeftOutValues? leftOut = plain < result.Lower || plain > result.Upper ? new(merged, AreLatest: false, AreFarOff: false) : null;
        return statistic.IsExact
            ? result.AsExact(plain)
            : Diagnosis.Apply(result with { Evidence = result.Evidence with { LeftOut = result.Evidence.LeftOut ?? leftOut } });
    }
}
