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
    private readonly LooseCounts _leftOut = new();
    private BucketTable _table = new();
    private double _origin;
    private bool _hasBlocks;

    // Buckets count in whole numbers, so given weights are multiplied by this and rounded. It is 0 until there has been one.
    private double _weightScale;

    public override Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample) =>
        new BlockHistograms(_table, [.. _sealed, _table.PackGroup()], stored, _isWeighted, Shares()).Reduce;

    public override double OpenValue(Statistic statistic) => ValueOf(statistic, new(_table, OpenWeights()));

    public override double Plain(Statistic statistic) => ValueOf(statistic, AllValues());

    /// <summary>The quantiles of all the values at some shares; null if there are no values.</summary>
    public double[]? Quantiles(IEnumerable<double> shares) =>
        AllValues() is { Total: > 0 } values ? [.. shares.Select(values.Quantile).Order()] : null;

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(10, _table);
        state.Sync(11, ref _origin);
        state.Sync(12, ref _hasBlocks);
        state.Sync(13, _leftOut);
        SyncSealed(state, 14);
        state.Sync(15, ref _weightScale);
    }

    protected override void Anchor(double first, double previous)
    {
        if (!_hasBlocks)
        {
            // What came before the first block must not widen the ranges of the buckets.
            (_table, _origin) = (new(), isShifted && _isCumulative && Math.Abs(first - previous) < Math.Abs(first) / 10 ? first : 0);
        }
    }

    protected override void Extend(in Batch observations) => Count(observations, toOpenBlock: true);

    protected override void Close(in Batch observations, ReadOnlySpan<ushort> ends, int offset)
    {
        _hasBlocks = true;
        _table.EndOpenBlock(keep: true);
        Count(observations, toOpenBlock: false);
    }

    protected override void DropOpen()
    {
        _leftOut.AddOpenBlock(KeepsLeftOut && OpenLength > 0 ? _table.Buckets : [], _origin, _table.Grid);
        _table.EndOpenBlock(keep: false);
    }

    protected override void Seal()
    {
        _sealed.Add(_table.PackGroup());
        _table.SealGroup();
    }

    protected override void Merge(ReadOnlySpan<bool> joins) =>
        GroupLists.Merge(_sealed, joins, (first, second) => PackedCounts.Add(first, second, _table.Buckets.Length));

    protected override void Evict(int groups, long blocks, long length)
    {
        for (int group = 0; group < groups; group++)
        {
            _table.CountSealed(_sealed[group], sign: -1);
        }

        _sealed.RemoveRange(0, groups);
    }

    private Histogram AllValues() =>
        _leftOut.With(_table, _table.Weights(withGroup: Stored().Groups > _sealed.Count, withOpenBlock: true), _origin);

    private IEnumerable<double> Shares() =>
        options.Statistics.Where(statistic => statistic.Kind == StatisticKind.Percentile).Select(statistic => statistic.Parameter);

    private void SyncSealed(StateCodec state, int tag)
    {
        // A sealed group is replaced and never changed, so a copy can share it.
        if (state.IsCopy)
        {
            List<byte[]> source = state.Shared(_sealed);
            _sealed.AddRange(state.IsReading ? source : []);
            return;
        }

        for (int group = 0, groups = state.CountOf(tag, _sealed.Count); group < groups; group++)
        {
            byte[] counts = state.IsReading ? new byte[state.LengthOf<byte>(tag, 0)] : _sealed[group];
            state.Sync(tag, counts.AsSpan());
            if (state.IsReading)
            {
                _sealed.Add(counts);
                _table.CountSealed(counts, sign: 1);
            }
        }
    }

    private double[] OpenWeights() => Array.ConvertAll(_table.Buckets.ToArray(), bucket => (double)bucket.InOpenBlock);

    private double ValueOf(Statistic statistic, Histogram values)
    {
        if (values.Total == 0 || statistic.Kind == StatisticKind.Percentile)
        {
            return values.Total == 0 ? double.NaN : values.Quantile(statistic.Parameter);
        }

        // With equal weights, each value's pair with itself is left out, as in the estimate.
        double[] weights = values.Weights;
        double pairs = values.Total * (values.Total - (_isWeighted ? 0 : 1));
        return statistic.Kind == StatisticKind.Gini
            ? Vectors.Dot(values.AbsoluteDifferences(weights), weights) / pairs
            : (Vectors.Dot(values.SignsOfSums(weights), weights) - (_isWeighted ? 0 : Vectors.Dot(values.Signs(), weights))) / pairs;
    }

    private void Count(in Batch observations, bool toOpenBlock)
    {
        ReadOnlySpan<double> weights = options.Weight == Weight.Given
            ? AsWholeNumbers(observations.Weights, stackalloc double[observations.Length])
            : observations.Weights;
        int[]? numbers = _table.Add(observations.Values, weights, _origin, toOpenBlock);
        for (int group = 0; numbers is not null && group < _sealed.Count; group++)
        {
            _sealed[group] = PackedCounts.Renumber(_sealed[group], numbers);
        }
    }

    /// <summary>The first weight becomes about 65,000, which leaves room for weights far smaller and far larger than it.</summary>
    private Span<double> AsWholeNumbers(ReadOnlySpan<double> weights, Span<double> room)
    {
        const int Bits = 16, MostBits = 26;
        const double Heaviest = 1L << 52;
        for (int i = 0; i < weights.Length; i++)
        {
            if (_weightScale == 0 && weights[i] > 0)
            {
                _weightScale = Math.ScaleB(1, Math.Min(MostBits, Bits - Math.ILogB(weights[i])));
            }

            room[i] = weights[i] > 0 ? Math.Clamp(Math.Round(weights[i] * _weightScale), 1, Heaviest) : 0;
        }

        return room;
    }

    // 64 groups cover as well as 256 in a quarter of the memory. A window keeps the finer steps, to slide as the mean's does.
    private static int Capacity(EstimatorOptions options) =>
        Math.Min(options.MaxBlocks, options.MaxBlocks <= 256 && options.Window is null ? 64 : PairSums.MostTabulatedBlocks);
}
