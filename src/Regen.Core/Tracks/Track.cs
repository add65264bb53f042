using Regen.Blocks;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>
/// What one family of statistics keeps about the open block and about each group of a <see cref="BlockStore"/>. This class
/// walks the blocks through the store; a derived one says what to keep.
/// </summary>
internal abstract class Track(int capacity, Window? window) : IStateful
{
    private readonly BlockStore _store = new(capacity, window);
    private long _now;
    private long _openLength;
    private long _openStart;
    private double _lastValue;

    // False until the first regeneration, and again after a gap: the open stretch is then not a block.
    private bool _openIsBlock;

    public long OpenLength => _openLength;

    /// <summary>
    /// Whether its blocks are a window's slices: each ends before an observation, and the next begins at that one's time.
    /// </summary>
    public bool IsSliced { get; set; }

    /// <summary>Whether the stretches that are in no block count in the plain statistic. In a window, slices take care of them.</summary>
    protected bool KeepsLeftOut => window is null;

    /// <summary>Whether the open stretch already spans the window, so that it could never be used.</summary>
    protected bool OpenSpansWindow => _openLength > 0 && _now - _openStart >= window?.Extent;

    public StoredBlocks Stored() => _store.View(_now);

    public void Add(in Batch batch, ReadOnlySpan<ushort> ends)
    {
        int offset = 0;
        if (!_openIsBlock && !ends.IsEmpty)
        {
            offset = ends[0];
            ends = ends[1..];
            AddToOpenBlock(batch, 0, offset);
            DiscardOpenBlock();
            _openIsBlock = true;
            StartBlock(batch, offset);
        }

        while (!ends.IsEmpty)
        {
            int blocks = BlocksForThisGroup(batch, ends), stop = ends[blocks - 1];
            AnchorIfEmpty(batch, offset);
            Close(batch.Slice(offset, stop - offset), ends[..blocks], offset);
            _store.Add(blocks, _openLength + stop - offset);
            (offset, _openLength) = (stop, 0);
            ends = ends[blocks..];
            if (_store.BlocksToFill <= 0 || PositionAt(batch, stop) >= _store.FillingPosition)
            {
                SealGroup(PositionAt(batch, stop));
            }

            StartBlock(batch, stop);
        }

        AddToOpenBlock(batch, offset, batch.Length);
        (_now, _lastValue) = (PositionAt(batch, batch.Length), batch.Values[^1]);
        EvictBefore(_now);
    }

    public void DiscardOpenBlock()
    {
        DropOpen();
        (_openIsBlock, _openLength, _openStart) = (false, 0, _now);
    }

    /// <summary>Prepares a refresh, doing once the work that this track's statistics share.</summary>
    /// <param name="stored">At least one block.</param>
    /// <param name="sample">All the observations, in a block or not.</param>
    /// <returns>For each statistic, its reduction; null if the blocks hold nothing that it can use.</returns>
    public abstract Func<Statistic, Reduction?> Reduce(StoredBlocks stored, SampleSummary sample);

    /// <summary>A statistic of the open block alone, or NaN where that is not kept.</summary>
    public virtual double OpenValue(Statistic statistic) => double.NaN;

    /// <summary>A statistic of the stored blocks, the open one and what was left out; NaN where that is not kept.</summary>
    public virtual double Plain(Statistic statistic) => double.NaN;

    /// <summary>The tags up to 9 are this class's. Each level of subclass has the next ten.</summary>
    public virtual void Sync(StateCodec state)
    {
        state.Sync(1, _store);
        state.Sync(2, ref _now);
        state.Sync(3, ref _openLength);
        state.Sync(4, ref _openStart);
        state.Sync(5, ref _lastValue);
        state.Sync(6, ref _openIsBlock);
    }

    /// <summary>Offers the first value of a group, and the one before it, to choose an origin from.</summary>
    protected virtual void Anchor(double first, double previous)
    {
    }

    /// <summary>Adds to the open block.</summary>
    protected abstract void Extend(in Batch observations);

    /// <summary>
    /// Completes the open block and any more, into the current group. <paramref name="ends"/> count from <paramref name="offset"/>
    /// before the first observation.
    /// </summary>
    protected abstract void Close(in Batch observations, ReadOnlySpan<ushort> ends, int offset);

    protected abstract void DropOpen();

    protected abstract void Seal();

    /// <summary>Joins each sealed group that <paramref name="joins"/> marks to the one before it.</summary>
    protected abstract void Merge(ReadOnlySpan<bool> joins);

    /// <summary>Drops the oldest groups, which hold so many blocks and observations.</summary>
    protected abstract void Evict(int groups, long blocks, long length);

    private long PositionAt(in Batch batch, int offset) =>
        window is not { IsTimed: true } ? _now + offset : offset > 0 ? batch.Times[offset - 1] : _now;

    private int BlocksForThisGroup(in Batch batch, ReadOnlySpan<ushort> ends)
    {
        int most = (int)Math.Min(ends.Length, _store.BlocksToFill);
        if (window is null)
        {
            return most;
        }

        int blocks = 1;
        for (long filling = _store.FillingPosition; blocks < most && PositionAt(batch, ends[blocks - 1]) < filling;)
        {
            blocks++;
        }

        return blocks;
    }

    private void StartBlock(in Batch batch, int offset)
    {
        _openStart = IsSliced && window is { IsTimed: true } ? batch.Times[offset] - 1 : PositionAt(batch, offset);
        if (_store.GroupIsEmpty)
        {
            _store.StartGroup(_openStart);
        }
    }

    private void AddToOpenBlock(in Batch batch, int from, int to)
    {
        if (from < to)
        {
            AnchorIfEmpty(batch, from);
            Extend(batch.Slice(from, to - from));
            _openLength += to - from;
        }
    }

    private void AnchorIfEmpty(in Batch batch, int offset)
    {
        if (_openLength == 0 && _store.GroupIsEmpty)
        {
            Anchor(batch.Values[offset], offset > 0 ? batch.Values[offset - 1] : _lastValue);
        }
    }

    private void SealGroup(long position)
    {
        // Evicting first too, so that the store sees the same count of groups wherever the last batch ended.
        EvictBefore(position);
        Seal();
        _store.Seal();
        EvictBefore(position);
        if (_store.IsFull)
        {
            MergeGroups(position);
        }
    }

    private void MergeGroups(long position)
    {
        Span<bool> joins = _store.Sealed <= 1024 ? stackalloc bool[_store.Sealed] : new bool[_store.Sealed];
        _store.PlanMerge(position, joins);
        Merge(joins);
        _store.Merge(joins);
    }

    private void EvictBefore(long position)
    {
        if (_store.Evict(position) is ( > 0 and int groups, long blocks, long length))
        {
            Evict(groups, blocks, length);
        }
    }
}
