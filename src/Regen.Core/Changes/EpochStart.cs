using Regen.State;

namespace Regen.Changes;

/// <summary>How an epoch began.</summary>
internal record struct EpochStart() : IStateful
{
    /// <summary>Counted from 1.</summary>
    public int Number = 1;

    /// <summary>The observations seen when its change was found; 0 for the first epoch.</summary>
    public long FoundAt;

    /// <summary>Of its first observation, in UTC ticks; 0 if that is unknown.</summary>
    public long Time;

    /// <summary>1 if it began with a rise, −1 with a fall, and otherwise 0.</summary>
    public int Direction;

    /// <summary>How many epochs in a row before it soon stalled, or soon moved on in the same direction: the sign of a trend.</summary>
    public int BriefEpochs;

    /// <summary>How many of its observations came before its blocks, in earlier epochs that were merged into it.</summary>
    public long Merged;

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref FoundAt);
        state.Sync(2, ref Time);
        state.Sync(3, ref Direction);
        state.Sync(4, ref BriefEpochs);
        state.Sync(5, ref Merged);
    }
}
