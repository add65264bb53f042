using Regen.State;

namespace Regen.Input;

/// <summary>What a result reports of the input, beside the observations that reached the cut.</summary>
internal record struct IntakeCounts
{
    public long Skipped;
    public long LateTimestamps;

    /// <summary>In UTC ticks.</summary>
    public long? LatestTime;

    /// <summary>With time weights, the latest value, which waits for the next timestamp.</summary>
    public double? Held;

    public void Sync(StateCodec state)
    {
        state.Sync(ref Skipped);
        state.Sync(ref LateTimestamps);
        state.Sync(ref LatestTime);
        state.Sync(ref Held);
    }
}
