using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// Turns a series' timestamps into a time that rules can trust: it never goes back, and no stray timestamp moves it far.
/// A timestamp far from the latest is doubted until the rows after it carry on from there. Meanwhile, time goes on from where it was.
/// </summary>
internal struct Timeline : IStateful
{
    // Rows of a log are often a little out of order. They are taken at the latest time.
    private const long LongestDisorder = TimeSpan.TicksPerMinute;
    private const long ShortestJump = 10 * TimeSpan.TicksPerSecond;

    // A longer gap counts as this long, so that a clock that keeps leaping ahead cannot overflow the time.
    private const long LongestGap = 60 * TimeSpan.TicksPerDay;

    // A long step is forgotten once so many times its length has passed.
    private const int StepMemory = 64;

    private long _latest;
    private long _usualStep;
    private long _firstDoubted;
    private long _lastDoubted;
    private int _doubtedSteps;
    private bool _skipsNextJump;

    /// <summary>The time for rules; 0 until the first timestamp. It differs from the series' own once that has stepped back.</summary>
    public long Ticks { get; private set; }

    /// <summary>What <see cref="Ticks"/> was at first.</summary>
    public long Start { get; private set; }

    /// <summary>How far <see cref="Ticks"/> is ahead of the series' own clock.</summary>
    public long Offset { get; private set; }

    public readonly bool IsInDoubt => _firstDoubted != 0;

    private readonly long LongestStep => _usualStep == 0 && Ticks == Start ? TimeSpan.TicksPerDay : Math.Max(ShortestJump, 4 * _usualStep);

    /// <summary>Takes a row's timestamp, and says whether the series' clock has been followed across a jump.</summary>
    /// <param name="time">The timestamp.</param>
    /// <param name="waited">How long the series is known to have been quiet. A step of that length needs no other proof.</param>
    public bool Advance(long time, long waited)
    {
        long step = time - _latest;
        if (Start == 0)
        {
            Start = Ticks = _latest = time;
            return true;
        }

        if (step < -LongestDisorder || step > LongestStep + waited)
        {
            return Doubt(time);
        }

        (_firstDoubted, _skipsNextJump) = (0, false);
        if (step > 0)
        {
            _usualStep = Math.Max(step, _usualStep - (step / StepMemory));
            (_latest, Ticks) = (time, Math.Max(Ticks, time + Offset));
        }

        return false;
    }

    /// <summary>Says that the monitor has been stopped, so that a jump before the next row is no silence of the series.</summary>
    public void SkipDowntime() => _skipsNextJump = true;

    /// <summary>A time of the rules, by the series' own clock; null if there is none.</summary>
    public readonly DateTimeOffset? ToTime(long ticks)
    {
        // Whole microseconds, as many readers of JSON take no more digits.
        long own = Math.Clamp(ticks - Offset, 0, DateTime.MaxValue.Ticks);
        return ticks == 0 ? null : new DateTimeOffset(own - (own % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);
    }

    public void Sync(StateCodec state)
    {
        (Ticks, Start, Offset) = (state.Synced(1, Ticks), state.Synced(2, Start), state.Synced(3, Offset));
        state.Sync(4, ref _latest);
        state.Sync(5, ref _usualStep);
        state.Sync(6, ref _firstDoubted);
        state.Sync(7, ref _lastDoubted);
        state.Sync(8, ref _doubtedSteps);
    }

    private bool Doubt(long time)
    {
        if (_skipsNextJump)
        {
            return Follow(time, gap: 0);
        }

        long step = time - _lastDoubted;
        if (!IsInDoubt || step < -ShortestJump || step > LongestGap)
        {
            (_firstDoubted, _lastDoubted, _doubtedSteps) = (time, time, 0);
            return false;
        }

        if (step <= 0)
        {
            return false;
        }

        // A pause of some hours is common, so it takes less proof than a clock that has gone back, or days ahead.
        long jump = _firstDoubted - _latest, span = time - _firstDoubted;
        (_lastDoubted, _doubtedSteps) = (time, _doubtedSteps + 1);
        if (jump is > 0 and <= TimeSpan.TicksPerDay ? span < TimeSpan.TicksPerSecond : span < ShortestJump || _doubtedSteps < 2)
        {
            Ticks += Math.Min(step, LongestStep);
            return false;
        }

        _usualStep = Math.Max(_usualStep, step);
        return Follow(time, gap: jump > 0 ? Math.Clamp(time + Offset - Ticks, 0, LongestGap) : Math.Min(step, LongestStep));
    }

    private bool Follow(long time, long gap)
    {
        Ticks += gap;
        (Offset, _latest, _firstDoubted, _skipsNextJump) = (Ticks - time, time, 0, false);
        return true;
    }
}
