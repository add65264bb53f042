using System.Runtime.CompilerServices;

namespace Regen.Streaming;

/// <summary>The rules of one series. It dates the rows, passes them to each rule's watch, and makes their events.</summary>
internal sealed partial class SeriesAlerts(Series series, SeriesSet set)
{
    private RuleWatch[] _watches = [];
    private SeriesClock _clock;
    private bool _isBound;
    private bool _hasTimestamps;

    // The earliest time that a watch is due.
    private long _due = RuleWatch.Never;

    // That of the latest results; 0 before the first.
    private int _epoch;

    // Under time weights: the latest value, which has no weight until the next row comes.
    private double _heldValue = double.NaN;

    /// <summary>The rules that apply to the series.</summary>
    public AlertRule[] Rules => _isBound ? Array.ConvertAll(_watches, watch => watch.Rule) : set.Rules;

    /// <summary>The series' first time; 0 if it has none.</summary>
    public long Start => _clock.Timeline.Start;

    /// <summary>The shared time for which the set has been asked to call <see cref="Wake"/>.</summary>
    public long WakeAt { get; set; } = RuleWatch.Never;

    public bool IsAnyFiring => Array.Exists(_watches, static watch => watch.Fired is not null);

    public string Name => series.Name;

    /// <summary>The threshold rules that the latest results could not judge, and whether their plain statistic is past.</summary>
    public IEnumerable<(AlertRule Rule, bool IsPlainPast)> Undecided =>
        _watches.OfType<IntervalWatch>().Where(watch => watch.IsUndecided && !watch.IsFiring)
            .Select(watch => (watch.Rule, watch.IsPlainPast));

    private bool IsUpToDate => (set.Clock.GetUtcNow() - _clock.Timeline.ToTime(_clock.Ticks))?.Duration() < TimeSpan.FromMinutes(1);

    /// <summary>Says that the series' labels or unit have changed, on which its rules depend.</summary>
    public void Rebind() => _isBound = false;

    /// <summary>Takes a row that the estimator has just had.</summary>
    /// <param name="row">The row.</param>
    /// <param name="arrival">The time to use if it has none; 0 for no time.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Observation row, long arrival)
    {
        if (!_isBound)
        {
            Bind();
        }

        DateTimeOffset? timestamp = row.Time;
        (long before, long time) = (_clock.Ticks, timestamp?.UtcTicks ?? arrival);
        if (time != 0)
        {
            _hasTimestamps = timestamp is not null;
            _clock.Advance(time, set.Alerts.Clock);
            if (_due <= _clock.Ticks)
            {
                WakeUntil(_clock.Ticks);
            }
        }

        if (set.Alerts.Warmup is not { } warmup || !IsWarmingUp(warmup))
        {
            Reading reading = ReadingOf(row, before);
            foreach (RuleWatch watch in _watches)
            {
                if (watch.Add(reading))
                {
                    Review(watch, reading.Ticks);
                }
            }
        }

        if (set.Alerts.NeedsWaking)
        {
            PlanWake();
            set.Alerts.WakeThoseDue();
        }
    }

    /// <summary>Lets time pass, up to a time of the shared clock, though no row has come.</summary>
    public void Wake(long sharedTime)
    {
        if (!series.IsExpired && _due != RuleWatch.Never && _clock.SharedTimeOf(_due) <= sharedTime)
        {
            series.SaveBeforeChange();
            series.IsStale |= WakeUntil(_due);
        }

        PlanWake();
    }

    /// <summary>Fires <c>silent</c> at once, for a source that knows that the series has stopped.</summary>
    public void ReportDown()
    {
        foreach (SilenceWatch watch in _watches.OfType<SilenceWatch>().Where(watch => watch is { IsFiring: false, HasHadValue: true }))
        {
            series.SaveBeforeChange();
            watch.Wake();
            series.IsStale |= Announce(watch, _clock.Now(set.Alerts.Clock), look: null);
        }
    }

    /// <summary>Shows the rules the results that are about to be published.</summary>
    /// <exception cref="UnitException">A threshold has a unit that the series lacks.</exception>
    public void Look(IReadOnlyList<IntervalEstimate> results, bool isIdle)
    {
        if (!_isBound)
        {
            Bind();
        }

        ResultLook look = LookAt(results, set.Alerts.Occasion) with
        {
            IsIdle = isIdle,
            IsFirst = _epoch == 0,
            IsNewEpoch = results[0].Epoch > Math.Max(1, _epoch),
        };
        _epoch = results[0].Epoch;
        foreach (RuleWatch watch in _watches)
        {
            watch.Look(look);
            _ = Announce(watch, look.Ticks, look);
        }
    }

    /// <summary>The firing rules that belong on a statistic's result.</summary>
    public IReadOnlyList<string> Firing(string statistic) => IsAnyFiring
        ? [.. _watches.Where(watch => watch.Fired is not null && watch.Rule.AppliesTo(statistic)).Select(watch => watch.Rule.ToString())]
        : [];

    /// <summary>Ends the open incidents of a series that is being let go.</summary>
    public void Expire() => Array.ForEach(_watches, watch => Close(watch, "The series has expired, so the rule no longer watches it."));

    private Reading ReadingOf(in Observation row, long previousTicks)
    {
        double value = double.IsFinite(row.Value) ? row.Value : double.NaN;
        Weight weights = set.Alerts.Weights;
        double weight = weights == Weight.Given ? row.Weight : 1;
        var reading = new Reading
        {
            Ticks = _clock.Ticks,
            Value = value,
            Weight = weight,
            WeighedValue = value,
            ValueWeight = weight,
            Denominator = row.Denominator ?? 1,
            Outcome = row.Outcome,
            IsTimeInDoubt = _clock.IsInDoubt,
            LacksTimestamp = !_hasTimestamps,
        };
        if (weights == Weight.Time)
        {
            (reading.WeighedValue, reading.ValueWeight) = (_heldValue, Wording.Seconds(reading.Ticks - previousTicks));
            _heldValue = double.IsNaN(value) ? _heldValue : value;
        }

        return reading;
    }

    private bool IsWarmingUp(Warmup warmup) => series.Estimator.Seen <= warmup.Count || _clock.Age < warmup.Duration?.Ticks;

    private ResultLook LookAt(IReadOnlyList<IntervalEstimate> results, Occasion occasion) => new(results, occasion)
    {
        Ticks = occasion == Occasion.Timed && series.IsIdle ? _clock.Now(set.Alerts.Clock) : _clock.Ticks,
        Age = TimeSpan.FromTicks(_clock.Age),
        HasTimestamps = _hasTimestamps,
        IsOfPresent = set.Alerts.IsLive && (!_hasTimestamps || (occasion == Occasion.Timed && IsUpToDate)),
    };

    /// <summary>Announces what a watch has decided, and gives it a result if it asks. Says whether there was an event.</summary>
    private bool Review(RuleWatch watch, long now)
    {
        bool isNews = Announce(watch, now, look: null);
        if (!watch.WantsResult)
        {
            return isNews;
        }

        IntervalEstimate result = series.Named(series.Estimator.Estimate(watch.Rule.Estimated!, Scope.Current));
        ResultLook look = LookAt([result], Occasion.Requested) with { Ticks = now };
        watch.Look(look);
        return Announce(watch, now, look) || isNews;
    }

    /// <summary>Wakes the watches that are due by a time, earliest first. Says whether there was an event.</summary>
    private bool WakeUntil(long now)
    {
        bool isNews = false;
        while (FindDue() is { } watch && _due <= now)
        {
            watch.Wake();
            isNews |= Review(watch, _due);
        }

        return isNews;
    }

    private RuleWatch? FindDue()
    {
        RuleWatch? first = null;
        _due = RuleWatch.Never;
        foreach (RuleWatch watch in _watches)
        {
            long due = watch.Due;
            if (due < _due)
            {
                (first, _due) = (watch, due);
            }
        }

        return first;
    }

    private void PlanWake()
    {
        if (FindDue() is not null && _clock.SharedTimeOf(_due) is var at && at < WakeAt && !series.IsExpired)
        {
            set.Alerts.WakeLater(this, at);
        }
    }
}
