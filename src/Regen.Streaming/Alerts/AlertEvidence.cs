using MathNet.Numerics.Distributions;
using Regen.Cuts;

namespace Regen.Streaming;

/// <summary>Decides whether one result is evidence enough to fire a threshold rule.</summary>
/// <remarks>
/// An interval that is checked again and again misses sooner or later, so its arm is stretched to that of a
/// normal-mixture confidence sequence, which holds at all sample sizes at once.
/// </remarks>
internal static class AlertEvidence
{
    // The sequence is tightest where u, the sample size in units of the mixture's precision, is about 8.2.
    private const double TightestU = 8.2;
    private const double TightestAtObservations = 20_000;

    private const long MinConstantObservations = 100;
    private const long OverloadFactor = 10;

    public static bool Fires(AlertRule rule, IntervalEstimate result, bool windowed) =>
        rule.IsPassedBy(Bound(result, lower: rule.IsAbove, windowed))
        || (IsOverloaded(result, windowed) && rule.IsPassedBy(result.OpenValue));

    /// <summary>The stretched bound, or null if the result gives none.</summary>
    public static double? Bound(IntervalEstimate result, bool lower, bool windowed)
    {
        if (result.Status == Status.Constant)
        {
            // There is no interval, but a value that has stood still for this long is plainly where it is.
            return result.Observations >= MinConstantObservations ? result.Estimate : null;
        }

        if (result is not { Estimate: { } estimate, Lower: { } low, Upper: { } high })
        {
            return null;
        }

        double alpha = 1 - result.Level;
        double z = Normal.InvCDF(0, 1, 1 - (alpha / 2));

        // A window's sample does not grow, so it stays at the tightest point.
        double u = windowed ? TightestU : TightestU * result.Observations / TightestAtObservations;
        double stretch = Math.Sqrt((1 + (1 / u)) * Math.Log((1 + u) / (alpha * alpha))) / z;
        double arm = Math.Max(lower ? estimate - low : high - estimate, z * (result.StandardError ?? 0));
        return lower ? estimate - (stretch * arm) : estimate + (stretch * arm);
    }

    /// <summary>Whether the open block has grown so long that the closed ones no longer speak for the series.</summary>
    private static bool IsOverloaded(IntervalEstimate result, bool windowed)
    {
        // One past overload makes the longest block huge for good. A window with nothing else in it need not outlast that.
        bool fillsWindow = windowed && result.Blocks == 0;
        return result.OpenLength > Stalls.LongOpenBlock && (fillsWindow || result.OpenLength > OverloadFactor * result.LongestBlock);
    }
}
