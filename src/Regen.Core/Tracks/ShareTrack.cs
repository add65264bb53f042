using Regen.Blocks;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>The share of values above a threshold: the mean of an indicator.</summary>
internal sealed class ShareTrack(EstimatorOptions options, double threshold) : SumTrack(options)
{
    // The stretches that were in no block.
    private double _leftOutSum;
    private double _leftOutWeight;

    public override Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample) => _ =>
        Residuals.OfRatio(stored.Fold(Sums.ByGroup()), WeightsOf(stored), out double share)?.ReadBy(new Readout(share, 0, 1));

    public override double OpenValue(Statistic statistic) => Sums.Open / OpenWeight;

    public override double Plain(Statistic statistic)
    {
        StoredBlocks stored = Stored();
        return (_leftOutSum + stored.Fold(Sums.ByGroup()).Sum() + Sums.Open) / (_leftOutWeight + WeightsOf(stored).Sum() + OpenWeight);
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(20, ref _leftOutSum);
        state.Sync(21, ref _leftOutWeight);
    }

    protected override void DropOpen()
    {
        if (KeepsLeftOut)
        {
            (_leftOutSum, _leftOutWeight) = (_leftOutSum + Sums.Open, _leftOutWeight + OpenWeight);
        }

        base.DropOpen();
    }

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
