using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// Randomised Nummelin splitting on a fitted grid: a step from cell x of the small set to cell y ends a block with
/// probability floor(y) / p(x, y). It keeps only the cell edges and those probabilities, in 32,768ths.
/// </summary>
internal sealed class PseudoAtomMarker(ulong coins) : Marker
{
    private const int Cells = TransitionGrid.Cells;
    private const int Certain = 1 << 15;

    // A state's slot is the number of edges at or below it: its cell plus 1, with a slot for either side of the grid.
    private const int Slots = Cells + 2;

    // Padded with infinities to a whole number of vectors.
    private readonly double[] _edges = new double[64];

    // A row for each slot of the small set, then a row of zeros for every other slot.
    private readonly List<ushort> _chances = [];
    private int _firstSlot;
    private int _previousSlot;

    public PseudoAtomMarker(PseudoAtomFit fit, ulong coins)
        : this(coins)
    {
        _edges.AsSpan().Fill(double.PositiveInfinity);
        fit.Grid.Edges.CopyTo(_edges, 0);
        _firstSlot = fit.First + 1;
        CollectionsMarshal.SetCount(_chances, (fit.Last - fit.First + 2) * Slots);
        double[] floor = fit.Floor();
        for (int x = fit.First; x <= fit.Last; x++)
        {
            ReadOnlySpan<double> density = fit.Grid.Density(x);
            Span<ushort> row = CollectionsMarshal.AsSpan(_chances).Slice(((x - fit.First) * Slots) + 1, Cells);
            for (int y = 0; y < row.Length; y++)
            {
                row[y] = floor[y] > 0 ? (ushort)Math.Round(Certain * floor[y] / density[y]) : default;
            }
        }
    }

    public string Description => field ??= Describe();

    public override bool DecidesLate => true;

    private int Rows => (_chances.Count / Slots) - 1;

    private string Describe()
    {
        double lower = _edges[_firstSlot - 1], upper = _edges[_firstSlot - 1 + Rows];
        double resolution = Math.Max((upper - lower) / 10, Math.Abs(upper) * 1e-12);
        return $"pseudo-atom {Numbers.Round(lower, resolution)}..{Numbers.Round(upper, resolution)}"
            .Replace(",", "", StringComparison.Ordinal);
    }

    [SkipLocalsInit]
    public override int Mark(in Batch batch, long index, Span<ushort> ends)
    {
        // Two short loops overlap their steps better than one long one.
        Span<ushort> chances = stackalloc ushort[batch.Length];
        LookUp(batch.CutOn, chances);
        return Toss(chances, coins, index, ends);
    }

    public override void Interrupt() => _previousSlot = 0;

    public override void Sync(StateCodec state)
    {
        state.Sync(1, _edges.AsSpan());
        state.Sync(2, _chances);
        state.Sync(3, ref _firstSlot);
        state.Sync(4, ref _previousSlot);
    }

    [MethodImpl(Kernel.Hot)]
    private static int Toss(ReadOnlySpan<ushort> chances, ulong seed, long index, Span<ushort> ends)
    {
        int count = 0;
        for (int i = 0; i < chances.Length; i++)
        {
            ends[count] = (ushort)i;
            count += (int)(Seeds.Derive(seed, index + i) >> 49) < chances[i] ? 1 : 0;
        }

        return count;
    }

    /// <summary>The chance that the step to each state is a regeneration.</summary>
    [MethodImpl(Kernel.Hot)]
    private void LookUp(ReadOnlySpan<double> states, Span<ushort> chances)
    {
        ReadOnlySpan<Vector512<double>> eights = MemoryMarshal.Cast<double, Vector512<double>>(_edges);
        var lastOfEach = Vector512.Create(_edges[7], _edges[15], _edges[23], _edges[31], _edges[39], _edges[47], _edges[55], _edges[63]);
        ReadOnlySpan<ushort> table = CollectionsMarshal.AsSpan(_chances);
        (int previous, int firstSlot, int rows) = (_previousSlot, _firstSlot, Rows);
        chances = chances[..states.Length];
        for (int i = 0; i < states.Length; i++)
        {
            // Two rounds of eight comparisons find the slot, and a mask picks the row, so that nothing branches.
            var state = Vector512.Create(states[i]);
            int eight = CountAtOrBelow(lastOfEach, state), slot = (8 * eight) + CountAtOrBelow(eights[eight], state);
            int row = previous - firstSlot, outside = (row | (rows - 1 - row)) >> 31;
            chances[i] = table[((row + ((rows - row) & outside)) * Slots) + slot];
            previous = slot;
        }

        _previousSlot = previous;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountAtOrBelow(Vector512<double> edges, Vector512<double> state) =>
        BitOperations.PopCount(Vector512.LessThanOrEqual(edges, state).ExtractMostSignificantBits());
}
