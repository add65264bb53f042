using Regen.State;

namespace Regen.Input;

/// <summary>What a result reports of the input, beside the observations that reached the cut.</summary>
internal record struct IntakeCounts : IStateful
{
    public long Skipped;
    public long LateTimestamps;

    /// <summary>Times far ahead of the others, which later ones did not bear out.</summary>
    public long FutureTimestamps;

    /// <summary>With time weights: how often the clock stepped back, and the series carried on from the earlier time.</summary>
    public long StepsBack;

    /// <summary>In UTC ticks.</summary>
    public long? LatestTime;

    /// <summary>How far the series' clock is ahead of UTC. It never falls, so it keeps what a false jump added.</summary>
    public long ClockOffset;

    /// <summary>With time weights, the latest value, which waits for the next timestamp.</summary>
    public double? Held;

    /// <summary>The latest time on the series' clock, or 0.</summary>
    public readonly long Clock => (LatestTime + ClockOffset) ?? 0;

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref Skipped);
        state.Sync(2, ref LateTimestamps);
        state.Sync(3, ref LatestTime);
        state.Sync(4, ref Held);
        state.Sync(5, ref FutureTimestamps);
        state.Sync(6, ref ClockOffset);
        state.Sync(7, ref StepsBack);
    }
}
