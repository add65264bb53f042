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

    public static bool IsStalled(long open, long longest) => open > 100 && open > 3 * longest;

    /// <summary>
    /// With a finite mean length the longest block's share of all blocks falls to 0. For a random walk it stays over 15% in
    /// all but a few paths in a thousand.
    /// </summary>
    public static bool IsHeavyTailed(long longest, long inBlocks) => longest > 100 && longest >= 0.15 * inBlocks;
}
