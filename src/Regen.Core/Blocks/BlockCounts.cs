namespace Regen.Blocks;

/// <summary>How many blocks an interval takes.</summary>
internal static class BlockCounts
{
    /// <summary>With fewer, resamples repeat each other, and no method comes near its level.</summary>
    public const int FewestBlocks = 20;

    /// <summary>The smallest store keeps this many after a merge. A window can have fewer when its data is very uneven in time.</summary>
    public const int FewestStoredBlocks = 8;

    /// <summary>The fewest stored blocks that must reach beyond a percentile.</summary>
    public const int FewestBeyond = 10;
}
