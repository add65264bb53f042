using MathNet.Numerics.Distributions;
using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>
/// The repairs that turn the papers' bootstrap into the calibrated one, and the test for drift. Each repair comes in by degrees,
/// so that a small change in the blocks, such as another seed makes, is a small change in the interval.
/// </summary>
internal static class Calibration
{
    // As precise as some 36 batch means, and as able to see dependence that lasts for a fiftieth of the series.
    private const int NeighbourWaves = 24;

    // By chance, the error from those waves passes the blocks' own by a tenth in one run of six, and by two fifths in one of 500.
    private const double NeighboursFrom = 1.1;
    private const double NeighboursSure = 1.4;

    // By chance, the slowest waves' excess passes the first in one run of five, and the second in one of 150.
    private const double WanderFrom = 1.5;
    private const double WanderSure = 4.25;

    // What wanders within the data goes on beyond it. For neighbouring stretches of a random walk to agree at 95%, each needs
    // arms of about this many times Student's from its slowest waves.
    private const double WanderBeyond = 1.7;

    // Each is passed in about one steady run of 500: a needless `drifting` costs the user an answer.
    private const double PartialSumOfDrift = 1.5;
    private const double LagOfDrift = 2.6;
    private const int DriftStretches = 16;

    /// <summary>
    /// The repair for false atoms. When an empty queue does not forget a burst, neighbouring blocks are related, and the
    /// waves give a larger standard error than the blocks do.
    /// </summary>
    public static double StandardError(Residuals blocks, Waves waves)
    {
        double ratio = Math.Sqrt(waves.Power(NeighbourWaves) / blocks.SumOfSquares);
        return blocks.StandardError * (1 + (Ramp(ratio, NeighboursFrom, NeighboursSure) * (ratio - 1)));
    }

    /// <summary>
    /// The repair for a few blocks that carry the variance. Their kurtosis gives the variance estimate ν degrees of freedom
    /// beyond what the bootstrap allows for; read it as far out as Student's quantile at ν lies on the normal.
    /// </summary>
    /// <returns>That quantile.</returns>
    public static double Reach(Residuals blocks, Plan plan)
    {
        double fourthPowers = 0;
        foreach (double z in blocks.Scaled)
        {
            fourthPowers += z * z * (z * z);
        }

        double freedom = 2 / ((fourthPowers / (blocks.SumOfSquares * blocks.SumOfSquares)) - (3.0 / blocks.Count));
        return freedom is > 0 and < double.PositiveInfinity ? StudentQuantile(1 - plan.Tail, freedom) : plan.Reach;
    }

    /// <summary>The repair for a level that moves so slowly that only the longest waves show it.</summary>
    public static Wander WanderOf(Residuals blocks, Waves waves, Plan plan)
    {
        double weight = Ramp(waves.SlowExcess, WanderFrom, WanderSure);
        double error = blocks.StandardError * Math.Sqrt(waves.SlowPower / blocks.SumOfSquares);
        return weight > 0 ? new(weight, error, WanderBeyond * StudentQuantile(1 - plan.Tail, Waves.Slowest) * error) : default;
    }

    /// <summary>The furthest that the residuals' partial sums stray from 0, and the share of the series that has passed by then.</summary>
    public static (double Furthest, double At) Excursion(Residuals blocks)
    {
        (double sum, double length, double furthest, double at) = (0, 0, 0, 0);
        for (int block = 0; block < blocks.Count; block++)
        {
            (sum, length) = (sum + blocks.Scaled[block], length + blocks.Lengths[block]);
            (furthest, at) = Math.Abs(sum) > furthest ? (Math.Abs(sum), length) : (furthest, at);
        }

        return (furthest, at / length);
    }

    /// <summary>Over 1 if the partial sums stray further than related neighbours explain, or long stretches follow each other.</summary>
    public static double Drift(Residuals blocks, Waves waves, double furthest)
    {
        // A series that repeats itself quickly has next to nothing in its waves, and what is left there means nothing.
        bool hasWaves = waves.Power(DriftStretches) > blocks.SumOfSquares;
        double spread = Math.Sqrt(Math.Max(waves.Power(Waves.Most), blocks.SumOfSquares));
        return double.MaxNumber(furthest / (PartialSumOfDrift * spread), hasWaves ? waves.LagStatistic(DriftStretches) / LagOfDrift : 0);
    }

    private static double Ramp(double value, double from, double to) => Math.Clamp((value - from) / (to - from), 0, 1);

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
