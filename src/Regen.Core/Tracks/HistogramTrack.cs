using Regen.Blocks;
using Regen.Histograms;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>A histogram for each group, for percentiles and the Gini and Wilcoxon statistics.</summary>
/// <param name="options">The series' options.</param>
/// <param name="isShifted">
/// Whether to count distances from the first value, if the values look as if they vary little beside their size. Gini's
/// statistic does not change with a shift, and would otherwise see few buckets. A window never shifts: it must forget any level.
/// </param>
internal sealed class HistogramTrack(EstimatorOptions options, bool isShifted) : Track(Capacity(options), options.Window)
{
    private readonly bool _isCumulative = options.Window is null;
    private readonly bool _isWeighted = options.IsWeighted;
    private readonly List<byte[]> _sealed = [];
    private BucketTable _table = new();
    private double _origin;
    private bool _hasBlocks;

    public override bool Serves(Statistic statistic) =>
        isShifted ? statistic.Kind == StatisticKind.Gini : statistic.Kind is StatisticKind.Percentile or StatisticKind.Wilcoxon;

    public override Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample) =>
        new BlockHistograms(_table.Buckets, [.. _sealed, _table.PackGroup()], stored, _isWeighted).Reduce;

    public override double OpenValue(Statistic statistic)
    {
        var open = new Histogram(_table.Buckets, Array.ConvertAll(_table.Buckets.ToArray(), bucket => (double)bucket.InOpenBlock));
        return open.Total == 0 ? double.NaN : statistic.Kind switch
        {
            StatisticKind.Gini => Vectors.Dot(open.AbsoluteDifferences(open.Weights), open.Weights) / (open.Total * open.Total),
            StatisticKind.Wilcoxon => Vectors.Dot(open.SignsOfSums(open.Weights), open.Weights) / (open.Total * open.Total),
            _ => open.Quantile(statistic.Parameter),
        };
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        _table.Sync(state);
        state.Sync(ref _origin);
        _hasBlocks = state.SyncFlag(_hasBlocks);
        for (int group = 0, groups = state.SyncCount(_sealed.Count); group < groups; group++)
        {
            int size = state.SyncCount(state.IsReading ? 0 : _sealed[group].Length);
            if (state.IsReading)
            {
                _sealed.Add(new byte[size]);
            }

            state.Sync(_sealed[group]);
        }
    }

    protected override void Anchor(double first, double previous)
    {
        if (!_hasBlocks)
        {
            // What came before the first block must not widen the ranges of the buckets.
            (_table, _origin) = (new(), isShifted && _isCumulative && Math.Abs(first - previous) < Math.Abs(first) / 10 ? first : 0);
        }
    }

    protected override void Extend(in Batch observations) => _table.Add(observations.Values, observations.Weights, _origin, toOpenBlock: true);

    protected override void Close(in Batch observations, ReadOnlySpan<ushort> ends, int offset)
    {
        _hasBlocks = true;
        _table.EndOpenBlock(keep: true);
        _table.Add(observations.Values, observations.Weights, _origin, toOpenBlock: false);
    }

    protected override void DropOpen() => _table.EndOpenBlock(keep: false);

    protected override void Seal()
    {
        _sealed.Add(_table.PackGroup());
        _table.ClearGroup();
    }

    protected override void Merge(ReadOnlySpan<bool> joins) =>
        GroupLists.Merge(_sealed, joins, (first, second) => PackedCounts.Add(first, second, _table.Buckets.Length));

    protected override void Evict(int groups, long blocks, long length) => _sealed.RemoveRange(0, groups);

    // 64 groups cover as well as 256 in a quarter of the memory. A window keeps the finer steps, to slide as the mean's does.
    private static int Capacity(EstimatorOptions options) =>
        Math.Min(options.MaxBlocks, options.MaxBlocks <= 256 && options.Window is null ? 64 : PairSums.MostTabulatedBlocks);
}
