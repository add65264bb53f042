using Regen.State;

namespace Regen.Streaming;

/// <summary>The time of one series: by its own timestamps while rows come, and by its set's <see cref="SharedClock"/> in between.</summary>
internal struct SeriesClock : IStateful
{
    private const long LongestLateness = 5 * TimeSpan.TicksPerMinute;

    // A minute of lateness is forgotten in an hour.
    private const int LatenessMemory = 60;

    private Timeline _timeline;

    // Added to the series' time, this gives the shared clock's.
    private long _skew;

    // The shared clock at the latest row.
    private long _heardAt;

    // How late rows have been of late, as from a log that is written out twice a minute. Quiet for so long is not silence.
    private long _lateness;

    public readonly Timeline Timeline => _timeline;

    /// <summary>The time of the latest row; 0 if there has been none.</summary>
    public readonly long Ticks => _timeline.Ticks;

    public readonly long Age => _timeline.Ticks - _timeline.Start;

    public readonly bool IsInDoubt => _timeline.IsInDoubt;

    /// <summary>Takes a row's timestamp.</summary>
    public void Advance(long time, SharedClock shared)
    {
        (long before, long waited) = (Ticks, shared.Now - _heardAt);
        if (_timeline.Advance(time, before == 0 ? 0 : waited))
        {
            // A jump of one series' clock must not make the others look silent.
            _skew = before == 0 ? shared.SkewOfNewSeries(time) : Math.Min(_skew, shared.Now - Ticks);
        }
        else if (!IsInDoubt)
        {
            long step = Ticks - before;
            _lateness = Math.Clamp(Math.Max(waited - step, _lateness - (step / LatenessMemory)), 0, LongestLateness);
        }

        shared.Reach(Ticks + _skew, Ticks - _timeline.Offset);
        _heardAt = shared.Now;
    }

    /// <summary>What the shared clock will show when the series' own time is known to have reached a given one, if no row comes.</summary>
    public readonly long SharedTimeOf(long ticks) => _heardAt + _lateness + (ticks - Ticks);

    /// <summary>The series' time, allowing for the quiet since its latest row.</summary>
    public readonly long Now(SharedClock shared) => Ticks == 0 ? 0 : Ticks + Math.Max(0, shared.Now - _heardAt - _lateness);

    /// <inheritdoc cref="Timeline.SkipDowntime"/>
    public void SkipDowntime() => _timeline.SkipDowntime();

    /// <summary>Carries on under the shared clock of another set.</summary>
    public void MoveTo(SharedClock shared)
    {
        if (Ticks != 0)
        {
            _ = shared.SkewOfNewSeries(Ticks);
            (_skew, _heardAt) = (shared.Now - Ticks, shared.Now);
        }
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _timeline);
        state.Sync(2, ref _skew);
        state.Sync(3, ref _heardAt);
        state.Sync(4, ref _lateness);
    }
}
