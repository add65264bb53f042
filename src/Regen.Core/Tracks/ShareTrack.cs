using Regen.Blocks;
using Regen.Input;
using Regen.Reductions;

namespace Regen.Tracks;

/// <summary>The share of values above a threshold: the mean of an indicator.</summary>
internal sealed class ShareTrack(EstimatorOptions options, double threshold) : SumTrack(options)
{
    public override bool Serves(Statistic statistic) => statistic.Kind == StatisticKind.Above && statistic.Parameter == threshold;

    public override Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample) => _ =>
        Residuals.OfRatio(stored.Fold(Sums.ByGroup()), WeightsOf(stored), out double share)?.ReadBy(new Readout(share, 0, 1));

    public override double OpenValue(Statistic statistic) => Sums.Open / OpenWeight;

    protected override ReadOnlySpan<double> Terms(in Batch observations, Span<double> room, out double origin)
    {
        for (int i = 0; i < room.Length; i++)
        {
            room[i] = observations.Values[i] > threshold ? 1 : 0;
        }

        origin = 0;
        return Weighted(room, observations);
    }
}
