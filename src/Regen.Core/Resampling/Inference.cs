using MathNet.Numerics.Distributions;
using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>What one set of blocks says about one statistic, up to the reading of the bootstrap distribution.</summary>
internal sealed record Inference(Readout Readout, Plan Plan)
{
    /// <summary>On the resampling scale. Null with too few blocks to have one, and 0 when they are all alike.</summary>
    public double? StandardError { get; init; }

    public double? AsymptoticVariance { get; init; }

    public bool IsDrifting { get; init; }

    /// <summary>The share of the roots beyond each bound.</summary>
    public double Tail { get; init; } = Plan.Tail;

    /// <summary>Each replicate's estimate less the original: in standard errors, except for the percentile method.</summary>
    public double[]? Roots { get; init; }

    /// <summary>The standard error on the statistic's own scale, or NaN.</summary>
    public double ReportedError => StandardError is { } error ? Readout.Spread(error) : double.NaN;

    public bool CanResample => Plan.Resamples && StandardError > 0;

    /// <summary>Blocks that are alike only because they fill one bucket still have that bucket for an interval.</summary>
    public bool HasInterval => CanResample || (Plan.Resamples && Readout.BucketError > 0);

    /// <summary>The interval, from this inference's roots or from those of several splittings.</summary>
    public (double Lower, double Upper, bool Imprecise) Interval(double[]? roots)
    {
        double centre = Readout.Centre, error = StandardError ?? 0;
        (double low, double high) = roots is null ? (Normal.InvCDF(0, 1, Tail), -Normal.InvCDF(0, 1, Tail)) : OrderStatistics.Tails(roots, Tail);
        return Plan.Method == IntervalMethod.Percentile
            ? Readout.Bounds(centre + low, centre + high)
            : Readout.Bounds(centre - (error * high), centre - (error * low));
    }

    /// <summary>The replicates as users see them.</summary>
    public IEnumerable<double> Replicates() =>
        (Roots ?? []).Select(root => Plan.Method == IntervalMethod.Percentile ? Readout.Value(Readout.Centre + root) : root);
}
