using Regen.State;

namespace Regen.Blocks;

/// <summary>
/// Decides which blocks are stored together, so that at most <c>capacity</c> groups are ever kept. Every k-th regeneration
/// is a regeneration too: groups hold k blocks, and when the store is full neighbours merge and k doubles. In a window a
/// group also ends once it spans 1/capacity of the window, and leaves when its start does.
/// </summary>
/// <remarks>A position is a count of observations, or a time in ticks for a window by duration.</remarks>
internal sealed class BlockStore(int capacity, Window? window) : IStateful
{
    // The sealed groups. Without a window each holds exactly k blocks, and its start does not matter.
    private readonly List<long> _lengths = [];
    private readonly List<long>? _blocks = window is null ? null : [];
    private readonly List<long>? _starts = window is null ? null : [];
    private long _blocksPerGroup = 1;

    // The group being filled.
    private long _groupLength;
    private long _groupBlocks;
    private long _groupStart;

    public int Sealed => _lengths.Count;

    public bool IsFull => window is null ? Sealed >= (capacity & ~1) : Sealed > capacity;

    public bool GroupIsEmpty => _groupBlocks == 0;

    /// <summary>The number of further blocks that fill the current group.</summary>
    public long BlocksToFill => _blocksPerGroup - _groupBlocks;

    /// <summary>A block that ends at or after this position fills the current group too.</summary>
    public long FillingPosition => window is null ? long.MaxValue : _groupStart + LongestSpan;

    private long LongestSpan => window is null ? long.MaxValue : ((window.Extent - 1) / capacity) + 1;

    public void StartGroup(long position) => _groupStart = position;

    public void Add(int blocks, long length) => (_groupBlocks, _groupLength) = (_groupBlocks + blocks, _groupLength + length);

    public void Seal()
    {
        _lengths.Add(_groupLength);
        _blocks?.Add(_groupBlocks);
        _starts?.Add(_groupStart);
        (_groupLength, _groupBlocks) = (0, 0);
        if (window is not null && Sealed < capacity / 4)
        {
            // A window can empty, and must then be able to fill from little data.
            _blocksPerGroup = Math.Max(1, _blocksPerGroup / 2);
        }
    }

    /// <summary>Drops the groups that began before the window which ends at <paramref name="now"/>, and says how much went.</summary>
    public (int Groups, long Blocks, long Length) Evict(long now)
    {
        if (_starts is null || _blocks is null)
        {
            return default;
        }

        (int groups, long blocks, long length) = (0, 0, 0);
        for (; groups < Sealed && !InWindow(_starts[groups], now); groups++)
        {
            (blocks, length) = (blocks + _blocks[groups], length + _lengths[groups]);
        }

        _lengths.RemoveRange(0, groups);
        _blocks.RemoveRange(0, groups);
        _starts.RemoveRange(0, groups);
        return (groups, blocks, length);
    }

    /// <summary>For each sealed group of a full store, whether it is to join the one before.</summary>
    public void PlanMerge(long now, Span<bool> joins)
    {
        joins.Clear();
        for (int second = 1; second < Sealed; second += 2)
        {
            // When data speeds up, old groups must not grow so wide that much of the window leaves at once.
            joins[second] = _starts is null || ((second + 1 < Sealed ? _starts[second + 1] : now) - _starts[second - 1]) / 4 <= LongestSpan;
        }
    }

    public void Merge(ReadOnlySpan<bool> joins)
    {
        GroupLists.Merge(_lengths, joins, (a, b) => a + b);
        GroupLists.Merge(_blocks, joins, (a, b) => a + b);
        GroupLists.Merge(_starts, joins, (a, _) => a);
        _blocksPerGroup = Math.Min(2 * _blocksPerGroup, 1L << 50);
    }

    public StoredBlocks View(long now)
    {
        bool withCurrent = _groupBlocks > 0 && InWindow(_groupStart, now);
        double[] lengths = new double[Sealed + 1], blocks = new double[Sealed + 1];
        for (int group = 0; group < Sealed; group++)
        {
            (lengths[group], blocks[group]) = (_lengths[group], _blocks?[group] ?? _blocksPerGroup);
        }

        (lengths[^1], blocks[^1]) = (_groupLength, _groupBlocks);
        return new(lengths, blocks, withCurrent);
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _lengths);
        if (_blocks is not null && _starts is not null)
        {
            state.Sync(2, _blocks);
            state.Sync(3, _starts);
        }

        state.Sync(4, ref _blocksPerGroup);
        state.Sync(5, ref _groupLength);
        state.Sync(6, ref _groupBlocks);
        state.Sync(7, ref _groupStart);
    }

    private bool InWindow(long start, long now) => window is null || start >= now - window.Extent;
}
