using Regen.State;

namespace Regen.Histograms;

/// <summary>The values seen in one cell of a <see cref="BucketGrid"/>.</summary>
internal struct Bucket : IStateful
{
    /// <summary>Weight in all the sealed groups. It is not saved, but added up again from them.</summary>
    public long InSealed;

    /// <summary>Weight in the current group.</summary>
    public long InGroup;

    /// <summary>Weight in the open block.</summary>
    public long InOpenBlock;

    /// <summary>The least value seen here.</summary>
    public double Lowest;

    /// <summary>The greatest value seen here.</summary>
    public double Highest;

    /// <summary>How many of the values that choose the grid are here. It means nothing once the grid is chosen.</summary>
    public int Votes;

    /// <summary>Not 0 once a value here was not a whole number.</summary>
    public int HasFraction;

    public readonly double Middle => (Lowest / 2) + (Highest / 2);

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref InGroup);
        state.Sync(2, ref InOpenBlock);
        state.Sync(3, ref Lowest);
        state.Sync(4, ref Highest);
        state.Sync(5, ref Votes);
        state.Sync(6, ref HasFraction);
    }

    /// <summary>This bucket with another's values in it too.</summary>
    public readonly Bucket With(Bucket other) => this with
    {
        InSealed = InSealed + other.InSealed,
        InGroup = InGroup + other.InGroup,
        InOpenBlock = InOpenBlock + other.InOpenBlock,
        Lowest = Math.Min(Lowest, other.Lowest),
        Highest = Math.Max(Highest, other.Highest),
        HasFraction = HasFraction | other.HasFraction,
    };
}
