using Regen.Input;

namespace Regen.Cuts;

/// <summary>Takes a series with its regenerations marked.</summary>
internal interface IBlockSink
{
    /// <summary>Takes at most <see cref="Batch.Longest"/> observations, and the offsets among them before which a block ends.</summary>
    void Add(in Batch batch, ReadOnlySpan<ushort> ends);

    /// <summary>Leaves out the open block, and what follows up to the next regeneration.</summary>
    void DiscardOpenBlock();
}
