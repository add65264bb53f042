using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Regen.Studies.Decisions;

/// <summary>The tests that take values as independent. Each says whether it finds a difference at the 5% level.</summary>
internal static class Rivals
{
    public static bool Welch(double[] first, double[] second)
    {
        (double a, double b) = (first.Variance() / first.Length, second.Variance() / second.Length);
        double freedom = (a + b) * (a + b) / ((a * a / (first.Length - 1)) + (b * b / (second.Length - 1)));
        return StudentT.CDF(0, 1, freedom, -Math.Abs(first.Mean() - second.Mean()) / Math.Sqrt(a + b)) < 0.025;
    }

    /// <summary>By the normal approximation, corrected for ties.</summary>
    public static bool MannWhitney(double[] first, double[] second)
    {
        double[] ranks = ArrayStatistics.RanksInplace([.. first, .. second]);
        double excess = ranks[..first.Length].Sum() - (first.Length * (ranks.Length + 1.0) / 2);
        return Math.Abs(excess) > 1.96 * Math.Sqrt(ranks.Variance() * first.Length * second.Length / ranks.Length);
    }
}
