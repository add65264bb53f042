using MathNet.Numerics.Distributions;

namespace Regen.Decisions;

/// <summary>
/// An interval that is checked again and again misses sooner or later. Alerts and live verdicts therefore stretch its
/// margins to those of a normal-mixture confidence sequence, which holds at all sample sizes at once.
/// </summary>
internal static class RepeatedLooks
{
    // The sequence is tightest where u, the sample size in units of the mixture's precision, is about 8.2.
    private const double TightestU = 8.2;
    private const double TightestAtObservations = 20_000;

    /// <summary>The normal quantile of a two-sided interval.</summary>
    public static double Z(double level) => Normal.InvCDF(0, 1, 1 - ((1 - level) / 2));

    /// <summary>The factor on a margin: √((1 + 1/u) · ln((1 + u) / α²)) / z, where α is 1 − level and z its normal quantile.</summary>
    /// <param name="level">The interval's level.</param>
    /// <param name="observations">The observations behind it.</param>
    /// <param name="windowed">Whether they are those of a window, whose sample does not grow, and so stays at the tightest point.</param>
    /// <param name="parts">Into how many parts the risk is divided.</param>
    public static double Stretch(double level, long observations, bool windowed, double parts = 1)
    {
        double alpha = (1 - level) / parts;
        double u = windowed ? TightestU : TightestU * observations / TightestAtObservations;
        return Math.Sqrt((1 + (1 / u)) * Math.Log((1 + u) / (alpha * alpha))) / Z(level);
    }
}
