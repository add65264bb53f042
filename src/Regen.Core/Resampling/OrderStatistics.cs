namespace Regen.Resampling;

/// <summary>Quantiles of B replicates: the one at position p·(B + 1), interpolated; past either end, the most extreme one.</summary>
internal static class OrderStatistics
{
    private const int MostToSelect = 256;

    public static double QuantileOfSorted(ReadOnlySpan<double> sorted, double probability) => At(sorted, probability * (sorted.Length + 1));

    /// <summary>The quantiles at <paramref name="tail"/> and 1 − <paramref name="tail"/>, by selection when the tails are short.</summary>
    public static (double Low, double High) Tails(double[] replicates, double tail)
    {
        double position = tail * (replicates.Length + 1);
        int needed = Math.Min((int)position + 2, replicates.Length);
        if (needed <= MostToSelect)
        {
            Span<double> room = stackalloc double[needed];
            return (At(Least(replicates, 1, room), position), -At(Least(replicates, -1, room), position));
        }

        double[] sorted = [.. replicates];
        Array.Sort(sorted);
        return (QuantileOfSorted(sorted, tail), QuantileOfSorted(sorted, 1 - tail));
    }

    private static double At(ReadOnlySpan<double> sorted, double position)
    {
        // 0.025 × 1,000 is not quite 25, and an infinite neighbour must not be mixed in for that.
        position = Math.Clamp(Math.Round(position, 9), 1, sorted.Length);
        int below = (int)position;
        if (below == position)
        {
            return sorted[below - 1];
        }

        (double lower, double upper) = (sorted[below - 1], sorted[below]);
        return double.IsInfinity(lower) ? lower : lower + ((position - below) * (upper - lower));
    }

    /// <summary>The least of the values times <paramref name="sign"/>, in order. Few values get past the first comparison.</summary>
    private static Span<double> Least(double[] values, double sign, Span<double> least)
    {
        least.Fill(double.PositiveInfinity);
        foreach (double signed in values)
        {
            double value = sign * signed;
            if (value < least[^1])
            {
                int place = least.Length - 1;
                for (; place > 0 && least[place - 1] > value; place--)
                {
                    least[place] = least[place - 1];
                }

                least[place] = value;
            }
        }

        return least;
    }
}
