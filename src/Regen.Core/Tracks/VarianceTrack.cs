using System.Runtime.CompilerServices;
using Regen.Blocks;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>The mean's track with sums of squares beside it. The variance is the U-statistic of (x − y)² / 2.</summary>
internal sealed class VarianceTrack(EstimatorOptions options) : MeanTrack(options)
{
    private const double Huge = 1e120;

    private readonly BlockSums _squares = new();

    // What values are multiplied by before squaring: 1, until one is so large that sums of squares could overflow.
    private double _scale = 1;

    // The stretches that were in no block.
    private Spread _leftOut;

    public override Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample) =>
        statistic => statistic.Kind == StatisticKind.Variance ? Variance(stored, sample) : base.Reduce(stored, sample)(statistic);

    public override double OpenValue(Statistic statistic) =>
        statistic.Kind == StatisticKind.Variance
            ? SpreadOf(OpenWeight, Origin, Sums.Open, _squares.Open).Variance
            : base.OpenValue(statistic);

    public override double Plain(Statistic statistic)
    {
        StoredBlocks stored = Stored();
        double[] sums = Sums.ByGroup(), squares = _squares.ByGroup();
        double[] weights = WeightsByGroup(stored), origins = OriginsAbove(0, sums.Length);
        Spread all = _leftOut.With(SpreadOf(OpenWeight, Origin, Sums.Open, _squares.Open));
        for (int group = 0; group < stored.Groups; group++)
        {
            all = all.With(SpreadOf(weights[group], origins[group], sums[group], squares[group]));
        }

        // As a mean over pairs, like the estimate, it leaves out each value's pair with itself.
        return Weights is null ? all.Variance * (all.Weight / (all.Weight - 1)) : all.Variance;
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(30, _squares);
        state.Sync(31, ref _scale);
        _leftOut = new(state.Synced(32, _leftOut.Weight), state.Synced(33, _leftOut.Mean), state.Synced(34, _leftOut.Variance));
    }

    [SkipLocalsInit]
    protected override void Extend(in Batch observations)
    {
        base.Extend(observations);
        _squares.Extend(Squares(observations, stackalloc double[observations.Length]), 0);
    }

    [SkipLocalsInit]
    protected override void Close(in Batch observations, ReadOnlySpan<ushort> ends, int offset)
    {
        base.Close(observations, ends, offset);
        _squares.Close(Squares(observations, stackalloc double[observations.Length]), 0, ends, offset, stackalloc double[ends.Length]);
    }

    protected override void Shift(int group, double shift, double weight)
    {
        _squares.Sealed[group] += SquaresGained(Sums.Sealed[group], shift, weight);
        base.Shift(group, shift, weight);
    }

    protected override void DropOpen()
    {
        _leftOut = KeepsLeftOut ? _leftOut.With(SpreadOf(OpenWeight, Origin, Sums.Open, _squares.Open)) : default;
        base.DropOpen();
        _squares.DropOpen();
    }

    protected override void Seal()
    {
        base.Seal();
        _squares.Seal();
    }

    protected override void Merge(ReadOnlySpan<bool> joins)
    {
        base.Merge(joins);
        _squares.Merge(joins);
    }

    protected override void Evict(int groups, long blocks, long length)
    {
        base.Evict(groups, blocks, length);
        _squares.Evict(groups);
    }

    private Spread SpreadOf(double weight, double origin, double sum, double squares) =>
        new(weight, origin + (sum / weight), Math.Max(0, (squares / weight) - Math.Pow(sum * _scale / weight, 2)) / (_scale * _scale));

    /// <summary>Σ(x + shift)² − Σx², scaled.</summary>
    private double SquaresGained(double sum, double shift, double weight) => shift * _scale * ((2 * sum) + (shift * weight)) * _scale;

    private Span<double> Squares(in Batch observations, Span<double> room)
    {
        (double lowest, double highest) = (Origin, Origin);
        Scan.Widen(ref lowest, ref highest, observations.Values);
        if (_scale == 1 && Math.Max(-lowest, highest) > Huge)
        {
            // A power of two changes no digit, so it does not matter in which batch this happens.
            _scale = Math.ScaleB(1, -128);
            _squares.Scale(_scale * _scale);
        }

        Vectors.Subtract(observations.Values, Origin, room);
        for (int i = 0; _scale != 1 && i < room.Length; i++)
        {
            room[i] *= _scale;
        }

        Vectors.Multiply(room, room);
        return Weighted(room, observations);
    }

    private PairReduction? Variance(StoredBlocks stored, SampleSummary sample)
    {
        double[] weights = WeightsOf(stored);
        if (Residuals.OfRatio(SumsAbove(Origin, stored), weights, out double mean) is not { } centred)
        {
            return null;
        }

        double[] squares = _squares.ByGroup(), sums = Sums.ByGroup();
        double[] above = OriginsAbove(Origin, sums.Length), byGroup = WeightsByGroup(stored);
        for (int group = 0; group < sums.Length; group++)
        {
            squares[group] = Math.Max(0, squares[group] + SquaresGained(sums[group], above[group] - mean, byGroup[group]));
        }

        double[] scaledSums = Array.ConvertAll(centred.Values, sum => sum * _scale);
        var pairs = PairSums.OfHalfSquaredDifference(weights, scaledSums, stored.Fold(squares));
        double widest = Math.Pow((sample.Highest - sample.Lowest) * _scale / 2, 2), unscale = 1 / (_scale * _scale);
        return new(pairs, null, weights, variance => new(variance, 0, widest) { Map = scaled => scaled * unscale, Slope = unscale });
    }

    /// <summary>The mean and variance of some values. Its fields are stored as they lie.</summary>
    private readonly record struct Spread(double Weight, double Mean, double Variance)
    {
        public Spread With(Spread other)
        {
            if (Weight == 0 || other.Weight == 0)
            {
                return Weight == 0 ? other : this;
            }

            double share = other.Weight / (Weight + other.Weight), step = other.Mean - Mean;
            double between = share * step * ((1 - share) * step);
            return new(Weight + other.Weight, Mean + (share * step), ((1 - share) * Variance) + (share * other.Variance) + between);
        }
    }
}
