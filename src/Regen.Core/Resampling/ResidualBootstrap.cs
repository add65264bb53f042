using System.Buffers;
using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>
/// Every <see cref="IntervalMethod"/>, on residuals. See Bertail and Clémençon, "Regenerative block-bootstrap for Markov
/// chains" (rbb) and "Note on the regeneration-based bootstrap for atomic Markov chains" (srbb, fixed-count), and Fernández,
/// "Regenerative bootstrap for β-null recurrent Markov chains" (per-cycle).
/// </summary>
internal static class ResidualBootstrap
{
    public static Inference Infer(Residuals blocks, Readout readout, Plan plan)
    {
        Inference inference = Assess(blocks, readout, plan);
        return inference.CanResample && plan.Method != IntervalMethod.Normal ? inference with { Roots = Roots(blocks, plan) } : inference;
    }

    /// <summary>All but the resampling.</summary>
    public static Inference Assess(Residuals blocks, Readout readout, Plan plan)
    {
        var inference = new Inference(readout, plan);
        if (blocks.Count < 2)
        {
            return inference;
        }

        var waves = new Waves(blocks);
        (double furthest, double at) = Calibration.Excursion(blocks);
        double length = blocks.Lengths.Sum() / (blocks.Observations is null ? plan.Options.LengthUnit : 1);
        double spread = readout.Spread(blocks.StandardError), variance = Math.Pow(spread * Math.Sqrt(length), 2);
        inference = inference with
        {
            StandardError = blocks.StandardError,
            AsymptoticVariance = spread > 0 && variance == 0 ? null : variance,
            Drift = Calibration.Drift(blocks, waves, furthest),
            StraysFurthestAt = at,
        };
        return !inference.IsCalibrated ? inference : inference with
        {
            StandardError = Calibration.StandardError(blocks, waves),
            Reach = Calibration.Reach(blocks, plan),
            Wander = Calibration.WanderOf(blocks, waves, plan),
        };
    }

    /// <summary>
    /// A replicate's error over its standard error. One with no spread is as extreme as can be, unless it has no error either.
    /// </summary>
    public static double Studentize(double error, double spread) =>
        spread > 0 ? error / spread : error > 0 ? double.PositiveInfinity : error < 0 ? double.NegativeInfinity : 0;

    private static double[] Roots(Residuals blocks, Plan plan)
    {
        if (blocks.Observations is { } observations && plan.Method == IntervalMethod.Rbb)
        {
            // The same draws twice, to sum the residuals and the cycles while stopping by length.
            Draws byLength = plan.DrawsFor(observations, byDefault: TargetLength.All);
            double[] roots = Map(blocks.Scaled, observations, byLength, resample => resample.Z);
            double[] cycles = Map(blocks.Lengths, observations, byLength, resample => resample.Z);
            double perCycle = blocks.SumOfSquares / blocks.Lengths.Sum();
            return [.. roots.Select((sum, replicate) => Studentize(sum, Math.Sqrt(perCycle * cycles[replicate])))];
        }

        double squares = blocks.SumOfSquares, length = blocks.Lengths.Sum();
        Draws draws = plan.DrawsFor(
            blocks.Lengths, fixedCount: blocks.Observations is not null && plan.Method == IntervalMethod.Calibrated);
        double[] results = Map(blocks.Scaled, blocks.Lengths, draws, plan.Method switch
        {
            IntervalMethod.Percentile => resample => resample.L > 0 ? resample.Z / resample.L * blocks.Unit * draws.ErrorScale : 0,
            IntervalMethod.FixedCount => resample => resample.Z / Math.Sqrt(squares),
            IntervalMethod.Srbb => resample => resample.L > 0 ? resample.Z / Math.Sqrt(squares * resample.L / length) : 0,
            _ => Studentized,
        });
        if (plan.Method == IntervalMethod.Srbb)
        {
            Vectors.Subtract(results, results.Average(), results);
        }

        return results;
    }

    /// <summary>(m* − m) / se*. The residuals about m* are z − δ·l with δ = m* − m, so five sums give their squares.</summary>
    private static double Studentized(Resample sums)
    {
        const double Rounding = 1e-12;
        double shift = sums.Z / sums.L, squares = sums.ZZ - (shift * ((2 * sums.ZL) - (shift * sums.LL)));
        return squares > Rounding * sums.ZZ ? sums.Z / Math.Sqrt(squares) : Studentize(Math.Abs(sums.Z) > Rounding ? sums.Z : 0, 0);
    }

    private static double[] Map(double[] residuals, double[] lengths, Draws draws, Func<Resample, double> root)
    {
        Resample[] resamples = ArrayPool<Resample>.Shared.Rent(draws.Replicates);
        ResamplingKernel.Run(residuals, lengths, draws, resamples.AsSpan(0, draws.Replicates));
        var roots = new double[draws.Replicates];
        for (int replicate = 0; replicate < roots.Length; replicate++)
        {
            roots[replicate] = root(resamples[replicate]);
        }

        ArrayPool<Resample>.Shared.Return(resamples);
        return roots;
    }
}
