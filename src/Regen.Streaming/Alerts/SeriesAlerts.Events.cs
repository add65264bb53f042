namespace Regen.Streaming;

// Which rules apply to the series, and their events.
internal sealed partial class SeriesAlerts
{
    /// <summary>Gives the series a watch for each rule that applies to it, and keeps those that it has.</summary>
    private void Bind()
    {
        _isBound = true;
        List<RuleWatch> watches = [];
        foreach (AlertRule rule in set.Rules.Where(rule => rule.Selector.Matches(series.Name, series.Labels)))
        {
            set.Alerts.NoteMatch(rule);
            RuleWatch watch = Array.Find(_watches, watch => watch.Rule == rule) ?? RuleWatch.For(rule, set.Options);
            if (watch is not IntervalWatch threshold || TryBind(threshold, rule))
            {
                watches.Add(watch);
            }
        }

        foreach (RuleWatch dropped in _watches.Except(watches))
        {
            Close(dropped, "The rule no longer applies to this series.");
        }

        _watches = [.. watches];
    }

    /// <summary>Converts a threshold to the series' unit. Returns false if the series is to do without the rule.</summary>
    private bool TryBind(IntervalWatch watch, AlertRule rule)
    {
        try
        {
            watch.Bind(set.Alerts.Bound(rule.For(series.Blank(rule.Statistic!))));
        }
        catch (UnitException e) when (set.SkipsOtherUnits)
        {
            set.Log.WarnSometimes("unit", () => $"A rule is not applied to '{series.Name}'. {e.Message}", first: 20);
            return false;
        }
        catch (UnitException)
        {
            // A column that starts with bare zeros gets its unit late. If none has come by the next result, that throws.
        }

        return true;
    }

    /// <summary>Makes an event if a watch has fired or cleared since the last call, and says whether it has.</summary>
    private bool Announce(RuleWatch watch, long now, ResultLook? look)
    {
        if (watch.IsFiring == watch.Fired is not null)
        {
            return false;
        }

        Finding finding = watch.Explain(now, series.Blank(watch.Rule.Statistic ?? "mean").KnownUnit, look);
        if (watch.IsFiring)
        {
            series.Announce(watch.Fired = FiredEvent(watch, finding, now));
        }
        else
        {
            Clear(watch, finding, now);
        }

        return true;
    }

    private SeriesEvent FiredEvent(RuleWatch watch, Finding finding, long now)
    {
        // A rule that was taken out and put back counts from 1 again, but the log may still hold its earlier incidents.
        SeriesIdentity identity = set.Identify(series.Name);
        string id;
        do
        {
            id = EventIds.Of(identity, watch.Rule, Start, ++watch.Incidents);
        }
        while (set.Alerts.Log.Contains(id));

        return series.NewEvent(SeriesEventKind.Fired, id, finding) with
        {
            Rule = watch.Rule.Written,
            Time = _clock.Timeline.ToTime(now),
            Since = _clock.Timeline.ToTime(watch.Since),
        };
    }

    private void Close(RuleWatch watch, string reason)
    {
        if (watch.Fired is { } fired)
        {
            Clear(watch, new Finding(Numbers.Known((watch as IntervalWatch)?.Worst), fired.Unit, reason), _clock.Now(set.Alerts.Clock));
        }
    }

    private void Clear(RuleWatch watch, Finding finding, long now)
    {
        (SeriesEvent fired, watch.Fired) = (watch.Fired!, null);

        // Rows that were only held up come with times before the silence was noticed.
        DateTimeOffset? time = _clock.Timeline.ToTime(now);
        series.Announce(fired.Cleared(time < fired.Time && watch is SilenceWatch ? fired.Time : time, finding.Reason) with
        {
            Seen = series.Estimator.Seen,
            Value = finding.Value ?? fired.Value,
        });
    }
}
