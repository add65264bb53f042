using System.Runtime.CompilerServices;

namespace Regen;

/// <summary>
/// Random bits as a pure function of a seed and a counter (Steele, Lea and Flood's SplitMix64), so that no result depends
/// on what was drawn before, or on the process.
/// </summary>
internal static class Seeds
{
    /// <summary>The root of all the random choices of one series.</summary>
    public static ulong ForSeries(long seed, string series)
    {
        ulong hash = Derive(0, seed);
        foreach (char letter in series)
        {
            hash = Derive(hash, letter);
        }

        return hash;
    }

    public static ulong ForCoins(ulong series, int splitting = 0) => Derive(series, -1 - splitting);

    public static ulong ForResampling(ulong series, long blocksClosed, int splitting = 0) =>
        Derive(Derive(series, blocksClosed), splitting);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Derive(ulong seed, long counter)
    {
        ulong bits = seed + (((ulong)counter + 1) * 0x9E3779B97F4A7C15);
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>A uniform number strictly between 0 and 1.</summary>
    public static double Uniform(ulong seed, long counter) => ((long)(Derive(seed, counter) >> 12) + 0.5) / (1L << 52);
}
