using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.Input;

namespace Regen.Cuts;

/// <summary>Ends a block after each state in a range. Hits come at random, so it finds them without branching.</summary>
internal sealed class AtomMarker(double lowest, double highest) : Marker
{
    /// <summary>For each pattern of hits among eight states, the offsets that follow those hits.</summary>
    private static readonly ushort[] Offsets = ListOffsets();

    public double Lowest => lowest;

    public string Description => field ??= Cut.AtomName(lowest, highest);

    [MethodImpl(Kernel.Hot)]
    public override int Mark(in Batch batch, long index, Span<ushort> ends)
    {
        ReadOnlySpan<double> states = batch.CutOn;
        int count = 0, i = 0;
        if (Vector128.IsHardwareAccelerated)
        {
            ReadOnlySpan<Vector128<ushort>> offsets = MemoryMarshal.Cast<ushort, Vector128<ushort>>(Offsets);
            ref ushort first = ref MemoryMarshal.GetReference(ends[..(states.Length + SpareEnds)]);
            Vector512<double> low = Vector512.Create(lowest), high = Vector512.Create(highest);
            Vector128<ushort> start = default;
            foreach (Vector512<double> eight in MemoryMarshal.Cast<double, Vector512<double>>(states))
            {
                int hits = (int)(Vector512.GreaterThanOrEqual(eight, low) & Vector512.LessThanOrEqual(eight, high))
                    .ExtractMostSignificantBits();
                (offsets[hits] + start).StoreUnsafe(ref first, (nuint)count);
                count += BitOperations.PopCount((uint)hits);
                start += Vector128.Create((ushort)8);
            }

            i = states.Length & ~7;
        }

        for (; i < states.Length; i++)
        {
            ends[count] = (ushort)(i + 1);
            count += (states[i] >= lowest & states[i] <= highest) ? 1 : 0;
        }

        return count;
    }

    private static ushort[] ListOffsets()
    {
        var offsets = new ushort[256 * 8];
        for (int hits = 0; hits < 256; hits++)
        {
            for (int rest = hits, next = hits * 8; rest != 0; rest &= rest - 1)
            {
                offsets[next++] = (ushort)(BitOperations.TrailingZeroCount(rest) + 1);
            }
        }

        return offsets;
    }
}
