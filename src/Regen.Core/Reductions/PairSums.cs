namespace Regen.Reductions;

/// <summary>A symmetric kernel h summed over every two stored blocks: ω(j, k) = Σ h(x, y) for x in block j and y in block k.</summary>
/// <param name="WithThemselves">Each block's Σ h(x, x), which ω(j, j) includes and a U-statistic leaves out.</param>
/// <param name="Multiply">Takes how often each block k is drawn, and gives for each block j the sum of ω(j, k) over the draws.</param>
/// <param name="Within">ω(j, j), where it is at hand.</param>
internal sealed record PairSums(double[] WithThemselves, Func<double[], double[]> Multiply, double[]? Within = null)
{
    /// <summary>The most blocks for which a table of all pairs is made: 8 MB.</summary>
    public const int MostTabulatedBlocks = 1024;

    /// <summary>The kernel 1, which counts pairs.</summary>
    public static PairSums OfOne(double[] lengths, double[] withThemselves) =>
        new(withThemselves, draws => Combine((lengths, Vectors.Dot(lengths, draws))), [.. lengths.Select(length => length * length)]);

    /// <summary>The kernel (x − y)² / 2, from each block's length, sum and sum of squares.</summary>
    public static PairSums OfHalfSquaredDifference(double[] lengths, double[] sums, double[] squares) => new(
        new double[lengths.Length],
        draws => Combine(
            (squares, Vectors.Dot(lengths, draws) / 2),
            (lengths, Vectors.Dot(squares, draws) / 2),
            (sums, -Vectors.Dot(sums, draws))),
        [.. lengths.Select((length, block) => (length * squares[block]) - (sums[block] * sums[block]))]);

    /// <summary>From a table, which it takes over, where each pair of different observations was entered once, on either side.</summary>
    public static PairSums OfTable(double[] table, double[] withThemselves)
    {
        int count = withThemselves.Length;
        for (int j = 0; j < count; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                (int below, int above) = ((j * count) + k, (k * count) + j);
                table[below] = table[above] = table[below] + table[above] + (j == k ? withThemselves[j] : 0);
            }
        }

        return OfSymmetric(table, withThemselves);
    }

    /// <summary>The same sums with <see cref="Within"/>, and quick to multiply many times.</summary>
    public PairSums Tabulated()
    {
        int count = WithThemselves.Length;
        return Within is not null ? this : OfSymmetric(
            [.. Enumerable.Range(0, count).SelectMany(k => Multiply([.. Enumerable.Range(0, count).Select(j => j == k ? 1.0 : 0)]))],
            WithThemselves);
    }

    private static PairSums OfSymmetric(double[] table, double[] withThemselves)
    {
        int count = withThemselves.Length;
        return new(withThemselves, Multiply, [.. Enumerable.Range(0, count).Select(j => table[(j * count) + j])]);

        double[] Multiply(double[] draws)
        {
            var rows = new double[count];
            for (int k = 0; k < count; k++)
            {
                Vectors.AddScaled(rows, table.AsSpan(k * count, count), draws[k]);
            }

            return rows;
        }
    }

    private static double[] Combine(params ReadOnlySpan<(double[] Column, double Factor)> terms)
    {
        var sum = new double[terms[0].Column.Length];
        foreach ((double[] column, double factor) in terms)
        {
            Vectors.AddScaled(sum, column, factor);
        }

        return sum;
    }
}
