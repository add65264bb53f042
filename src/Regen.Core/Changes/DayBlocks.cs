using Regen.State;

namespace Regen.Changes;

/// <summary>One or more whole days of a series, which are its blocks if it has a daily cycle.</summary>
/// <param name="From">How many observations of the series come before it.</param>
/// <param name="Until">How many come before its end.</param>
/// <param name="Days">How many days with data it holds.</param>
/// <param name="Sum">Of its values, each times its weight; for a ratio, of the numerators.</param>
/// <param name="Weight">Of its weights or denominators.</param>
internal record struct DayBlock(long From, long Until, int Days, double Sum, double Weight) : IStateful
{
    public readonly DayBlock Joined(DayBlock next) => new(From, next.Until, Days + next.Days, Sum + next.Sum, Weight + next.Weight);

    public void Sync(StateCodec state) => this =
        new(state.Synced(1, From), state.Synced(2, Until), state.Synced(3, Days), state.Synced(4, Sum), state.Synced(5, Weight));
}

/// <summary>A series' closed days, in at most 48 blocks. The latest days stay single, and older ones are joined to make room.</summary>
internal sealed class DayBlocks : IStateful
{
    private const int Most = 48;
    private const int KeptSingle = 14;

    private readonly List<DayBlock> _blocks = [];

    public IReadOnlyList<DayBlock> All => _blocks;

    public void Add(DayBlock day)
    {
        if (_blocks.Count == Most)
        {
            int shortest = Enumerable.Range(0, Most - KeptSingle - 1).MinBy(i => _blocks[i].Days + _blocks[i + 1].Days);
            _blocks[shortest] = _blocks[shortest].Joined(_blocks[shortest + 1]);
            _blocks.RemoveAt(shortest + 1);
        }

        _blocks.Add(day);
    }

    public void Sync(StateCodec state) => state.SyncEach(1, _blocks);
}
