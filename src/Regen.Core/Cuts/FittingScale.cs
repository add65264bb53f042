using MathNet.Numerics.Distributions;

namespace Regen.Cuts;

/// <summary>A path as scores of about unit variance, and a grid of equal cells on that scale.</summary>
/// <param name="Scores">Each value's score.</param>
/// <param name="Centre">The score at the middle of the grid.</param>
/// <param name="Reach">The distance from there to either end of the grid.</param>
/// <param name="Edges">The edges of the cells, in the values' units.</param>
/// <param name="Unit">The length of one score in the units that densities are reported in.</param>
internal sealed record FittingScale(double[] Scores, double Centre, double Reach, double[] Edges, double Unit)
{
    private const int Cells = TransitionGrid.Cells;
    private const double UsualReach = 1.9;

    /// <summary>Normal scores of the ranks, so that skew, units and outliers do not matter. Ties share their middle rank.</summary>
    public static FittingScale OfRanks(SortedPath path)
    {
        double[] sorted = path.Values, scores = new double[sorted.Length], edges = new double[Cells + 1];
        int edge = 0;
        for (int start = 0, end; start < sorted.Length; start = end)
        {
            end = path.EndOfTies(start);
            double score = Normal.InvCDF(0, 1, (start + end) / (2.0 * sorted.Length));
            for (; edge <= Cells && EdgeScore(edge, UsualReach) <= score; edge++)
            {
                edges[edge] = start == 0 ? sorted[0] : Between(sorted[start - 1], sorted[start]);
            }

            for (int rank = start; rank < end; rank++)
            {
                scores[path.Positions[rank]] = score;
            }
        }

        edges.AsSpan(edge).Fill(Math.BitIncrement(sorted[^1]));
        return new(scores, 0, UsualReach, edges, 1);
    }

    /// <summary>
    /// The values themselves in standard deviations, as the papers fit them, with the grid on the given set if there is one.
    /// </summary>
    public static FittingScale OfValues(ReadOnlySpan<double> path, double? centre, double? radius)
    {
        double[] values = path.ToArray();
        double mean = values[0] + values.Sum(value => (value - values[0]) / values.Length);
        double furthest = values.Max(value => Math.Abs(value - mean));
        double deviation = furthest > 0 ? furthest * Math.Sqrt(values.Average(value => Math.Pow((value - mean) / furthest, 2))) : 1;
        double middle = centre ?? mean, reach = radius / deviation ?? UsualReach;
        double[] edges = [.. Enumerable.Range(0, Cells + 1).Select(edge => middle + (deviation * EdgeScore(edge, reach)))];
        return new(Array.ConvertAll(values, value => (value - mean) / deviation), (middle - mean) / deviation, reach, edges, deviation);
    }

    private static double EdgeScore(int edge, double reach) => ((2 * edge) - Cells) * reach / Cells;

    // Just off the midpoint: rounded data can land on a midpoint, and its side would then depend on the units.
    private static double Between(double below, double above) => Math.Max(Math.BitIncrement(below), double.Lerp(below, above, 0.5000123));
}
