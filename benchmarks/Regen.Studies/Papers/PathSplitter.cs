using Regen.Cuts;
using Regen.Input;
using Regen.Reductions;
using Regen.Resampling;

namespace Regen.Studies.Papers;

/// <summary>
/// The papers' pseudo-atom, fitted on one short path by the engine. It goes to the engine's parts, because an estimator gives
/// no distribution under 20 blocks, and the papers' paths of 200 values often have fewer.
/// </summary>
internal sealed class PathSplitter(double[] path, int seed)
{
    /// <summary>A constant floor, on the interval about 0 that gives most blocks, fitted on the whole path.</summary>
    public static readonly PseudoAtomOptions Procedure = new() { Centre = 0, WholePath = true };

    private readonly PseudoAtomMarker _marker = new(PseudoAtomFit.Of(path, null, Procedure), Seeds.ForCoins(Seeds.ForSeries(seed, "")));
    private long _coinsTossed;

    /// <summary>The studentised mean of a series, split with fresh coins; null if that gives under two blocks.</summary>
    public double? Studentise(double[] series, double centre) =>
        Split(series, out double mean) is { } blocks ? (mean - centre) / blocks.StandardError : null;

    /// <summary>The replicates of the approximate regenerative block bootstrap, pooled over fresh splittings of the path.</summary>
    public IEnumerable<double> Bootstrap(int splittings, int replicates)
    {
        EstimatorOptions options = Trials.AsPublished(IntervalMethod.Rbb, seed) with { Replicates = replicates };
        var sample = new Blocks.SampleSummary(path.Length, path.Average(), path.Min(), path.Max());
        return Enumerable.Range(0, splittings).SelectMany(splitting =>
        {
            if (Split(path, out double mean) is not { } blocks)
            {
                return [];
            }

            ulong draws = Seeds.ForResampling(Seeds.ForSeries(seed, ""), blocks.Count, splitting);
            var plan = new Plan(options, draws, sample, (long)blocks.Lengths.Sum(), Resamples: true);
            return ResidualBootstrap.Infer(blocks, new Readout(mean, sample.Lowest, sample.Highest), plan).Roots ?? [];
        });
    }

    private Residuals? Split(double[] series, out double mean)
    {
        Span<ushort> ends = stackalloc ushort[series.Length + Marker.SpareEnds];
        _marker.Interrupt();
        int count = Math.Max(0, _marker.Mark(new Batch(series), _coinsTossed, ends) - 1);
        _coinsTossed += series.Length;
        double[] sums = new double[count], lengths = new double[count];
        for (int block = 0; block < count; block++)
        {
            lengths[block] = ends[block + 1] - ends[block];
            foreach (double value in series.AsSpan(ends[block]..ends[block + 1]))
            {
                sums[block] += value;
            }
        }

        Residuals? residuals = Residuals.OfRatio(sums, lengths, out mean);
        return count >= 2 && residuals is { SumOfSquares: > 0 } ? residuals : null;
    }
}
