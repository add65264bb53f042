using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// The usual threshold rule. It spends an error budget: a slice that is past costs its length times its severity, any other
/// gives back twice its length, and the rule fires when the deadline's worth is spent. A statistic that is only just past never
/// spends it, as half of its slices are not past. For that, the rule asks for the interval.
/// </summary>
internal sealed class DeadlineWatch(AlertRule rule) : SlicedWatch(rule)
{
    private const int ShortestBreach = 10;
    private const int FewestSlicesPast = 3;
    private const int Hour = 3600;

    // The long run is about the latest sixty slices.
    private const float LongRunMemory = 1 - (1f / 60);

    // So many values in a series' first ten seconds are a burst, such as a load test, which slices cannot follow.
    private const int ValuesOfBurst = 1000;

    private float _spent;
    private int _slicesPast;

    // The wait before it clears doubles each time that it fires within an hour of clearing.
    private byte _relapses;
    private float _calmFor = Hour;

    // The excess over the long run; and since that turned positive, the seconds and the slices that were past.
    private float _longRunExcess;
    private float _suspectFor;
    private int _suspectSlices;

    private float _nextLookAt;
    private bool _wantsResult;
    private bool _wasFiredByInterval;

    public override bool WantsResult => _wantsResult;

    /// <summary>With under a minute of time, slices say little, and the rule goes by results as well.</summary>
    private bool IsYoung => Age < 60;

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        (_spent, _calmFor) = ((float)state.Synced(30, _spent), (float)state.Synced(31, _calmFor));
        (_longRunExcess, _suspectFor) = ((float)state.Synced(32, _longRunExcess), (float)state.Synced(33, _suspectFor));
        _nextLookAt = (float)state.Synced(34, _nextLookAt);
        _relapses = (byte)state.Synced(36, _relapses);
        state.Sync(37, ref _slicesPast);
        state.Sync(38, ref _suspectSlices);
        _wasFiredByInterval = !state.Synced(40, !state.IsReading && !_wasFiredByInterval) && IsFiring;
    }

    protected override void Judge(AlertRule rule, IntervalEstimate result, ResultLook look)
    {
        _wantsResult = false;
        bool wasFiring = IsFiring;
        if (IsYoung && (!IsFiring || _wasFiredByInterval) && (!IsRunning || Measure.IsAdditive || result.IsExact))
        {
            // How often results are counted out must not decide when an event with a timestamp comes.
            bool isBurst = Age < ShortestBreach && result.Seen >= ValuesOfBurst;
            if (!look.HasTimestamps || look.Occasion != Occasion.Counted || isBurst || IsFiring)
            {
                base.Judge(rule, result, look);
            }
        }
        else
        {
            IntervalEstimate present = result.Present ?? result;

            // Results of a backlog come at moments of chance, so only those of the present may fire the rule.
            bool mayFire = (look.Occasion is Occasion.Requested or Occasion.Last || look.IsOfPresent) && IsTroubled
                && !IsBrief(Math.Max(_suspectSlices, _slicesPast), Wording.Seconds(Bound.SliceTicks));
            if (!IsFiring && mayFire && IntervalEvidence.RulesOutGoodSide(rule, present))
            {
                Fire(ValueOf(rule, present), since: Math.Min(Since, look.Ticks - (long)(_suspectFor * TimeSpan.TicksPerSecond)));
            }

            IsUndecided = !IsFiring && (_slicesPast > 0 || _suspectSlices >= FewestSlicesPast || IsYoung);
        }

        if (IsFiring != wasFiring)
        {
            StartAfresh(byInterval: IsFiring);
            Restart();
        }
    }

    protected override Verdict Weigh(Tally slice, double seconds, Tally trouble)
    {
        bool isPast = Measure.IsPast(slice);
        _calmFor = Math.Min(Hour, _calmFor + (float)seconds);
        FollowLongRun(slice, seconds, isPast);

        double cost = isPast ? seconds * Math.Max(Measure.Severity(slice), SeverityOfTrouble) : -2 * seconds * Measure.Relief(slice);
        (_spent, _slicesPast) = ((float)Math.Clamp(_spent + cost, 0, Bound.DeadlineSeconds), _slicesPast + (isPast ? 1 : 0));
        if ((_spent == 0 && !isPast) || !Measure.IsPast(trouble))
        {
            (_spent, _slicesPast) = (0, 0);
            return Verdict.Calm;
        }

        if (_spent < (float)Bound.DeadlineSeconds || IsBrief(_slicesPast, seconds) || !Measure.IsEnough(trouble))
        {
            return Verdict.Pending;
        }

        StartAfresh(byInterval: false);
        return Verdict.Fire;
    }

    protected override bool HasRecovered(double backFor, bool lacksTimestamps)
    {
        double wait = Math.Max(Bound.ClearSeconds, Math.Min(Hour, Bound.ClearSeconds * (1 << _relapses)));
        bool hasRecovered = backFor >= wait * (IsRecoveryThin ? 1.25 : 1);
        _calmFor = hasRecovered ? 0 : _calmFor;
        return hasRecovered;
    }

    /// <summary>Whether so many slices may hold one breach of under ten seconds. The first and last may have only a moment of it.</summary>
    private bool IsBrief(int slices, double seconds) => slices < FewestSlicesPast || (!IsYoung && (slices - 2) * seconds < ShortestBreach);

    private void StartAfresh(bool byInterval)
    {
        _relapses = (byte)(_calmFor < Hour ? Math.Min(_relapses + 1, 16) : 0);
        (_spent, _slicesPast, _longRunExcess, _suspectFor, _suspectSlices) = (0, 0, 0, 0, 0);
        (_wantsResult, _wasFiredByInterval) = (false, byInterval);
    }

    /// <summary>Asks for the interval once the long run has been past for a whole deadline, and then ever more seldom.</summary>
    private void FollowLongRun(Tally slice, double seconds, bool isPast)
    {
        _longRunExcess = Measure.IsAdditive ? (_longRunExcess * LongRunMemory) + (float)Math.Clamp(Measure.Excess(slice), -1e30, 1e30) : 0;
        if (_longRunExcess <= 0)
        {
            (_suspectFor, _suspectSlices, _nextLookAt) = (0, 0, 0);
            return;
        }

        (_suspectFor, _suspectSlices) = (_suspectFor + (float)seconds, _suspectSlices + (isPast ? 1 : 0));
        if (isPast && _suspectSlices >= 2 * FewestSlicesPast && _suspectFor >= Math.Max(Bound.DeadlineSeconds, _nextLookAt))
        {
            (_wantsResult, _nextLookAt) = (!IsYoung, _suspectFor + Math.Min(Hour, _suspectFor / 4));
        }
    }
}
