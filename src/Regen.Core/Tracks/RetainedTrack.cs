using System.Globalization;
using Regen.Blocks;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>Keeps the observations themselves, up to a limit, for the statistics that nothing smaller will do for.</summary>
internal sealed class RetainedTrack(EstimatorOptions options)
    : Track(Math.Min(options.MaxBlocks, PairSums.MostTabulatedBlocks), options.Window)
{
    private readonly ObservationBuffer _observations = new();
    private readonly List<int> _blockLengths = [];

    /// <summary>How many more observations may be kept. A window within the limit makes room as it goes.</summary>
    public long Room =>
        options.Window?.Count <= options.MaxRetainedValues ? long.MaxValue : options.MaxRetainedValues - _observations.Count;

    public void DropWhatCannotBeUsed()
    {
        if (OpenSpansWindow)
        {
            DiscardOpenBlock();
        }
    }

    /// <summary>Throws unless so many more observations may be kept.</summary>
    public void MakeRoom(int more)
    {
        DropWhatCannotBeUsed();
        if (more > Room)
        {
            int limit = options.MaxRetainedValues;
            string names = string.Join(" and ", options.Statistics.Where(statistic => statistic.RetainsValues));
            throw new LimitExceededException(string.Create(
                CultureInfo.InvariantCulture,
                $"{names} must keep every observation, and the limit of {limit:N0} retained values is reached. "
                + $"Use a window of at most {limit:N0} observations, or raise the limit."));
        }
    }

    public override Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample) => statistic =>
        statistic.OnBlocks is { } onBlocks
            ? new BlockReduction(onBlocks(ItemsByBlock()), [.. _blockLengths])
            : new RetainedPairs(statistic, _observations.All.Slice(0, (int)stored.TotalLength), stored).Reduce();

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(10, _observations);
        state.Sync(11, _blockLengths);
    }

    protected override void Extend(in Batch observations) =>
        _observations.Add(new Batch(observations.Values) { Weights = observations.Weights, Items = observations.Items });

    protected override void Close(in Batch observations, ReadOnlySpan<ushort> ends, int offset)
    {
        Extend(observations);
        int start = offset - (int)OpenLength;
        foreach (ushort end in ends)
        {
            _blockLengths.Add(end - start);
            start = end;
        }
    }

    protected override void DropOpen() => _observations.Truncate(_observations.Count - (int)OpenLength);

    // The store's lengths say where each group's observations are, so sealing and merging move nothing.
    protected override void Seal()
    {
    }

    protected override void Merge(ReadOnlySpan<bool> joins)
    {
    }

    protected override void Evict(int groups, long blocks, long length)
    {
        _observations.RemoveFirst((int)length);
        _blockLengths.RemoveRange(0, (int)blocks);
    }

    private IEnumerable<object?[]> ItemsByBlock()
    {
        int start = 0;
        foreach (int length in _blockLengths)
        {
            yield return _observations.All.Items.Slice(start, length).ToArray();
            start += length;
        }
    }
}
