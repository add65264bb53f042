using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// A transition density, and the run of its cells that gives most blocks as a small set: the sum of floor(y) / p(x, y) over
/// the path's steps from the set (Bertail and Clémençon 2007, equation 20).
/// </summary>
internal sealed class PseudoAtomFit(TransitionGrid grid, bool constantFloor) : IStateful
{
    private const int Cells = TransitionGrid.Cells;

    private int _first;
    private int _last = Cells - 1;

    public TransitionGrid Grid => grid;

    /// <summary>The small set's first cell.</summary>
    public int First => _first;

    /// <summary>Its last cell.</summary>
    public int Last => _last;

    public static PseudoAtomFit Of(ReadOnlySpan<double> path, SortedPath? sorted, PseudoAtomOptions options)
    {
        FittingScale scale = options.IsConstantFloor
            ? FittingScale.OfValues(path, options.Centre, options.Radius)
            : FittingScale.OfRanks(sorted ?? new SortedPath(path));
        var fit = new PseudoAtomFit(new TransitionGrid(scale), options.IsConstantFloor);
        if (options.Radius is null)
        {
            fit.Search(centred: options.Centre is not null);
        }

        return fit;
    }

    /// <summary>For each next cell, the least density from the small set; or one least density for all of S × S.</summary>
    public double[] Floor()
    {
        var floor = new double[Cells];
        grid.Density(First).CopyTo(floor);
        for (int x = First + 1; x <= Last; x++)
        {
            ReadOnlySpan<double> density = grid.Density(x);
            for (int y = 0; y < Cells; y++)
            {
                floor[y] = double.MinNative(floor[y], density[y]);
            }
        }

        if (constantFloor)
        {
            double least = floor[First..(Last + 1)].Min();
            Array.Clear(floor);
            floor.AsSpan(First..(Last + 1)).Fill(least);
        }

        return floor;
    }

    public PseudoAtomDiagnostics Diagnostics()
    {
        var blocks = new double[Cells * Cells];
        ExpectBlocks(blocks);
        List<(double, double)> byRadius = [];
        for (int below = (First + Last) / 2, above = (First + Last + 1) / 2; below >= 0 || above < Cells; below--, above++)
        {
            (int first, int last) = (Math.Max(below, 0), Math.Min(above, Cells - 1));
            byRadius.Add(((grid.Edges[last + 1] / 2) - (grid.Edges[first] / 2), blocks[(first * Cells) + last]));
        }

        return new()
        {
            Lower = grid.Edges[First],
            Upper = grid.Edges[Last + 1],
            ExpectedBlocks = blocks[(First * Cells) + Last],
            Edges = [.. grid.Edges],
            Floor = Floor(),
            Density = [.. Enumerable.Range(0, Cells).Select(from => grid.Density(from).ToArray())],
            BlocksByRadius = byRadius,
        };
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, grid);
        state.Sync(2, ref _first);
        state.Sync(3, ref _last);
    }

    [SkipLocalsInit]
    private void Search(bool centred)
    {
        Span<double> blocks = stackalloc double[Cells * Cells];
        ExpectBlocks(blocks);
        double most = 0;
        for (int first = 0; first < Cells; first++)
        {
            for (int last = first; last < Cells; last++)
            {
                // The margin keeps rounding from choosing between sets that are equally good.
                if ((!centred || first + last == Cells - 1) && blocks[(first * Cells) + last] > most * (1 + 1e-9))
                {
                    (most, _first, _last) = (blocks[(first * Cells) + last], first, last);
                }
            }
        }
    }

    /// <summary>The expected blocks of every run of cells, by first and last. Each run extends the one before by a row.</summary>
    [SkipLocalsInit]
    private void ExpectBlocks(Span<double> blocks)
    {
        Span<double> stepsOverDensity = stackalloc double[Cells * Cells];
        for (int x = 0; x < Cells; x++)
        {
            ReadOnlySpan<double> density = grid.Density(x);
            ReadOnlySpan<int> steps = grid.Steps(x);
            for (int y = 0; y < Cells; y += 4)
            {
                Vector256<double> four = Vector256.Create(density[y..]);
                var counts = Vector256.Create((double)steps[y], steps[y + 1], steps[y + 2], steps[y + 3]);
                (Vector256.GreaterThan(four, default) & (counts / four)).CopyTo(stepsOverDensity[((x * Cells) + y)..]);
            }
        }

        Span<double> floor = stackalloc double[Cells], weight = stackalloc double[Cells];
        for (int first = 0; first < Cells; first++)
        {
            floor.Fill(double.MaxValue);
            weight.Clear();
            for (int last = first; last < Cells; last++)
            {
                double expected = Extend(floor, weight, grid.Density(last), stepsOverDensity.Slice(last * Cells, Cells));
                blocks[(first * Cells) + last] = constantFloor ? OnSquare(floor[first..(last + 1)], weight[first..(last + 1)]) : expected;
            }
        }
    }

    /// <summary>Takes a row into the floor and the weight, and returns their product. It sums in four lanes on every machine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Extend(Span<double> floor, Span<double> weight, ReadOnlySpan<double> density, ReadOnlySpan<double> added)
    {
        Span<Vector256<double>> floors = MemoryMarshal.Cast<double, Vector256<double>>(floor);
        Span<Vector256<double>> weights = MemoryMarshal.Cast<double, Vector256<double>>(weight);
        ReadOnlySpan<Vector256<double>> densities = MemoryMarshal.Cast<double, Vector256<double>>(density);
        ReadOnlySpan<Vector256<double>> additions = MemoryMarshal.Cast<double, Vector256<double>>(added);
        Vector256<double> sums = default;
        for (int i = 0; i < floors.Length; i++)
        {
            sums += (floors[i] = Vector256.MinNative(floors[i], densities[i])) * (weights[i] += additions[i]);
        }

        return sums[0] + sums[1] + sums[2] + sums[3];
    }

    private static double OnSquare(ReadOnlySpan<double> floor, ReadOnlySpan<double> weight)
    {
        double least = double.MaxValue, total = 0;
        for (int y = 0; y < floor.Length; y++)
        {
            (least, total) = (Math.Min(least, floor[y]), total + weight[y]);
        }

        return least * total;
    }
}
