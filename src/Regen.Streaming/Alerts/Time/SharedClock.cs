using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// Measures how long a series has been quiet, which its own timestamps cannot. It moves on with the rows of every series in a set,
/// and on live input with the wall clock. Only its differences have a meaning, so the series' clocks need not agree.
/// </summary>
internal sealed class SharedClock : IStateful
{
    // How far this clock is ahead of the timestamps of the series that moved it last.
    private long _lead;
    private long _atLastTick;

    /// <summary>0 until a series has had a row with a time.</summary>
    public long Now { get; private set; }

    /// <summary>What to add to a new series' first timestamp to give this clock's time. It is never enough to move the clock.</summary>
    public long SkewOfNewSeries(long time)
    {
        Now = Now == 0 ? time : Now;
        return Math.Min(_lead, Now - time);
    }

    /// <param name="now">The time that a row shows it to be.</param>
    /// <param name="timestamp">That row's own.</param>
    public void Reach(long now, long timestamp)
    {
        if (now > Now)
        {
            (Now, _lead) = (now, now - timestamp);
        }
    }

    /// <summary>Says how much wall time has passed since the last call. Rows may have moved the clock that far already.</summary>
    public void Tick(TimeSpan elapsed) => _atLastTick = Now = _atLastTick == 0 ? Now : Math.Max(Now, _atLastTick + elapsed.Ticks);

    public void Sync(StateCodec state)
    {
        Now = state.Synced(1, Now);
        state.Sync(2, ref _lead);
    }
}
