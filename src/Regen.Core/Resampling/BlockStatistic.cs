using MathNet.Numerics.Statistics;

namespace Regen.Resampling;

/// <summary>The general regenerative block bootstrap, for the user's own statistic and standardisation of unmerged blocks.</summary>
/// <param name="evaluate">Gives both for a list of block numbers.</param>
/// <param name="lengths">Each block's observations.</param>
/// <param name="plan">How to resample.</param>
internal sealed class BlockStatistic(Func<List<int>, (double Value, double? Error)> evaluate, double[] lengths, Plan plan)
{
    public Inference? Infer()
    {
        (double estimate, double? givenError) = evaluate([.. Enumerable.Range(0, lengths.Length)]);
        if (!double.IsFinite(estimate))
        {
            return null;
        }

        Draws draws = plan.DrawsFor(lengths);
        List<(double Error, double? Spread, double Length)> replicates = plan.Resamples ? Resample(draws, estimate) : [];
        double total = lengths.Sum();
        double? error = Numbers.Known(
            givenError ?? replicates.Select(replicate => replicate.Error * Math.Sqrt(replicate.Length / total)).StandardDeviation());
        var inference = new Inference(new(estimate, double.NegativeInfinity, double.PositiveInfinity), plan)
        {
            StandardError = error,
            AsymptoticVariance = error * error * total,
        };
        if (!inference.CanResample || plan.Method == IntervalMethod.Normal || error is not { } original)
        {
            return inference;
        }

        double[] roots = [.. replicates.Select(replicate => (plan.Method, replicate.Spread) switch
        {
            (IntervalMethod.Percentile, _) => replicate.Error * draws.ErrorScale,
            (IntervalMethod.FixedCount, _) => replicate.Error / original,
            (IntervalMethod.Srbb, _) or (_, null) => replicate.Error * Math.Sqrt(replicate.Length / total) / original,
            (_, double spread) => ResidualBootstrap.Studentize(replicate.Error, spread),
        })];
        Vectors.Subtract(roots, plan.Method == IntervalMethod.Srbb ? roots.Average() : 0, roots);
        return inference with { Roots = roots };
    }

    private List<(double, double?, double)> Resample(Draws draws, double original)
    {
        List<(double, double?, double)> replicates = [];
        List<int> drawn = [];
        for (int replicate = 0; replicate < draws.Replicates; replicate++)
        {
            draws.List(replicate, lengths, drawn);
            (double value, double? spread) = drawn.Count > 0 ? evaluate(drawn) : (original, null);
            replicates.Add(double.IsFinite(value)
                ? (value - original, spread, drawn.Sum(block => lengths[block]))
                : throw new InvalidOperationException($"A statistic of blocks gave {Numbers.Exact(value)} for a resample of them."));
        }

        return replicates;
    }
}
