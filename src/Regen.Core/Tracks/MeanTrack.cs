using Regen.Blocks;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>
/// The sums behind the mean, the ratio and the per-cycle mean. Every series has one, for its sample mean. Values are summed
/// less an origin, the first value in a block, so that a large offset costs no digits. In a window, where the level may
/// move any distance, each group has an origin of its own.
/// </summary>
internal class MeanTrack(EstimatorOptions options) : SumTrack(options)
{
    private readonly bool _isRatio = options.IsRatio;
    private readonly double _lengthUnit = options.LengthUnit;
    private readonly List<double>? _origins = options.Window is null ? null : [];
    private readonly RunningMoments _running = new();
    private double _origin;
    private bool _hasBlocks;

    // The stretches that were in no block.
    private double _leftOutSum;
    private double _leftOutWeight;

    protected double Origin => _origin;

    public RunningStatistics Running(long length) => _running.Statistics(length, _lengthUnit);

    /// <summary>Without a window: the mean of everything, in a block or not.</summary>
    public double SampleMean(StoredBlocks stored) =>
        _origin + ((_leftOutSum + Sums.ByGroup().Sum() + Sums.Open) / (_leftOutWeight + WeightsOf(stored).Sum() + OpenWeight));

    /// <summary>Without a window: the weight of everything, in a block or not.</summary>
    public double TotalWeight() => _leftOutWeight + WeightsOf(Stored()).Sum() + OpenWeight;

    public double Slope()
    {
        StoredBlocks stored = Stored();
        double[] weights = WeightsOf(stored), residuals = Residuals.OfRatio(SumsAbove(_origin, stored), weights, out _)?.Values ?? [];
        double total = weights.Sum(), start = -total / 2, moment = 0;
        for (int block = 0; block < residuals.Length; start += weights[block++])
        {
            moment += residuals[block] / total * ((start + (weights[block] / 2)) / total);
        }

        return 12 * moment / stored.TotalLength;
    }

    public override Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample) =>
        statistic => statistic.Kind == StatisticKind.PerCycle ? PerCycle(stored, sample) : Mean(stored, sample);

    public override double OpenValue(Statistic statistic) =>
        statistic.Kind == StatisticKind.PerCycle ? (Sums.Open + (_origin * OpenWeight)) / _lengthUnit : _origin + (Sums.Open / OpenWeight);

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        if (_origins is not null)
        {
            state.Sync(20, _origins);
        }

        state.Sync(21, _running);
        state.Sync(22, ref _origin);
        state.Sync(23, ref _hasBlocks);
        state.Sync(24, ref _leftOutSum);
        state.Sync(25, ref _leftOutWeight);
    }

    /// <summary>For each group, the current one last: how far its origin is above <paramref name="reference"/>.</summary>
    protected double[] OriginsAbove(double reference, int groups)
    {
        var above = new double[groups];
        for (int group = 0; group < groups; group++)
        {
            above[group] = (group < _origins?.Count ? _origins[group] : _origin) - reference;
        }

        return above;
    }

    /// <summary>Each group's weight, the current one last.</summary>
    protected double[] WeightsByGroup(StoredBlocks stored) => Weights?.ByGroup() ?? stored.LengthsByGroup;

    /// <summary>Each stored block's sum of values less <paramref name="reference"/>.</summary>
    protected double[] SumsAbove(double reference, StoredBlocks stored)
    {
        double[] sums = Sums.ByGroup(), above = OriginsAbove(reference, sums.Length);
        Vectors.Multiply(above, WeightsByGroup(stored));
        Vectors.AddScaled(sums, above, 1);
        return stored.Fold(sums);
    }

    /// <summary>Measures a sealed group from another origin: its values each grow by <paramref name="shift"/>.</summary>
    protected virtual void Shift(int group, double shift, double weight) => Sums.Sealed[group] += shift * weight;

    protected override void Anchor(double first, double previous)
    {
        if (!_isRatio && (_origins is not null || !_hasBlocks))
        {
            (_leftOutSum, _origin) = (_leftOutSum + ((_origin - first) * _leftOutWeight), first);
        }
    }

    protected override ReadOnlySpan<double> Terms(in Batch observations, Span<double> room, out double origin)
    {
        if (Weights is null || _isRatio)
        {
            origin = _origin;
            return observations.Values;
        }

        origin = 0;
        Vectors.Subtract(observations.Values, _origin, room);
        return Weighted(room, observations);
    }

    protected override void Closed(ReadOnlySpan<double> sums, ReadOnlySpan<double> weights)
    {
        _hasBlocks = true;
        _running.Add(sums, weights, _origin);
    }

    protected override void DropOpen()
    {
        (_leftOutSum, _leftOutWeight) = (_leftOutSum + Sums.Open, _leftOutWeight + OpenWeight);
        base.DropOpen();
    }

    protected override void Seal()
    {
        base.Seal();
        _origins?.Add(_origin);
        _running.Recentre();
    }

    protected override void Merge(ReadOnlySpan<bool> joins)
    {
        if (_origins is not null)
        {
            double[] weights = WeightsByGroup(Stored());
            for (int group = 1; group < joins.Length; group++)
            {
                Shift(group, joins[group] ? _origins[group] - _origins[group - 1] : 0, weights[group]);
            }

            GroupLists.Merge(_origins, joins, (first, _) => first);
        }

        base.Merge(joins);
    }

    protected override void Evict(int groups, long blocks, long length)
    {
        base.Evict(groups, blocks, length);
        _origins?.RemoveRange(0, groups);
    }

    private LinearReduction? Mean(StoredBlocks stored, SampleSummary sample)
    {
        double[] sums = SumsAbove(_origin, stored), weights = WeightsOf(stored);
        if (Residuals.OfRatio(sums, weights, out double mean) is not { } residuals)
        {
            return null;
        }

        (double lowest, double highest) = (sample.Lowest, sample.Highest);
        if (_isRatio)
        {
            // A ratio of sums lies among the blocks' ratios, not among the values.
            double[] ratios = [.. sums.Zip(weights, (sum, weight) => sum / weight).Where(double.IsFinite).DefaultIfEmpty(mean)];
            (lowest, highest) = (ratios.Min(), ratios.Max());
        }

        return residuals.ReadBy(new Readout(_origin + mean, lowest, highest));
    }

    private LinearReduction? PerCycle(StoredBlocks stored, SampleSummary sample)
    {
        double[] sums = Array.ConvertAll(SumsAbove(0, stored), sum => sum / _lengthUnit);
        double longest = WeightsOf(stored).Max() / _lengthUnit;
        return Residuals.OfRatio(sums, stored.Cycles, out double mean)?.CountingCycles(stored.Lengths)
            .ReadBy(new Readout(mean, Math.Min(0, sample.Lowest * longest), Math.Max(0, sample.Highest * longest)));
    }
}
