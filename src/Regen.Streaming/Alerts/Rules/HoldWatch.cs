using Regen.State;

namespace Regen.Streaming;

/// <summary>A threshold rule with <c>for</c>: it fires once the statistic has been past for that time or count, and not before.</summary>
internal sealed class HoldWatch(AlertRule rule) : SlicedWatch(rule)
{
    // A share is back once it is so many bad rows short of those allowed, or has had no slice past for a minute.
    private const double RowsShort = 2;
    private const double LongestLull = 60;

    // Seconds or values. While the rule fires, the values that have been back.
    private double _held;
    private bool _isPending;
    private double _lullSeconds;
    private double _lullExcess;

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(30, ref _held);
        state.Sync(31, ref _isPending);
        state.Sync(32, ref _lullSeconds);
        state.Sync(33, ref _lullExcess);
    }

    protected override void Judge(AlertRule rule, IntervalEstimate result, ResultLook look)
    {
        if (look.Ticks == 0 && Rule.HoldCount is null)
        {
            base.Judge(rule, result, look);
            return;
        }

        IsUndecided = !IsFiring && (_isPending || !IsRunning);
    }

    protected override Verdict Weigh(Tally slice, double seconds, Tally trouble)
    {
        bool isPast = Measure.IsPast(slice), countsValues = Rule.HoldCount is not null;
        (_lullSeconds, _lullExcess) = isPast ? (0, 0) : (_lullSeconds + seconds, _lullExcess + Measure.Excess(slice));
        bool mayBeChance = Measure.IsShareOfBadRows && !countsValues && _lullExcess > -RowsShort && _lullSeconds < LongestLull;
        if (!isPast && !(_isPending && mayBeChance && Measure.IsPast(trouble)))
        {
            (_isPending, _held) = (false, 0);
            return Verdict.Calm;
        }

        // As in Prometheus, time counts from when the statistic was first found to be past.
        _held += countsValues ? 1 : _isPending ? seconds : 0;
        _isPending = !isPast || _held < (Rule.HoldCount ?? Rule.HoldTime!.Value.TotalSeconds) - 1e-6;
        _held = _isPending ? _held : 0;
        return _isPending ? Verdict.Pending : Verdict.Fire;
    }

    protected override bool HasRecovered(double backFor, bool lacksTimestamps)
    {
        bool hasRecovered = backFor >= Bound.ClearSeconds || (lacksTimestamps && ++_held >= Rule.HoldCount);
        _held = hasRecovered ? 0 : _held;
        return hasRecovered;
    }

    protected override void Relapse() => _held = 0;
}
