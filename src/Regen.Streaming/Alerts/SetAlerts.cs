using Regen.State;

namespace Regen.Streaming;

/// <summary>What the rules of a set's series share: a clock that goes on while one is quiet, and the log of their incidents.</summary>
internal sealed class SetAlerts(SeriesSet set, MonitorOptions options)
{
    // Each series is here for the earliest time that it may be due. An entry that an earlier one has replaced is skipped.
    private readonly PriorityQueue<SeriesAlerts, (long At, string Name)> _sleepers =
        new(Comparer<(long At, string Name)>.Create(
            static (a, b) => a.At != b.At ? a.At.CompareTo(b.At) : string.CompareOrdinal(a.Name, b.Name)));

    // One for each rule and unit.
    private readonly Dictionary<(AlertRule Rule, double Threshold), BoundRule> _bound = [];
    private readonly HashSet<AlertRule> _matched = [];
    private long _nextWake = RuleWatch.Never;

    public SharedClock Clock { get; } = new();

    public IncidentLog Log { get; } = new();

    /// <summary>Whether rows come as things happen, so that their arrival dates them and the wall clock measures silence.</summary>
    public bool IsLive { get; set; } = true;

    /// <summary>Why the results that are being published were made.</summary>
    public Occasion Occasion { get; set; }

    /// <summary>Whether a rule may fire while its series has no rows.</summary>
    public bool NeedsWaking { get; } = options.Alerts.Any(rule => rule.WatchesQuiet);

    /// <summary>The start of each series that rules leave out. One of no fixed length could hide an incident, so it is not.</summary>
    public Warmup? Warmup { get; } = options.Estimator.Warmup == Regen.Warmup.Auto ? null : options.Estimator.Warmup;

    public Weight Weights { get; } = options.Estimator.Weight;

    /// <summary>The time for a row that has none; 0 if the input is not live.</summary>
    /// <param name="isNeeded">Whether the estimator dates such a row even so.</param>
    public long Arrival(bool isNeeded = false) => IsLive || isNeeded ? Math.Max(1, set.Clock.GetUtcNow().UtcTicks) : 0;

    public BoundRule Bound(AlertRule rule) =>
        _bound.GetValueOrDefault((rule, rule.Threshold)) ?? (_bound[(rule, rule.Threshold)] = new BoundRule(rule, options));

    public void NoteMatch(AlertRule rule) => _matched.Add(rule);

    /// <summary>Whether a rule's selector has ever matched a series here.</summary>
    public bool HasMatched(AlertRule rule) => _matched.Contains(rule);

    public void Announce(SeriesEvent news)
    {
        _ = Log.Add(news);
        if (!news.IsRestored)
        {
            set.NoteChange();
        }

        set.Sink.Announce(news);
    }

    public void WakeLater(SeriesAlerts series, long at)
    {
        series.WakeAt = at;
        _sleepers.Enqueue(series, (at, series.Name));
        _nextWake = Math.Min(_nextWake, at);
    }

    /// <summary>Tells the quiet series whose rules are due that time has passed, earliest first.</summary>
    public void WakeThoseDue()
    {
        while (_nextWake <= Clock.Now)
        {
            SeriesAlerts series = _sleepers.Dequeue();
            long at = _nextWake;
            _nextWake = _sleepers.TryPeek(out _, out (long At, string) next) ? next.At : RuleWatch.Never;
            if (series.WakeAt == at)
            {
                series.WakeAt = RuleWatch.Never;
                series.Wake(at);
            }
        }
    }

    public void Write(StateWriter writer)
    {
        writer.Sync(1, Clock);
        SavedEvents.Write(writer, 2, Log.All().SelectMany(incident => incident.Events));
    }

    /// <summary>Reads what was saved, and returns the events for <see cref="Resume"/>.</summary>
    public List<SeriesEvent> Read(StateReader reader)
    {
        reader.Sync(1, Clock);
        return SavedEvents.Read(reader, 2);
    }

    /// <summary>
    /// Tells the sink of saved incidents, and hands the open ones back to their rules. One whose rule has gone is cleared.
    /// </summary>
    /// <param name="events">What the log held.</param>
    /// <param name="restored">The series that they are about.</param>
    /// <param name="hasMoved">Whether those come from another set.</param>
    public void Resume(List<SeriesEvent> events, IEnumerable<Series> restored, bool hasMoved = false)
    {
        events.ForEach(Announce);
        HashSet<string> ids = [.. events.Select(news => news.Id)];
        Dictionary<string, List<SeriesEvent>> open = Log.Open().Select(incident => incident.Fired)
            .Where(fired => ids.Contains(fired.Id) && !(EmptyRunWatch.IsAbout(fired) && options.Alerts.Any(EmptyRunWatch.Serves)))
            .GroupBy(fired => fired.Series).ToDictionary(same => same.Key, same => same.ToList());
        foreach (Series series in restored)
        {
            series.Alerts?.Resume(open.GetValueOrDefault(series.Name) ?? [], hasMoved);
        }

        foreach (SeriesEvent fired in open.Values.SelectMany(orphans => orphans))
        {
            DateTimeOffset? now = IsLive && fired.Time is not null ? set.Clock.GetUtcNow() : fired.Time;
            Announce(fired.Cleared(now, "The rule is no longer among the alerts."));
        }
    }
}
