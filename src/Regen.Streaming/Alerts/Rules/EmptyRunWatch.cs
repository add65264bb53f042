namespace Regen.Streaming;

/// <summary>Fires <c>silent</c> for a live run that has no series with a value, as when its filter matches no row.</summary>
internal sealed class EmptyRunWatch(MonitorOptions options, TimeProvider clock)
{
    private readonly AlertRule[] _rules = [.. options.Alerts.Where(Serves).Distinct()];
    private TimeSpan _emptyFor;
    private bool _isKnownClear;

    public static bool Serves(AlertRule rule) => rule.Kind == RuleKind.Silent;

    /// <summary>Whether an event is about a whole run. That of a series with no name has had values.</summary>
    public static bool IsAbout(SeriesEvent fired) => fired is { Series: "", Seen: 0 };

    /// <param name="sets">The run's sets. The first keeps the incident.</param>
    /// <param name="elapsed">The time since the last call.</param>
    public void Tick(IReadOnlyList<SeriesSet> sets, TimeSpan elapsed)
    {
        // A member of a Kafka group that has been given no partition has no set, and is not expected to have data.
        if (_rules.Length == 0 || sets is not [{ Alerts: var alerts }, ..])
        {
            return;
        }

        bool isEmpty = !sets.Any(set => set.All.Any(series => series.Estimator.Seen > 0));
        _emptyFor = isEmpty ? _emptyFor + elapsed : TimeSpan.Zero;
        if (isEmpty ? !(_emptyFor >= options.EmptyRunAfter) : _isKnownClear)
        {
            return;
        }

        _isKnownClear = !isEmpty;
        List<SeriesEvent> open = [.. alerts.Log.Open().Select(incident => incident.Fired).Where(IsAbout)];
        DateTimeOffset now = clock.GetUtcNow();
        if (!isEmpty)
        {
            open.ForEach(fired => alerts.Announce(fired.Cleared(now, "The run has values now.")));
        }
        else if (open.Count == 0)
        {
            Array.ForEach(_rules, rule => alerts.Announce(Fired(rule, now)));
        }
    }

    private SeriesEvent Fired(AlertRule rule, DateTimeOffset now) => new()
    {
        Kind = SeriesEventKind.Fired,
        Id = EventIds.Of(new SeriesIdentity(""), rule, now.UtcTicks, number: 0),
        Series = "",
        Rule = rule.Written,
        Time = now,
        Since = now - _emptyFor,
        Value = Math.Round(_emptyFor.TotalSeconds, 3),
        Unit = "s",
        Reason = $"The run has had no series with a value for {Wording.Duration(_emptyFor.TotalSeconds)}. Check its input and its filters.",
    };
}
