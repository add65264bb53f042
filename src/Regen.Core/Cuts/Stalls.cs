namespace Regen.Cuts;

/// <summary>How long a series may go without a regeneration before that means something. All are counts of observations.</summary>
internal static class Stalls
{
    /// <summary>From this length on, an open block is evidence of overload.</summary>
    public const int LongOpenBlock = 1000;

    /// <summary>An epoch is brief until it has regenerated for this many observations.</summary>
    public const int BriefEpoch = 4096;

    // A shorter stall never ends an epoch. A change of level is found sooner by other means.
    private const int ShortestLastingStall = 2048;

    // A young series has only short blocks to compare with, so a wait this short proves nothing.
    private const int LongestHarmless = 100;

    // In multiples of the longest block. With exponential tails, a new record is seldom even twice the old one.
    private const int StallFactor = 3;
    private const int LastingFactor = 10;

    /// <summary>The length from which a stall is a new level.</summary>
    public static long LastingStall(long longest) => Math.Max(ShortestLastingStall, LastingFactor * longest);

    public static bool IsStalled(long open, long longest) => open > LongestHarmless && open > StallFactor * longest;
}
