using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>
/// A U-statistic: a kernel's sum over pairs of different observations, over the number of pairs. See Bertail and Clémençon,
/// "A renewal approach to Markovian U-statistics", section 4. The methods rbb and percentile follow it, recomputing the
/// statistic and its jackknife variance in each replicate; the others resample its linear part.
/// </summary>
internal sealed class PairStatistic
{
    private readonly PairSums _kernel;
    private readonly PairSums _pairs;
    private readonly double[] _lengths;
    private readonly Plan _plan;
    private readonly bool _recomputes;

    /// <param name="kernel">The kernel's sums.</param>
    /// <param name="pairs">The sums that count its pairs, if not all pairs count.</param>
    /// <param name="lengths">Each block's weight.</param>
    /// <param name="plan">How to resample.</param>
    public PairStatistic(PairSums kernel, PairSums? pairs, double[] lengths, Plan plan)
    {
        _recomputes = plan.Method is IntervalMethod.Rbb or IntervalMethod.Percentile;
        _kernel = _recomputes ? kernel.Tabulated() : kernel;

        // A value that holds for a time is many instants, so with time weights its pairs with itself count too.
        var none = new double[lengths.Length];
        _kernel = plan.Options.IsWeighted ? _kernel with { WithThemselves = none } : _kernel;
        (_pairs, _lengths, _plan) = (pairs ?? PairSums.OfOne(lengths, plan.Options.IsWeighted ? none : lengths), lengths, plan);
    }

    /// <param name="readout">Takes the kernel's mean.</param>
    public Inference? Infer(Func<double, Readout> readout)
    {
        double[] once = Vectors.Ones(_lengths.Length), kernelRows = _kernel.Multiply(once), pairRows = _pairs.Multiply(once);
        double estimate = Estimate(once, kernelRows, pairRows);
        if (!double.IsFinite(estimate) || Residuals.OfRatio(kernelRows, pairRows, out _) is not { } rows)
        {
            return null;
        }

        if (!_recomputes || rows.SumOfSquares == 0 || _lengths.Length < 3)
        {
            // 2·Σ(g(x) − U), with g(x) the mean of h(x, ·).
            double factor = 2 * _lengths.Sum() / pairRows.Sum();
            return ResidualBootstrap.Infer(new(Array.ConvertAll(rows.Values, row => row * factor), _lengths), readout(estimate), _plan);
        }

        var jackknife = new Residuals(Jackknife(once, kernelRows, pairRows, estimate), _lengths);
        Inference inference = ResidualBootstrap.Assess(jackknife, readout(estimate), _plan);
        return inference.CanResample ? inference with { Roots = Roots(estimate, inference.StandardError ?? 1) } : inference;
    }

    private double Estimate(double[] draws, double[] kernelRows, double[] pairRows) =>
        (Vectors.Dot(draws, kernelRows) - Vectors.Dot(draws, _kernel.WithThemselves))
        / (Vectors.Dot(draws, pairRows) - Vectors.Dot(draws, _pairs.WithThemselves));

    /// <summary>
    /// Residuals whose standard error is that of the paper's equations 10 to 12, on the kernel less its mean: uncentred, as
    /// printed, a constant added to the kernel would change it.
    /// </summary>
    private double[] Jackknife(double[] draws, double[] kernelRows, double[] pairRows, double estimate)
    {
        double blocks = draws.Sum();
        var withOthers = new double[draws.Length];
        for (int j = 0; j < withOthers.Length; j++)
        {
            withOthers[j] = (kernelRows[j] - _kernel.Within![j] - (estimate * (pairRows[j] - _pairs.Within![j]))) / (blocks - 1);
        }

        double mean = Vectors.Dot(draws, withOthers) / blocks;
        double factor = 2 * blocks * Vectors.Dot(draws, _lengths) / Vectors.Dot(draws, pairRows);
        return Array.ConvertAll(withOthers, value => (value - mean) * factor);
    }

    private double[] Roots(double original, double unit)
    {
        Draws scheme = _plan.DrawsFor(_lengths);
        double[] roots = new double[scheme.Replicates], draws = new double[_lengths.Length];
        List<int> drawn = [];
        for (int replicate = 0; replicate < roots.Length; replicate++)
        {
            scheme.List(replicate, _lengths, drawn);
            Array.Clear(draws);
            drawn.ForEach(block => draws[block]++);
            double[] kernelRows = _kernel.Multiply(draws), pairRows = _pairs.Multiply(draws);
            double estimate = Estimate(draws, kernelRows, pairRows), error = double.IsFinite(estimate) ? estimate - original : 0;
            if (_plan.Method == IntervalMethod.Rbb)
            {
                double[] jackknife = Jackknife(draws, kernelRows, pairRows, estimate);
                double squares = jackknife.Select((z, block) => draws[block] * (z / unit) * (z / unit)).Sum();
                error = ResidualBootstrap.Studentize(error / unit, Math.Sqrt(squares) / Vectors.Dot(draws, _lengths));
            }

            roots[replicate] = _plan.Method == IntervalMethod.Rbb ? error : error * scheme.ErrorScale;
        }

        return roots;
    }
}
