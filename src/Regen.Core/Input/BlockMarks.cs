using System.Numerics;
using System.Runtime.Intrinsics;

namespace Regen.Input;

/// <summary>
/// Block ends as a byte for each observation, so that they can be held and sliced with the observations. An end goes with
/// the observation that showed it: 0 is none, 1 an end after it, and 2 an end before it, as a splitting decides.
/// </summary>
internal static class BlockMarks
{
    /// <summary>Marks the ends that the observations from the offset <paramref name="from"/> on showed.</summary>
    /// <param name="ends">Offsets before which a block ends.</param>
    /// <param name="late">1 if each was shown by the observation at its offset, and 0 if by the one before.</param>
    /// <param name="from">The offset of the first mark.</param>
    /// <param name="marks">Takes the marks.</param>
    public static void Write(ReadOnlySpan<ushort> ends, int late, int from, Span<byte> marks)
    {
        marks.Clear();
        foreach (ushort end in ends)
        {
            marks[end - 1 + late - from] = (byte)(1 + late);
        }
    }

    /// <summary>Lists the offsets before which a block ends, and returns how many.</summary>
    public static int Read(ReadOnlySpan<byte> marks, Span<ushort> ends)
    {
        int count = 0, i = 0;
        for (; i + Vector128<byte>.Count <= marks.Length; i += Vector128<byte>.Count)
        {
            uint marked = Vector128.GreaterThan(Vector128.Create(marks[i..]), Vector128<byte>.Zero).ExtractMostSignificantBits();
            for (; marked != 0; marked &= marked - 1)
            {
                int at = i + BitOperations.TrailingZeroCount(marked);
                ends[count++] = (ushort)(at + 2 - marks[at]);
            }
        }

        for (; i < marks.Length; i++)
        {
            if (marks[i] != 0)
            {
                ends[count++] = (ushort)(i + 2 - marks[i]);
            }
        }

        return count;
    }
}
