using Regen.State;

namespace Regen.Cuts;

/// <summary>Counts of one epoch's observations and unmerged blocks, whatever the window.</summary>
internal struct BlockTally : IStateful
{
    public long Observations;
    public long Blocks;
    public long InBlocks;
    public long Longest;

    /// <summary>The observations since the last regeneration, even across a gap: lost data must not hide an overload.</summary>
    public long Open;

    /// <summary>The observations up to the first regeneration.</summary>
    public long Lead;

    /// <summary>The observations up to the last gap, or 0.</summary>
    public long BeforeLastGap;

    /// <summary>Whether the open stretch began at a regeneration and has no gap.</summary>
    public bool OpenIsBlock;

    public void Add(int length, ReadOnlySpan<ushort> ends)
    {
        if (!ends.IsEmpty)
        {
            long first = OpenIsBlock ? Open + ends[0] : 0;
            Lead = Lead == 0 ? Observations + ends[0] : Lead;
            Blocks += ends.Length - (OpenIsBlock ? 0 : 1);
            InBlocks += first + ends[^1] - ends[0];
            Longest = Math.Max(Longest, Math.Max(first, BlockEnds.Longest(ends)));
            (Open, OpenIsBlock) = (-ends[^1], true);
        }

        Open += length;
        Observations += length;
    }

    public void DiscardOpenBlock() => (BeforeLastGap, OpenIsBlock) = (Observations, false);

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref Observations);
        state.Sync(2, ref Blocks);
        state.Sync(3, ref InBlocks);
        state.Sync(4, ref Longest);
        state.Sync(5, ref Open);
        state.Sync(6, ref Lead);
        state.Sync(7, ref BeforeLastGap);
        state.Sync(8, ref OpenIsBlock);
    }
}
