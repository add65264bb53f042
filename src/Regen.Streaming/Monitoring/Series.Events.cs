namespace Regen.Streaming;

// A series' rules and changes of level, and the events that they make.
internal sealed partial class Series
{
    // Results carry the events since the one before. Past this many, the oldest are left off; sinks have had them all.
    private const int MostEventsOnResult = 100;

    private ChangeWatch _changes;
    private List<SeriesEvent>? _eventsForResult;

    // The rows that have been given a time by the spacing.
    private long _spacedRows;

    /// <summary>Null if the set has no rules.</summary>
    public SeriesAlerts? Alerts { get; }

    /// <summary>The set's rules, less any that this series leaves out for their selector or unit.</summary>
    public AlertRule[] Rules => Alerts?.Rules ?? [];

    /// <summary>Whether a rule has fired or cleared for want of rows, and no result shows that yet.</summary>
    public bool IsStale
    {
        get;
        set
        {
            field = value;
            _set.HasStaleSeries |= value;
        }
    }

    /// <summary>The count of values at which to look for a change of level, unless that waits for the next result.</summary>
    private long NextChangePoll => _set.AnnouncesChangesPromptly
        ? ((Estimator.Seen / ChangeWatch.ValuesBetweenPolls) + 1) * ChangeWatch.ValuesBetweenPolls
        : long.MaxValue;

    /// <summary>A result with no numbers, which gives the unit of a statistic.</summary>
    public IntervalEstimate Blank(string statistic) => Named(new IntervalEstimate { Statistic = statistic });

    public SeriesEvent NewEvent(SeriesEventKind kind, string id, Finding finding)
    {
        SeriesIdentity identity = _set.Identify(Name);
        return new SeriesEvent
        {
            Kind = kind,
            Id = id,
            Series = Name,
            Labels = Labels,
            Topic = identity.Topic,
            Partition = identity.Partition,
            Seen = Estimator.Seen,
            Value = Numbers.Known(finding.Value),
            Unit = finding.Unit,
            Reason = finding.Reason,
        };
    }

    public void Announce(SeriesEvent news)
    {
        if (_set.Alerts.IsLive)
        {
            (_eventsForResult ??= []).Add(news);
            _eventsForResult.RemoveRange(0, Math.Max(0, _eventsForResult.Count - MostEventsOnResult));
        }

        _set.Alerts.Announce(news);
    }

    /// <summary>Returns the new value of something that decides which rules apply, and in which unit.</summary>
    private T Rebinding<T>(T old, T value)
    {
        if (!Equals(old, value))
        {
            Alerts?.Rebind();
        }

        return value;
    }

    /// <summary>Adds a row at the next time by the spacing, which starts in 1970.</summary>
    private void AddSpaced(in Observation row, TimeSpan spacing)
    {
        long mostRows = (DateTimeOffset.MaxValue - DateTimeOffset.UnixEpoch).Ticks / spacing.Ticks;
        DateTimeOffset time = DateTimeOffset.UnixEpoch.AddTicks(Math.Min(_spacedRows++, mostRows) * spacing.Ticks);
        _set.Ingest.AdvanceTo(this, time);
        Add(row with { Time = time });
    }

    /// <summary>Shows the rules some values that have no times of their own.</summary>
    private void AddToRules(params ReadOnlySpan<double> values)
    {
        if (_set.Alerts.Arrival() is not 0 and var arrival)
        {
            foreach (double value in values)
            {
                Alerts!.Add(new Observation(value), arrival);
            }
        }
    }

    /// <summary>Shows results to the rules, announces the changes in them, and lists on each what is firing.</summary>
    private void Judge(IntervalEstimate[] results, bool idle)
    {
        if (Alerts is null && results[0].Epochs.Count == 0)
        {
            return;
        }

        lock (_set.Gate)
        {
            SaveBeforeChange();
            if (!_set.AnnouncesChangesPromptly || _set.Alerts.Occasion is Occasion.Timed or Occasion.Last)
            {
                AnnounceChanges(results);
            }

            Alerts?.Look(results, idle);
            for (int i = 0; i < results.Length; i++)
            {
                results[i] = results[i] with { Alerts = Alerts?.Firing(results[i].Statistic) ?? [], Events = new([], IsExpired) };
            }

            if (IsExpired)
            {
                Alerts?.Expire();
            }

            results[0] = _eventsForResult is null ? results[0] : results[0] with { Events = new(_eventsForResult, IsExpired) };
            (_eventsForResult, IsStale) = (null, false);
        }
    }

    private void PollForChanges()
    {
        // A packed series is costly to look into, so its changes wait for its next result.
        if (!Estimator.IsPacked && _changes.IsNew(Estimator.Epoch))
        {
            AnnounceChanges([.. Estimator.EstimateAll(Scope.Current).Select(Named)]);
        }
    }

    private void AnnounceChanges(IntervalEstimate[] results)
    {
        foreach (LevelChange change in _changes.Take(results))
        {
            long foundAt = change.After.FoundAt!.Value;
            string id = EventIds.Of(_set.Identify(Name), rule: null, change.After.Time?.UtcTicks ?? 0, foundAt);
            Announce(NewEvent(SeriesEventKind.Changed, id, ChangeWatch.Explain(change)) with
            {
                Time = change.Result.Time,
                Since = change.After.Time,
                Seen = foundAt,
            });
        }
    }
}
