using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Regen.Resampling;

/// <summary>
/// How resamples are drawn: blocks with replacement, stopping before the one that would pass the target length, or after a
/// fixed count. Each replicate has a generator of its own, so its draws do not depend on which lane it runs in.
/// </summary>
internal readonly record struct Draws(ulong Seed, int Replicates, double TargetLength, int MostDraws)
{
    private const ulong Multiplier = 6364136223846793005;
    private const ulong Increment = 1442695040888963407;

    /// <summary>What a subsample's error is multiplied by to stand for the whole sample's.</summary>
    public double ErrorScale { get; init; } = 1;

    /// <summary>The next block: the top bits of a 64-bit linear congruential generator, with Knuth's MMIX constants.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nuint Next(ref ulong state, ulong blocks)
    {
        state = (state * Multiplier) + Increment;
        return (nuint)(((state >> 32) * blocks) >> 32);
    }

    /// <summary>The same, for eight generators.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<ulong> Next(ref Vector512<ulong> states, Vector512<uint> blocks)
    {
        states = (states * Multiplier) + Vector512.Create(Increment);
        return Avx512F.Multiply((states >> 32).AsUInt32(), blocks) >> 32;
    }

    public ulong Start(int replicate) => Seeds.Derive(Seed, replicate);

    /// <summary>Lists the blocks of one replicate, for statistics that need more than sums.</summary>
    public void List(int replicate, ReadOnlySpan<double> lengths, List<int> drawn)
    {
        drawn.Clear();
        ulong state = Start(replicate);
        for (double length = 0; drawn.Count < MostDraws;)
        {
            int block = (int)Next(ref state, (ulong)lengths.Length);
            length += lengths[block];
            if (length > TargetLength)
            {
                return;
            }

            drawn.Add(block);
        }
    }
}
