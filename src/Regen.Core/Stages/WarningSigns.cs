using Regen.Blocks;
using Regen.Changes;
using Regen.Cuts;

namespace Regen;

/// <summary>Measures the signs that an interval is doubtful, for a result's <see cref="Evidence"/>.</summary>
internal static class WarningSigns
{
    // Looked at hundreds of times, a steady series shows some drift in one run of ten, but seldom more than this.
    private const double SlightDrift = 1.15;

    // A pure trend's line crosses all of the range. Noise widens the range, and a steady series' line crosses little of it.
    private const double TrendShareOfRange = 0.6;

    // The longest of B excursions of a random walk is of order B², and below B² over this in few paths.
    private const double WalkDivisor = 50;

    // With few blocks, one short block would otherwise count as most of the series.
    private const int ShortestHeavyBlock = 100;

    private const int ShortestFreeze = 100;

    // The partial sums of a trend, or of a change in the middle, are furthest out at a half.
    private const double EarlyShare = 0.4;

    /// <summary>
    /// The drift that most splittings of the series show, given each one's measure of it, where 1 is the limit of chance.
    /// </summary>
    public static Drift DriftOf(IEnumerable<double> measures)
    {
        double[] highestFirst = [.. measures.OrderDescending()];
        return highestFirst.ElementAtOrDefault(highestFirst.Length / 2) switch
        {
            > SlightDrift => Drift.Clear,
            > 1 => Drift.Slight,
            _ => Drift.None,
        };
    }

    /// <summary>A sign of a trend that the blocks of a learned cut cannot show: they hold under half of the data.</summary>
    public static bool KeepsMoving(in BlockTally tally, SampleSummary sample)
    {
        bool leadIsInSample = sample.Count > tally.Observations - tally.Lead;
        return 2 * tally.InBlocks < tally.Observations && leadIsInSample;
    }

    /// <summary>
    /// Whether an epoch after a change is too young to trust: a further change could not yet be seen, or those before it were
    /// brief, as in a trend, which a learned cut follows step by step.
    /// </summary>
    public static bool IsYoung(in BlockTally tally, EpochStart epoch, bool isLearned) =>
        tally.Observations < (isLearned ? epoch.BriefEpochs : 0) switch
        {
            0 => epoch.Direction == 0 ? 0 : ChangeDetector.BlindFor,
            1 => Stalls.BriefEpoch / 4,
            _ => Stalls.BriefEpoch,
        };

    /// <summary>
    /// Whether a series has repeated one value since a change. One that has fallen to 0 is idle or free of errors instead.
    /// </summary>
    public static bool IsFrozen(SampleSummary sample, EpochStart epoch) =>
        epoch.Number > 1 && sample.Count >= ShortestFreeze && sample.Lowest == sample.Highest
        && (sample.Lowest != 0 || epoch.Direction == 0);

    /// <summary>
    /// Whether a straight line through the blocks crosses most of the range of the values. A pseudo-atom cuts a short trend
    /// into so few blocks that their partial sums cannot show it.
    /// </summary>
    public static bool IsTrend(double slope, SampleSummary sample) =>
        Math.Abs(slope) * sample.Count > TrendShareOfRange * (sample.Highest - sample.Lowest);

    /// <summary>
    /// Whether the start is a likely cause of a doubtful result: it is long and in no block, or the residuals pile up there.
    /// A learned cut that stalls for most of the series was fitted to a level that did not last.
    /// </summary>
    public static bool StartStandsOut(in BlockTally tally, double straysFurthestAt, bool isLearned)
    {
        bool isUncut = tally.Lead > tally.Longest && tally.Blocks > 0;
        bool wasLeftBehind = isLearned && tally.Blocks > 0 && 2 * tally.Open > tally.Observations;
        return Stalls.IsStalled(tally.Open, tally.Longest) ? wasLeftBehind : isUncut || straysFurthestAt < EarlyShare;
    }

    /// <summary>Whether the values are so large that the sums behind a statistic may have passed the largest number.</summary>
    public static bool Overflows(Statistic statistic, SampleSummary sample)
    {
        double size = 2 * Math.Max(Math.Abs(sample.Lowest), Math.Abs(sample.Highest));
        return double.IsInfinity((statistic.Kind == StatisticKind.Variance ? size * size : size) * sample.Count);
    }

    /// <summary>A gap is likeliest to fall in a long block. Once gaps have cost more than the estimate's precision, it is biased.</summary>
    public static bool IsBiasedByGaps(in BlockTally tally, SampleSummary sample, long blocks, long inBlocks)
    {
        bool gapIsInSample = tally.Observations - tally.BeforeLastGap < sample.Count;
        long leftOut = sample.Count - tally.Open - inBlocks;
        return gapIsInSample && leftOut > 2 * inBlocks / Math.Sqrt(blocks);
    }

    /// <summary>Whether the longest block is as a random walk's, or, for lighter tails without a mean, a third of the whole.</summary>
    public static bool IsHeavyTailed(in BlockTally tally)
    {
        bool isLikeAWalk = WalkDivisor * tally.Longest >= (double)tally.Blocks * tally.Blocks;
        return tally.Longest > ShortestHeavyBlock && (isLikeAWalk || 3 * tally.Longest >= tally.InBlocks);
    }
}
