using Regen.Signals;
using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// A threshold rule that keeps time. It cuts the series into slices, usually of ten seconds, and asks of each whether it is past the
/// threshold. It learns nothing from the past, so nothing can blind it. A subclass says when slices add up to an incident.
/// </summary>
internal abstract class SlicedWatch(AlertRule rule) : IntervalWatch(rule)
{
    private const float NoSliceYet = -1;
    private const float NotBack = -1;

    private BoundRule? _bound;
    private readonly Forecast? _forecast = Forecast.For(rule.Estimated!);
    private Tally _slice;
    private long _sliceStart;
    private float _lastLength = NoSliceYet;

    // The rows since the first one that was past. While the rule fires, those since its worst value was last looked for.
    private Tally _trouble;
    private ValueSample? _valuesPast;

    // While the rule fires: for how long the series has been back, and the excess of its rows in that time.
    private float _backFor;
    private float _backExcess;

    protected enum Verdict
    {
        /// <summary>The trouble, if there was any, is over.</summary>
        Calm,
        Pending,
        Fire,
    }

    /// <summary>A slice of a rate ends on time even if no row comes, unless more empty ones could change nothing.</summary>
    public override long Due =>
        _bound?.Measure is { IsRate: true } && _sliceStart != 0
            && (_slice.Sum > 0 || (Rule.IsAbove ? IsTroubled : !IsFiring && Rule.Threshold > 0))
            ? _sliceStart + _bound.SliceTicks
            : Never;

    /// <summary>Whether some rows have been past the threshold, and are not yet outweighed or cleared.</summary>
    protected bool IsTroubled { get; private set; }

    /// <summary>Whether it has had rows that it can cut into slices.</summary>
    protected bool IsRunning => _lastLength != NoSliceYet;

    /// <summary>Whether a share has been back over so few rows that two more bad ones would undo it.</summary>
    protected bool IsRecoveryThin => Measure.IsShareOfBadRows && _backExcess is > -2 and < 0;

    /// <inheritdoc cref="SliceMeasure.SeverityOfValues"/>
    protected double SeverityOfTrouble => Measure.SeverityOfValues(_trouble, _valuesPast);

    /// <summary>The seconds that its slices have covered, up to an hour.</summary>
    protected float Age { get; private set; }

    protected BoundRule Bound => _bound!;

    protected SliceMeasure Measure => _bound!.Measure!;

    public override void Bind(BoundRule bound) => (_bound, Rule) = (bound, bound.Rule);

    public override bool Add(in Reading reading)
    {
        if (_bound is not { Measure: { } measure } bound || (reading.Ticks == 0 && Rule.HoldCount is null))
        {
            return false;
        }

        Tally row = _forecast is null ? measure.Of(reading) : new Tally(_forecast.Add(reading.Ticks, reading.Value), 1);
        if (double.IsNaN(row.Sum))
        {
            return false;
        }

        if (measure.IsRate)
        {
            return AddToRate(row, reading.Ticks);
        }

        _slice = measure.Join(_slice, row);
        if (IsTroubled || measure.IsPast(row))
        {
            AddToTrouble(row, reading.Ticks, reading.WeighedValue);
        }

        // The row that ends a slice is in it, so a slow gauge is judged as soon as it is read.
        if (reading.Ticks - _sliceStart < bound.SliceTicks && IsRunning)
        {
            return false;
        }

        _sliceStart = IsRunning ? _sliceStart : reading.Ticks;
        CloseSlice(reading.Ticks, reading.LacksTimestamp);
        return true;
    }

    public override void Wake() => CloseSlice(Due, lacksTimestamps: false);

    public override Finding Explain(long now, string? unit, ResultLook? look)
    {
        if (look is not null)
        {
            return base.Explain(now, unit, look);
        }

        (string limit, string worst) = (Say(Rule.Threshold, unit), SayWorst(Rule.Threshold, unit));
        string lasted = Rule.HoldCount is { } count ? $"{count} values" : Wording.Duration(Wording.Seconds(now - Since));
        string good = $"back {(Rule.IsAbove ? "under" : "over")} {limit}";
        string recovery = Rule.HoldCount is not null || _backFor < 1 ? $"is {good}" : $"has been {good} for {Wording.Duration(_backFor)}";
        return new(Numbers.Known(Worst), unit, IsFiring
            ? $"{Subject} has been {worst} for {lasted}, against a limit of {limit}."
            : $"{Subject} {recovery}. At worst it was {worst}.");
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(20, ref _slice);
        state.Sync(21, ref _sliceStart);
        _lastLength = (float)state.Synced(22, _lastLength);
        state.Sync(23, ref _trouble);
        state.Sync(24, state.Has(24, _valuesPast is not null) ? _valuesPast ??= new() : null);
        (_backFor, _backExcess) = ((float)state.Synced(25, _backFor), (float)state.Synced(26, _backExcess));
        IsTroubled = state.Synced(27, IsTroubled) || IsFiring;
        state.Sync(28, _forecast);
        Age = (float)state.Synced(29, Age);
    }

    /// <summary>Takes a slice while the rule is not firing.</summary>
    /// <param name="slice">Its rows.</param>
    /// <param name="seconds">Its length. A gap in the data does not count in full.</param>
    /// <param name="trouble">The rows since the trouble began, these included.</param>
    protected abstract Verdict Weigh(Tally slice, double seconds, Tally trouble);

    /// <summary>Whether a rule that fires is to clear, now that a slice has been on the good side.</summary>
    /// <param name="backFor">For how many seconds the series has been back.</param>
    /// <param name="lacksTimestamps">Whether the rows have no times of their own.</param>
    protected abstract bool HasRecovered(double backFor, bool lacksTimestamps);

    /// <summary>Is told of a slice that ends a recovery.</summary>
    protected virtual void Relapse()
    {
    }

    /// <summary>Starts over after the rule has fired or cleared by other means than its slices.</summary>
    protected void Restart() => (IsTroubled, _trouble, _valuesPast, _backFor, _backExcess) = (IsFiring, default, null, NotBack, 0);

    private bool AddToRate(Tally row, long ticks)
    {
        // Only a slice that was left open through a long quiet can be overdue here.
        bool isOverdue = _sliceStart != 0 && ticks - _sliceStart >= Bound.SliceTicks;
        if (isOverdue)
        {
            CloseSlice(ticks, lacksTimestamps: false);
        }

        _sliceStart = _sliceStart == 0 ? ticks : _sliceStart;
        _slice.Sum += row.Sum;
        return isOverdue;
    }

    private void AddToTrouble(Tally rows, long ticks, double value)
    {
        (Since, IsTroubled) = (IsTroubled ? Since : ticks, true);
        _trouble = Measure.Join(_trouble, rows);
        if (Measure.IsPercentile && rows.Sum > 0)
        {
            (_valuesPast ??= new()).Add(value);
        }
    }

    private void CloseSlice(long end, bool lacksTimestamps)
    {
        double length = Wording.Seconds(end - _sliceStart);
        Tally slice = Measure.IsRate ? _slice with { Weight = length } : _slice;
        if (Measure.IsRate && (IsTroubled || Measure.IsPast(slice)))
        {
            AddToTrouble(slice, _sliceStart, value: 0);
        }

        // Nothing is known of a gap in the data, so a slice counts for no more than twice the one before.
        double seconds = _lastLength > 0 ? Math.Min(length, 2 * Math.Max(_lastLength, Wording.Seconds(Bound.SliceTicks))) : length;
        (_slice, _sliceStart, _lastLength) = (default, end, (float)length);
        Age = (float)Math.Min(3600, Age + seconds);
        if (slice == default && !Measure.IsRate)
        {
            // Its rows had no weight, so it shows neither trouble nor recovery.
            return;
        }

        if (IsFiring)
        {
            FollowIncident(slice, seconds, lacksTimestamps);
            return;
        }

        Verdict verdict = Weigh(slice, seconds, _trouble);
        if (verdict == Verdict.Fire)
        {
            Fire(Measure.StatisticOf(_trouble, _valuesPast), Since);
        }

        if (verdict != Verdict.Pending)
        {
            Restart();
        }
    }

    private void FollowIncident(Tally slice, double seconds, bool lacksTimestamps)
    {
        bool isPast = Measure.IsPast(_trouble), isEnough = Measure.IsEnough(_trouble);
        if (isPast && isEnough)
        {
            NoteWorst(Measure.StatisticOf(_trouble, _valuesPast));
        }

        if (!isPast || isEnough)
        {
            (_trouble, _valuesPast) = (default, null);
        }

        // A stray error does not end a recovery, so long as all the rows since it began are on the good side together.
        _backExcess += (float)Measure.Excess(slice);
        if (_backExcess > 0 || Measure.IsClearlyPast(slice))
        {
            (_backFor, _backExcess) = (NotBack, 0);
            Relapse();
            return;
        }

        // The recovery is dated from the end of its first slice. Readings minutes apart leave no time to wait for another.
        const double LongestUncounted = 60;
        _backFor = (float)(_backFor != NotBack ? _backFor + seconds : Rule.HoldTime is null ? Math.Max(0, seconds - LongestUncounted) : 0);
        if (!Measure.IsPast(slice) && HasRecovered(_backFor, lacksTimestamps))
        {
            (IsFiring, IsTroubled, _trouble, _valuesPast) = (false, false, default, null);
        }
    }
}
