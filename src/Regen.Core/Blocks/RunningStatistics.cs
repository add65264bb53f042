using MathNet.Numerics.Distributions;

namespace Regen;

/// <summary>
/// Statistics of the mean over all the closed blocks of an epoch, unmerged and whatever the window. See Bertail and
/// Clémençon, "Note on the regeneration-based bootstrap for atomic Markov chains", theorem 2.
/// </summary>
public sealed record RunningStatistics
{
    /// <summary>The number of closed blocks.</summary>
    public long Blocks { get; init; }

    /// <summary>The observations in them.</summary>
    public long Length { get; init; }

    /// <summary>The sum of the blocks over their length; null until one has closed.</summary>
    public double? Mean { get; init; }

    /// <summary>The limit of n times the variance of the mean; null until two blocks have closed.</summary>
    public double? AsymptoticVariance { get; init; }

    /// <summary>The limit of √n times the skewness of the mean; null while the blocks have no spread.</summary>
    public double? Skewness { get; init; }

    /// <summary>
    /// The Edgeworth approximation to P(√n·(mean − truth)/σ ≤ <paramref name="x"/>), kept within 0 and 1. Where it is far
    /// from the normal probability, a symmetric interval misleads.
    /// </summary>
    public double? Edgeworth(double x) =>
        Skewness is { } skewness
            ? Math.Clamp(
                Normal.CDF(0, 1, x) - (double.IsInfinity(x) ? 0 : skewness / (6 * Math.Sqrt(Length)) * ((x * x) - 1) * Normal.PDF(0, 1, x)),
                0,
                1)
            : null;
}
