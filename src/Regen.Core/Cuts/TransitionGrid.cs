using System.Buffers;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// The Nadaraya-Watson estimate of a chain's transition density, with a Gaussian kernel, at the centres of 48 × 48 cells:
/// equation 18 of Bertail and Clémençon (2007), with its missing factor 1/h. The steps are first shared out among the
/// nearest points of a fixed lattice, so that smoothing costs two small matrix products whatever the path's length.
/// </summary>
internal sealed class TransitionGrid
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
        double[] scratch = ArrayPool<double>.Shared.Rent(Points * (Points + Cells));
        Span<double> lattice = scratch.AsSpan(0, Points * Points);
        ShareOut(scale.Scores, lattice);
        Smooth(scale, lattice, scratch.AsSpan(lattice.Length, Points * Cells));
        ArrayPool<double>.Shared.Return(scratch);
    }

    public double[] Edges { get; } = new double[Cells + 1];

    /// <summary>√(1 − r²)·n^(−1/6), with r the lag-1 correlation: the usual rule in two dimensions, on the scale of one step.</summary>
    public static double Bandwidth(double[] scores)
    {
        double mean = scores.Average(), squares = 0, products = 0, previous = 0;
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
        state.Sync(Edges);
        state.Sync(_density);
        state.Sync(_steps);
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

    private void Smooth(FittingScale scale, ReadOnlySpan<double> lattice, Span<double> kernel)
    {
        // Sharing out has smoothed already, by a variance of a sixth of the spacing squared.
        double variance = Math.Max(Math.Pow(Bandwidth(scale.Scores), 2) - (Spacing * Spacing / 6), Spacing * Spacing / 4);
        for (int point = 0; point < Points; point++)
        {
            for (int cell = 0; cell < Cells; cell++)
            {
                double distance = ((point - ((Points - 1) / 2.0)) * Spacing) - scale.Centre - (((2 * cell) + 1 - Cells) * scale.Reach / Cells);
                double exponent = distance * distance / (2 * variance);
                kernel[(point * Cells) + cell] = exponent < 12 ? Math.Exp(-exponent) : 0;
            }
        }

        Span<double> next = stackalloc double[Cells], visits = stackalloc double[Cells];
        visits.Clear();
        for (int from = 0; from < Points; from++)
        {
            next.Clear();
            double steps = 0;
            for (int to = 0; to < Points; to++)
            {
                if (lattice[(from * Points) + to] is not 0 and var share)
                {
                    steps += share;
                    Vectors.AddScaled(next, kernel.Slice(to * Cells, Cells), share);
                }
            }

            Vectors.AddScaled(visits, kernel.Slice(from * Cells, Cells), steps);
            for (int cell = 0; cell < Cells && steps > 0; cell++)
            {
                Vectors.AddScaled(_density.AsSpan(cell * Cells, Cells), next, kernel[(from * Cells) + cell]);
            }
        }

        double area = Math.Sqrt(2 * Math.PI * variance) * scale.Unit;
        for (int i = 0; i < _density.Length; i++)
        {
            _density[i] = _density[i] > 0 ? _density[i] / (visits[i / Cells] * area) : 0;
        }
    }
}
