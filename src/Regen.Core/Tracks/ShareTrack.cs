using Regen.Blocks;
using Regen.Input;
using Regen.Resampling;

namespace Regen.Tracks;

/// <summary>The share of values above a threshold: the mean of an indicator.</summary>
internal sealed class ShareTrack(EstimatorOptions options, double threshold) : SumTrack(options)
{
    public override bool Serves(Statistic statistic) => statistic.Kind == StatisticKind.Above && statistic.Parameter == threshold;

    public override Func<Statistic, Inference?> Reduce(StoredBlocks stored, Plan plan) => _ =>
        Residuals.OfRatio(stored.Fold(Sums.ByGroup()), WeightsOf(stored), out double share)?.Infer(new Readout(share, 0, 1), plan);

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
