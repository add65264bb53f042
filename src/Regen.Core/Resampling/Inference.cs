using MathNet.Numerics.Distributions;
using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>What one set of blocks says about one statistic, up to the reading of the bootstrap distribution.</summary>
internal sealed record Inference(Readout Readout, Plan Plan)
{
    // The few most extreme replicates change too much from one seed to the next to put a bound on.
    private const double FewestBeyondABound = 10;

    /// <summary>On the resampling scale, before any wander. Null with too few blocks to have one, and 0 when they are all alike.</summary>
    public double? StandardError { get; init; }

    public double? AsymptoticVariance { get; init; }

    /// <summary>The evidence that early and late blocks disagree. Past 1, they do.</summary>
    public double Drift { get; init; }

    /// <summary>Where the residuals' partial sums are furthest from 0, as a share of the series.</summary>
    public double StraysFurthestAt { get; init; } = double.NaN;

    /// <summary>How far out the roots are read, as the normal quantile with the same share beyond it; null for the level's own.</summary>
    public double? Reach { get; init; }

    public Wander Wander { get; init; }

    /// <summary>Each replicate's estimate less the original: in standard errors, except for the percentile method.</summary>
    public double[]? Roots { get; init; }

    /// <summary>The standard error on the statistic's own scale, wander included; or NaN.</summary>
    public double ReportedError => StandardError is { } error ? Readout.Spread(Wander.WidenError(error)) : double.NaN;

    public bool CanResample => Plan.Resamples && StandardError > 0;

    public bool IsCalibrated => CanResample && Plan.Method == IntervalMethod.Calibrated;

    /// <summary>Blocks that are alike only because they fill one bucket still have that bucket for an interval.</summary>
    public bool HasInterval => CanResample || (Plan.Resamples && Readout.BucketError > 0);

    /// <summary>The interval, from this inference's roots or from those of several splittings.</summary>
    public Bounds Interval(double[]? roots)
    {
        (double low, double high) = roots is null ? (-Plan.Reach, Plan.Reach) : Quantiles(roots);
        double centre = Readout.Centre, error = StandardError ?? 0;
        (double below, double above) = Plan.Method == IntervalMethod.Percentile ? (-low, high) : (error * high, -error * low);
        Bounds steady = Readout.Bounds(centre - below, centre + above);
        if (Wander.Weight == 0)
        {
            return steady;
        }

        (double furtherBelow, double furtherAbove) = (Wander.WidenArm(below), Wander.WidenArm(above));
        Bounds widened = Readout.Bounds(centre - furtherBelow, centre + furtherAbove);

        // A percentile of tied values can have no width to compare with, though its rank has.
        double widening = steady.HalfWidth > 0 || widened.HalfWidth == 0
            ? widened.HalfWidth / steady.HalfWidth
            : (furtherBelow + furtherAbove) / (below + above);

        // Wander's arms are equal, so on a skewed series the near one passes the range with no lack of data.
        return steady with { Lower = widened.Lower, Upper = widened.Upper, Widening = double.IsFinite(widening) ? widening : 1 };
    }

    /// <summary>The replicates as users see them.</summary>
    public IEnumerable<double> Replicates() =>
        (Roots ?? []).Select(root => Plan.Method == IntervalMethod.Percentile ? Readout.Value(Readout.Centre + root) : root);

    /// <summary>The roots at the reach. Past the last that can be trusted, they are taken to go on as a normal tail does.</summary>
    private (double Low, double High) Quantiles(double[] roots)
    {
        if (Reach is not { } reach)
        {
            return OrderStatistics.Tails(roots, Plan.Tail);
        }

        double trusted = -Normal.InvCDF(0, 1, Math.Min(Plan.Tail, FewestBeyondABound / (roots.Length + 1)));
        double read = Math.Min(reach, trusted);
        (double low, double high) = OrderStatistics.Tails(roots, Normal.CDF(0, 1, -read));
        return reach > read ? (low * reach / read, high * reach / read) : (low, high);
    }
}
