using System.Runtime.Intrinsics;

namespace Regen.Cuts;

/// <summary>The lengths of consecutive blocks, from the offsets at which they end.</summary>
internal static class BlockEnds
{
    /// <param name="ends">At least one offset.</param>
    /// <param name="start">The offset at which the first block began; negative if that was in an earlier batch.</param>
    /// <param name="lengths">Takes the lengths.</param>
    public static void Lengths(ReadOnlySpan<ushort> ends, long start, Span<double> lengths)
    {
        lengths[0] = ends[0] - start;
        int block = 1;
        for (; Vector256.IsHardwareAccelerated && block + 8 <= ends.Length; block += 8)
        {
            Vector256<int> eight = Vector256.WidenLower(Differences(ends, block).ToVector256Unsafe()).AsInt32();
            (Vector256<double> lower, Vector256<double> upper) = Vector256.Widen(Vector256.ConvertToSingle(eight));
            lower.CopyTo(lengths[block..]);
            upper.CopyTo(lengths[(block + 4)..]);
        }

        for (; block < ends.Length; block++)
        {
            lengths[block] = ends[block] - ends[block - 1];
        }
    }

    /// <summary>The longest stretch between two of the ends.</summary>
    public static int Longest(ReadOnlySpan<ushort> ends)
    {
        Vector128<ushort> most = default;
        int block = 1, longest = 0;
        for (; block + 8 <= ends.Length; block += 8)
        {
            most = Vector128.Max(most, Differences(ends, block));
        }

        for (; block < ends.Length; block++)
        {
            longest = Math.Max(longest, ends[block] - ends[block - 1]);
        }

        most = Vector128.Max(most, Vector128.Shuffle(most, Vector128.Create((ushort)4, 5, 6, 7, 0, 1, 2, 3)));
        return Math.Max(longest, Math.Max(Math.Max(most[0], most[1]), Math.Max(most[2], most[3])));
    }

    private static Vector128<ushort> Differences(ReadOnlySpan<ushort> ends, int block) =>
        Vector128.Create(ends.Slice(block, 8)) - Vector128.Create(ends.Slice(block - 1, 8));
}
