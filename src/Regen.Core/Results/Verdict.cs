using Regen.Blocks;

namespace Regen;

/// <summary>The thresholds between statuses.</summary>
internal static class Verdict
{
    public const int FewestBlocks = 20;

    /// <summary>The smallest store keeps this many after a merge. A window can have fewer when its data is very uneven in time.</summary>
    public const int FewestStoredBlocks = 8;

    /// <summary>The fewest stored blocks that must reach beyond a percentile.</summary>
    public const int FewestBeyond = 10;

    /// <summary>From this length on, results say what the open block holds.</summary>
    public const int LongOpenBlock = 1000;

    /// <summary>An epoch is brief until it has regenerated for this many observations.</summary>
    public const int BriefEpoch = 4096;

    /// <summary>However short the window, a shorter stall never ends an epoch.</summary>
    public const int ShortestLastingStall = 256;

    /// <summary>The length from which a stall may be a new level.</summary>
    public static long LastingStall(long longest) => Math.Max(ShortestLastingStall, 10 * longest);

    public static bool IsStalled(long open, long longest) => open > 100 && open > 3 * longest;

    /// <summary>
    /// Signs of a trend that the blocks of a learned cut cannot show: they hold under half of the data, or the epoch is young
    /// and those before it were brief.
    /// </summary>
    public static bool KeepsMoving(in BlockTally tally, Sample sample, int briefEpochs) =>
        (2 * tally.InBlocks < tally.Observations && sample.Count > tally.Observations - tally.Lead)
        || tally.Observations < briefEpochs switch { 0 => 0, 1 => BriefEpoch / 4, _ => BriefEpoch };

    /// <summary>
    /// Whether a straight line through the blocks crosses most of the range of the values. A pseudo-atom cuts a short trend
    /// into so few blocks that their partial sums cannot show it.
    /// </summary>
    public static bool IsTrend(double slope, Sample sample) => Math.Abs(slope) * sample.Count > 0.6 * (sample.Highest - sample.Lowest);

    /// <summary>A gap is likeliest to fall in a long block. Once gaps have cost more than the estimate's own precision, it is biased.</summary>
    public static bool IsBiasedByGaps(in BlockTally tally, Sample sample, long blocks, long inBlocks) =>
        tally.Observations - tally.BeforeLastGap < sample.Count && sample.Count - tally.Open - inBlocks > 2 * inBlocks / Math.Sqrt(blocks);

    /// <summary>
    /// The longest of B excursions of a random walk is of order B², and below B²/50 in few paths. For lighter tails
    /// without a mean it still keeps a large share of the whole.
    /// </summary>
    public static bool IsHeavyTailed(in BlockTally tally) =>
        tally.Longest > 100 && (50.0 * tally.Longest >= (double)tally.Blocks * tally.Blocks || 3 * tally.Longest >= tally.InBlocks);
}
