using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// The rule <c>silent</c>. A series is silent after four times its usual gap, which is the second longest of late,
/// so that one outage does not make the next look usual.
/// </summary>
internal sealed class SilenceWatch(AlertRule rule) : RuleWatch(rule)
{
    private const int FewestValues = 100;
    private const int TimesUsualGap = 4;
    private const long ShortestSilence = 10 * TimeSpan.TicksPerSecond;

    // Long gaps fade by a tenth at a time, and slowly enough that last night's lull is still known tonight.
    private const long ShortestFadePeriod = 4 * TimeSpan.TicksPerHour;
    private const int GapsInFadePeriod = 100;

    private int _values;
    private long _lastValueAt;
    private long _activeSince;
    private long _longestGap;
    private long _usualGap;
    private long _fadedAt;

    public bool HasHadValue => _values > 0;

    public override long Due => IsFiring || (_values < FewestValues && Rule.HoldTime is null) || !HasHadValue
        ? Never
        : _lastValueAt + 1 + (Rule.HoldTime?.Ticks ?? Math.Max(ShortestSilence, TimesUsualGap * _usualGap));

    public override bool Add(in Reading reading)
    {
        // The end of a silence is dated by the first timestamp that is believed.
        if (!double.IsFinite(reading.Value) || reading.Ticks == 0 || (IsFiring && reading.IsTimeInDoubt))
        {
            return false;
        }

        bool wasFiring = IsFiring;
        if (_values == 0)
        {
            _activeSince = _fadedAt = reading.Ticks;
        }
        else
        {
            Learn(reading.Ticks - _lastValueAt, reading.Ticks);
        }

        (_values, _lastValueAt, IsFiring) = (Math.Min(FewestValues, _values + 1), reading.Ticks, false);
        return wasFiring;
    }

    public override void Wake() => (IsFiring, Since) = (true, _lastValueAt);

    public override Finding Explain(long now, string? unit, ResultLook? look)
    {
        double seconds = Math.Round(Wording.Seconds(now - Since), 3);
        string usual = _usualGap < TimeSpan.TicksPerSecond ? "a second" : Wording.Duration(Wording.Seconds(_usualGap));
        return new(seconds, "s", IsFiring
            ? $"There has been no value for {Wording.Duration(seconds)}. Usually there is one within {usual}."
            : $"Values are coming again, after {Wording.Duration(seconds)} with none.");
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(10, ref _values);
        state.Sync(11, ref _lastValueAt);
        state.Sync(12, ref _activeSince);
        state.Sync(13, ref _longestGap);
        state.Sync(14, ref _usualGap);
        state.Sync(15, ref _fadedAt);
    }

    private void Learn(long gap, long now)
    {
        // Silences become usual only for a series that is off for longer than it is on, as a batch job is.
        bool isOutage = IsFiring && gap < _lastValueAt - _activeSince;
        _activeSince = IsFiring ? now : _activeSince;
        if (gap > _usualGap && !isOutage)
        {
            _usualGap = Math.Min(gap, _longestGap);
            _longestGap = Math.Max(gap, _longestGap);
        }

        if (now - _fadedAt > ShortestFadePeriod && (now - _fadedAt) / GapsInFadePeriod > _usualGap)
        {
            (_longestGap, _usualGap, _fadedAt) = (_longestGap - (_longestGap / 10), _usualGap - (_usualGap / 10), now);
        }
    }
}
