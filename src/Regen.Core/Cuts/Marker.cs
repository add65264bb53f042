using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>Finds the regenerations in one series.</summary>
internal abstract class Marker : IStateful
{
    /// <summary>Room that <see cref="Mark"/> may write in beyond one end for each observation.</summary>
    public const int SpareEnds = 8;

    /// <summary>Whether it takes the next observation to know that a block has ended, as for a splitting.</summary>
    public virtual bool DecidesLate => false;

    /// <summary>The marker of a cut that the user gave; null for one that must be learned.</summary>
    /// <param name="cut">The cut.</param>
    /// <param name="coins">The seed of a splitting's coins.</param>
    public static Marker? For(Cut cut, ulong coins) => cut switch
    {
        { Range: var (lowest, highest) } => new AtomMarker(lowest, highest),
        { IsAtom: { } isAtom } => new PredicateMarker(isAtom),
        { NewHistory: { } newHistory } => new SplittingMarker(newHistory(), coins),
        _ => null,
    };

    /// <summary>
    /// Lists, in rising order, the offsets in the batch before which a block ends, and returns how many. They start
    /// at 0 if it <see cref="DecidesLate"/>, and otherwise at 1.
    /// </summary>
    /// <param name="batch">The next observations.</param>
    /// <param name="index">How many observations of the series came before them.</param>
    /// <param name="ends">Takes the offsets.</param>
    public abstract int Mark(in Batch batch, long index, Span<ushort> ends);

    /// <summary>Observations were lost: the next one does not follow the last.</summary>
    public virtual void Interrupt()
    {
    }

    public virtual void Sync(StateCodec state)
    {
    }
}
