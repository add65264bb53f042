using System.Runtime.CompilerServices;

namespace Regen.Streaming;

/// <summary>One key of a <see cref="SeriesSet"/>: its estimator, and what decides when and how it is published.</summary>
internal sealed partial class Series
{
    private readonly SeriesSet _set;
    private RefreshCounter _counter;

    // The count at which a result, or a check of its precision, may next fall due.
    private long _nextCheck;

    // Values of Received. Comparing counts spares the hot path a flag and a look at the clock.
    private long _published;
    private long _noticed;

    private long _noticedAt;
    private TimeSpan _silentBeforeRestore;
    private bool _idle;

    // Not saved: after a restore, the next observation finds the limit again, unless it has been raised.
    private volatile string? _whyStopped;
    private bool _wasPublishedIdle;
    private long _futureTimestampsReported;
    private long _stepsBackReported;

    public Series(SeriesSet set, RegenerativeEstimator estimator)
    {
        _set = set;
        Estimator = estimator;
        Alerts = set.Rules.Length > 0 ? new SeriesAlerts(this, set) : null;
        _counter = new RefreshCounter(set.Options.Refresh, estimator);
        Decisions = SeriesDecisions.For(this, set);
        PlanNextCheck();
        (_futureTimestampsReported, _stepsBackReported) = (estimator.FutureTimestamps, estimator.ClockStepsBack);
        _noticed = Received;
        _noticedAt = set.Clock.GetTimestamp();
    }

    public string Key => Estimator.Series;

    /// <summary>What results call the series: its key, or for one without a key, the name of its column.</summary>
    public string Name
    {
        get => Key.Length > 0 ? Key : field ?? "";
        set;
    }

    /// <summary>For reading. Observations go through <c>Add</c>, which keeps count of refreshes.</summary>
    public RegenerativeEstimator Estimator { get; }

    public string? Unit { get; set => field = Rebinding(field, value); }

    /// <summary>The unit that the name of the values' column gives.</summary>
    public string? ColumnUnit { get; set => field = Rebinding(field, value); }

    /// <summary>Null unless the options ask for requirements, a precision, sides or runs.</summary>
    public SeriesDecisions? Decisions { get; }

    /// <summary>The parts of the key by name, where the source knows them.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; set => field = Rebinding(field, LabelSet.Of(value)); } = LabelSet.None;

    /// <summary>Whether the set has let this series go. Its key must then be looked up again.</summary>
    public bool IsExpired { get; set; }

    /// <summary>The reader's key that leads here. A reader keeps its keys for long, so it must let go when the series expires.</summary>
    public RowKey? ReaderKey { get; set; }

    /// <summary>Whether any result has been published since the series was made or restored.</summary>
    public bool WasPublished { get; private set; }

    public bool HasNews =>
        Received != _published || IsStale || (_whyStopped is not null && !_wasPublishedIdle) || Decisions is { HasNews: true };

    /// <summary>Whether it is taking no observations: silent, or stopped at a limit.</summary>
    public bool IsIdle => (_idle && Received == _noticed) || _whyStopped is not null;

    /// <summary>How many observations can be added before a counted refresh may fall due; at least 1.</summary>
    public long Headroom => _nextCheck - Estimator.Seen;

    /// <summary>Observations of any kind, usable or not.</summary>
    public long Received => Estimator.Seen + Estimator.Skipped;

    public void Add(double value)
    {
        SaveBeforeChange();
        if (_set.AddsSingly)
        {
            AddSingly(value);
            return;
        }

        Estimator.Add(value);
        if (Alerts is not null)
        {
            AddToRules(value);
        }

        PublishIfDue();
    }

    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> states = default)
    {
        SaveBeforeChange();
        if (_set.AddsSingly)
        {
            for (int i = 0; i < values.Length; i++)
            {
                Add(new Observation(values[i]) { State = states.IsEmpty ? null : states[i] });
            }

            return;
        }

        while (!values.IsEmpty && !_set.IsClosed)
        {
            int count = (int)Math.Min(values.Length, Headroom);
            Estimator.Add(values[..count], states.IsEmpty ? default : states[..count]);
            if (Alerts is not null)
            {
                AddToRules(values[..count]);
            }

            values = values[count..];
            states = states.IsEmpty ? default : states[count..];
            PublishIfDue();
        }
    }

    public void Add(in Observation observation)
    {
        SaveBeforeChange();
        if (_set.Spacing is { } spacing && observation.Time is null)
        {
            AddSpaced(observation, spacing);
        }
        else if (Estimator.Options.Counter)
        {
            AddReading(observation);
        }
        else
        {
            AddMeasured(observation);
        }
    }

    /// <summary>Adds a counter's rise, so that rules and comparisons never see its total.</summary>
    private void AddReading(in Observation reading)
    {
        if (Estimator.RiseOf(reading with { Time = reading.Time ?? _set.Clock.GetUtcNow() }) is { } rise)
        {
            AddMeasured(rise);
        }
    }

    /// <summary>Adds an observation, at the clock's time if it needs one and has none.</summary>
    private void AddMeasured(in Observation observation)
    {
        if (_set.IsClosed)
        {
            return;
        }

        if (_set.NeedsTime && observation.Time is null)
        {
            Take(observation with { Time = _set.Clock.GetUtcNow() });
        }
        else
        {
            Take(observation);
        }

        if (Alerts is not null && _whyStopped is null)
        {
            Alerts.Add(observation, observation.Time is null ? _set.Alerts.Arrival(isNeeded: _set.NeedsTime) : 0);
        }

        if (_set.AnnouncesChangesPromptly && observation.Time is { } time && _changes.IsPollDue(time))
        {
            PollForChanges();
        }

        Decisions?.Member?.Added(observation.Value);
        PublishIfDue();
    }

    /// <summary>Replays a block that another stage has cut.</summary>
    public void Add(RegenerationBlock block)
    {
        SaveBeforeChange();
        if (Estimator.Seen == 0 && block.Count > 0)
        {
            // With time weights one value is always held back, yet seen. It must be counted before the headroom is.
            Estimator.Add(block, 0, 0);
            PublishIfDue();
        }

        int offset = 0;
        do
        {
            int count = (int)Math.Min(block.Count - offset, Headroom);
            Estimator.Add(block, offset, count);
            offset += count;
            PublishIfDue();
        }
        while (offset < block.Count);
    }

    /// <summary>The time since the first call that found the latest observation here.</summary>
    public TimeSpan Silence(long now)
    {
        if (Received != _noticed)
        {
            (_noticed, _noticedAt, _silentBeforeRestore, _idle) = (Received, now, TimeSpan.Zero, false);
        }

        return _silentBeforeRestore + _set.Clock.GetElapsedTime(_noticedAt, now);
    }

    public void MarkIdle() => _idle = true;

    /// <summary>Publishes the series as it is now.</summary>
    public void Publish()
    {
        SaveBeforeChange();
        if (Decisions?.Member is { } member)
        {
            member.Group.PublishAfresh();
            return;
        }

        Publish(Estimator, Estimator.EstimateAll(), Received, IsIdle);
    }

    /// <summary>Checks the alerts against estimates made at <paramref name="received"/> observations, and publishes them.</summary>
    public void Publish(RegenerativeEstimator source, IReadOnlyList<IntervalEstimate> estimates, long received, bool idle)
    {
        (_published, _wasPublishedIdle) = (received, idle);
        WasPublished = true;
        RecentRange recent = source.TakeRecent();
        IntervalEstimate[] results = [.. estimates.Select(estimate => Named(estimate) with { Recent = recent })];
        ReportFutureTimestamps(results[0].FutureTimestamps);
        ReportStepsBack(source.ClockStepsBack);
        Judge(results, idle);
        for (int i = 0; idle && i < results.Length; i++)
        {
            results[i] = results[i].AsIdle(_whyStopped);
        }

        if (Decisions is null)
        {
            Array.ForEach(results, _set.Publish);
        }
        else
        {
            Decisions.Publish(source, results);
        }
    }

    /// <summary>An estimate with what only the series knows, and thresholds need.</summary>
    public IntervalEstimate Named(IntervalEstimate estimate)
    {
        (string? unit, string? columnUnit) = (Unit is null or "" ? _set.Options.Unit : Unit, ColumnUnit);
        if (Estimator.Options.Counter)
        {
            (unit, columnUnit) = (unit is null ? null : $"{unit}/s", $"{columnUnit ?? Regen.Unit.InName(Name)?.Name}/s");
        }

        estimate = Decisions?.CountUnseen(estimate) ?? _set.Ingest.Lost.CountIn(estimate, firstRow: 0);
        return estimate with { Series = Name, Unit = unit, ColumnUnit = columnUnit, Labels = Labels };
    }

    // Apart, so that adding a bare value does not have to clear an observation's worth of stack.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddSingly(double value) => Add(new Observation(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(in Observation observation)
    {
        if (!_set.HasLimit)
        {
            Estimator.AddMeasured(observation);
        }
        else if (_whyStopped is null)
        {
            TakeWithinLimit(observation);
        }
    }

    private void TakeWithinLimit(in Observation observation)
    {
        try
        {
            Estimator.AddMeasured(observation);
        }
        catch (LimitExceededException limit) when (Key.Length > 0)
        {
            _whyStopped = $"This series has stopped, and leaves out all later values. {limit.Message}";
            _set.ReportStopped(new LimitExceededException($"In the series '{Key}': {limit.Message}"));
            if (_set.Options.Refresh.IsCounted)
            {
                // Its count will never be reached now.
                Publish();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PublishIfDue()
    {
        if (_nextCheck != long.MaxValue && Estimator.Seen >= _nextCheck)
        {
            Check();
        }
    }

    private void ReportFutureTimestamps(long count)
    {
        if (count > Interlocked.Exchange(ref _futureTimestampsReported, count))
        {
            _set.Log.WarnSometimes("future", () => FormattableString.Invariant(
                $"Timestamps of '{Name}' that leapt far ahead, and that no later ones have borne out: {count:N0}. ")
                + "Their values are kept, at the series' latest time. Check the clock of whatever wrote them.");
        }
    }

    private void ReportStepsBack(long count)
    {
        if (count > Interlocked.Exchange(ref _stepsBackReported, count))
        {
            _set.Log.WarnSometimes("step back", () =>
                $"The clock of '{Name}' stepped back. The series goes on from the new time, and the step itself counts as no time.");
        }
    }

    private void Check()
    {
        bool isDue = Estimator.Seen >= _counter.NextCheck && _counter.Check(_set.Options.Refresh, Estimator);
        if (_set.AnnouncesChangesPromptly && Estimator.Seen % ChangeWatch.ValuesBetweenPolls == 0)
        {
            PollForChanges();
        }

        Decisions?.CheckPrecisionIfDue();
        PlanNextCheck();
        if (isDue)
        {
            Publish();
        }
    }

    private void PlanNextCheck() =>
        _nextCheck = Math.Min(Math.Min(_counter.NextCheck, NextChangePoll), Decisions?.NextCheck ?? long.MaxValue);
}
