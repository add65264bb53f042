using MathNet.Numerics.Distributions;
using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>The checks on the blocks that turn the papers' bootstrap into the calibrated one, and the test for drift.</summary>
internal static class Calibration
{
    private const int FewestToMerge = 32;

    // The normal's one-sided 10% point: a needless merge costs little.
    private const double LagToMerge = 1.28;

    // Its 0.5% point, and Kolmogorov's 1% point: a needless `drifting` costs the user an answer.
    private const double LagOfDrift = 2.6;
    private const double PartialSumOfDrift = 1.63;

    /// <summary>
    /// The repair for false atoms. When an empty queue does not forget a burst, neighbouring blocks are correlated: merge
    /// them while that shows (one-sided, at 10%), and then once more for what is too weak to show.
    /// </summary>
    public static Residuals Decorrelate(Residuals blocks)
    {
        Residuals merged = blocks;
        while (merged.Count >= FewestToMerge && LagStatistic(merged) > LagToMerge)
        {
            merged = merged.Merged();
        }

        return merged != blocks && merged.Count >= FewestToMerge ? merged.Merged() : merged;
    }

    /// <summary>
    /// The repair for a few blocks that carry the variance. Their kurtosis gives the variance estimate ν degrees of freedom
    /// beyond what the bootstrap allows for; read it as far out as Student's quantile at ν lies on the normal.
    /// </summary>
    public static double Tail(Residuals blocks, double nominalTail)
    {
        double fourthPowers = 0;
        foreach (double z in blocks.Scaled)
        {
            fourthPowers += z * z * (z * z);
        }

        double freedom = 2 / ((fourthPowers / (blocks.SumOfSquares * blocks.SumOfSquares)) - (3.0 / blocks.Count));
        bool isHeavy = freedom is > 0 and < double.PositiveInfinity;
        return isHeavy ? Normal.CDF(0, 1, -StudentQuantile(1 - nominalTail, freedom)) : nominalTail;
    }

    /// <summary>Whether decorrelated blocks still wander (Kolmogorov's 1% bound on their partial sums), or follow each other.</summary>
    public static bool IsDrifting(Residuals decorrelated)
    {
        double sum = 0, furthest = 0;
        foreach (double z in decorrelated.Scaled)
        {
            furthest = Math.Max(furthest, Math.Abs(sum += z));
        }

        return furthest > PartialSumOfDrift * Math.Sqrt(decorrelated.SumOfSquares) || LagStatistic(decorrelated) > LagOfDrift;
    }

    /// <summary>√M times the lag-1 correlation: standard normal for independent blocks.</summary>
    private static double LagStatistic(Residuals blocks) =>
        Math.Sqrt(blocks.Count) * Vectors.Dot(blocks.Scaled.AsSpan(1), blocks.Scaled) / blocks.SumOfSquares;

    /// <summary>From 12 degrees of freedom, Fisher's series is within 0.01% at the usual levels, and far quicker than a search.</summary>
    private static double StudentQuantile(double probability, double freedom)
    {
        double z = Normal.InvCDF(0, 1, probability), zz = z * z;
        if (freedom < 3 * Math.Max(4, zz))
        {
            // Beyond this the normal has no tail left to read, and the search may not reach.
            const double Furthest = 40;
            return StudentT.CDF(0, 1, freedom, Furthest) <= probability ? Furthest : StudentT.InvCDF(0, 1, freedom, probability);
        }

        double first = (zz + 1) / 4;
        double second = ((((5 * zz) + 16) * zz) + 3) / 96;
        double third = ((((((3 * zz) + 19) * zz) + 17) * zz) - 15) / 384;
        return z * (1 + ((first + ((second + (third / freedom)) / freedom)) / freedom));
    }
}
