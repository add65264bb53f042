using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// The Nadaraya-Watson estimate of a chain's transition density, with a Gaussian kernel, at the centres of 48 × 48 cells:
/// equation 18 of Bertail and Clémençon (2007), with its missing factor 1/h. The steps are first shared out among the
/// nearest points of a fixed lattice, so that smoothing costs two small matrix products whatever the path's length.
/// </summary>
internal sealed class TransitionGrid : IStateful
{
    public const int Cells = 48;

    private const int Points = 96;
    private const double Spacing = 3.8 / Cells;

    private readonly double[] _density = new double[Cells * Cells];
    private readonly int[] _steps = new int[Cells * Cells];

    /// <summary>An empty grid, to read saved state into.</summary>
    public TransitionGrid()
    {
    }

    public TransitionGrid(FittingScale scale)
    {
        scale.Edges.CopyTo(Edges, 0);
        CountSteps(scale);

        // Thousands of series would otherwise spend more on fresh memory than on the arithmetic.
        double[] scratch = ArrayPool<double>.Shared.Rent(Points * (Points + (2 * Cells)));
        Span<double> lattice = scratch.AsSpan(0, Points * Points);
        ShareOut(scale.Scores, lattice);
        Smooth(scale, lattice, scratch.AsSpan(lattice.Length, Points * Cells), scratch.AsSpan(Points * (Points + Cells)));
        ArrayPool<double>.Shared.Return(scratch);
    }

    public double[] Edges { get; } = new double[Cells + 1];

    /// <summary>√(1 − r²)·n^(−1/6), with r the lag-1 correlation: the usual rule in two dimensions, on the scale of one step.</summary>
    public static double Bandwidth(double[] scores)
    {
        double mean = Vectors.Sum(scores) / scores.Length, squares = 0, products = 0, previous = 0;
        foreach (double score in scores)
        {
            double centred = score - mean;
            (squares, products, previous) = (squares + (centred * centred), products + (centred * previous), centred);
        }

        double correlation = squares > 0 ? products / squares : 0;
        return Math.Sqrt(1 - (correlation * correlation)) * Math.Pow(scores.Length, -1.0 / 6);
    }

    /// <summary>The density of the next value's cell, from the cell <paramref name="from"/>.</summary>
    public ReadOnlySpan<double> Density(int from) => _density.AsSpan(from * Cells, Cells);

    /// <summary>How often the path stepped from the cell <paramref name="from"/> to each cell.</summary>
    public ReadOnlySpan<int> Steps(int from) => _steps.AsSpan(from * Cells, Cells);

    public void Sync(StateCodec state)
    {
        state.Sync(1, Edges.AsSpan());
        state.Sync(2, _density.AsSpan());
        state.Sync(3, _steps.AsSpan());
    }

    private static void ShareOut(double[] scores, Span<double> lattice)
    {
        lattice.Clear();
        (int from, double fromAbove) = Nearest(scores[0]);
        foreach (double score in scores.AsSpan(1))
        {
            (int to, double above) = Nearest(score);
            int corner = (from * Points) + to;
            lattice[corner] += (1 - fromAbove) * (1 - above);
            lattice[corner + 1] += (1 - fromAbove) * above;
            lattice[corner + Points] += fromAbove * (1 - above);
            lattice[corner + Points + 1] += fromAbove * above;
            (from, fromAbove) = (to, above);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static (int Below, double ShareAbove) Nearest(double score)
        {
            double place = double.IsNaN(score) ? 0 : Math.Clamp((score / Spacing) + ((Points - 1) / 2.0), 0, Points - 1.000001);
            return ((int)place, place - (int)place);
        }
    }

    private void CountSteps(FittingScale scale)
    {
        int from = -1;
        foreach (double score in scale.Scores)
        {
            double place = ((score - scale.Centre) / scale.Reach * (Cells / 2)) + (Cells / 2);
            int to = place is >= 0 and < Cells ? (int)place : -1;
            if (from >= 0 && to >= 0)
            {
                _steps[(from * Cells) + to]++;
            }

            from = to;
        }
    }

    /// <summary>The kernel's weight from each point of the lattice to each cell.</summary>
    private static void FillKernel(FittingScale scale, double variance, Span<double> kernel)
    {
        // Where cells are as far apart as points, as they usually are, each row is the one before moved on by a cell.
        bool isAligned = 2 * scale.Reach / Cells == Spacing;
        for (int point = 0; point < Points; point++)
        {
            int unknown = isAligned && point > 0 ? 1 : Cells;
            for (int cell = 0; cell < unknown; cell++)
            {
                double distance =
                    ((point - ((Points - 1) / 2.0)) * Spacing) - scale.Centre - (((2 * cell) + 1 - Cells) * scale.Reach / Cells);
                double exponent = distance * distance / (2 * variance);
                kernel[(point * Cells) + cell] = exponent < 12 ? Math.Exp(-exponent) : 0;
            }

            kernel.Slice(Math.Max(0, point - 1) * Cells, Cells - unknown).CopyTo(kernel[((point * Cells) + unknown)..]);
        }
    }

    /// <summary>Adds up a row of cells for each point, each times its factor, in order. Returns the sum of the factors.</summary>
    private static double Combine(ReadOnlySpan<double> factors, ReadOnlySpan<double> rows, Span<double> sum)
    {
        // Most factors are 0, at random, so the others are found as the bits of two words.
        (ulong low, ulong high) = (NotZero(factors[..(Points / 2)]), NotZero(factors[(Points / 2)..Points]));

        double total = 0;
        for (int cell = 0; cell < Cells; cell += Cells / 2)
        {
            Vector256<double> a = default, b = default, c = default, d = default, e = default, f = default;
            total = 0;
            for ((ulong left, ulong then, int first) = (low, high, 0); (left | then) != 0; left &= left - 1)
            {
                if (left == 0)
                {
                    (left, then, first) = (then, 0, Points / 2);
                }

                int point = first + BitOperations.TrailingZeroCount(left);
                ref double row = ref MemoryMarshal.GetReference(rows.Slice((point * Cells) + cell, Cells / 2));
                var factor = Vector256.Create(factors[point]);
                a += Vector256.LoadUnsafe(ref row) * factor;
                b += Vector256.LoadUnsafe(ref row, 4) * factor;
                c += Vector256.LoadUnsafe(ref row, 8) * factor;
                d += Vector256.LoadUnsafe(ref row, 12) * factor;
                e += Vector256.LoadUnsafe(ref row, 16) * factor;
                f += Vector256.LoadUnsafe(ref row, 20) * factor;
                total += factor.ToScalar();
            }

            Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(sum[cell..]);
            (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]) = (a, b, c, d, e, f);
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong NotZero(ReadOnlySpan<double> factors)
    {
        ulong bits = 0;
        for (int i = 0; i < factors.Length; i += 4)
        {
            bits |= (ulong)Vector256.GreaterThan(Vector256.Create(factors[i..]), default).ExtractMostSignificantBits() << i;
        }

        return bits;
    }

    /// <param name="scale">The path and the grid.</param>
    /// <param name="lattice">The steps between points.</param>
    /// <param name="kernel">Room for a row of cells for each point.</param>
    /// <param name="next">The same, for the smoothed steps from each point.</param>
    private void Smooth(FittingScale scale, ReadOnlySpan<double> lattice, Span<double> kernel, Span<double> next)
    {
        // Sharing out has smoothed already, by a variance of a sixth of the spacing squared.
        double variance = Math.Max(Math.Pow(Bandwidth(scale.Scores), 2) - (Spacing * Spacing / 6), Spacing * Spacing / 4);
        FillKernel(scale, variance, kernel);
        Span<double> factors = stackalloc double[Points], visits = stackalloc double[Cells];
        for (int from = 0; from < Points; from++)
        {
            factors[from] = Combine(lattice.Slice(from * Points, Points), kernel, next[(from * Cells)..]);
        }

        Combine(factors, kernel, visits);
        double area = Math.Sqrt(2 * Math.PI * variance) * scale.Unit;
        for (int cell = 0; cell < Cells; cell++)
        {
            for (int from = 0; from < Points; from++)
            {
                factors[from] = kernel[(from * Cells) + cell];
            }

            Span<double> density = _density.AsSpan(cell * Cells, Cells);
            Combine(factors, next, density);
            foreach (ref Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(density))
            {
                four = Vector256.GreaterThan(four, default) & (four / (visits[cell] * area));
            }
        }
    }
}
