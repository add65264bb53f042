namespace Regen.Streaming;

/// <summary>
/// Pairs events into incidents. Past <see cref="Capacity"/>, it forgets those that ended longest ago. An open incident is never
/// forgotten, so those are bounded as the series and rules are. Thread-safe.
/// </summary>
internal sealed class IncidentLog
{
    public const int Capacity = 1000;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Entry> _byId = [];
    private readonly Queue<string> _ended = [];
    private long _arrivals;

    /// <summary>Takes an event, and says whether it was news. A change of level is no incident, and a repeat is ignored.</summary>
    public bool Add(SeriesEvent news)
    {
        lock (_gate)
        {
            Entry? known = _byId.GetValueOrDefault(news.Id);
            if (news.Kind == SeriesEventKind.Fired && known is null)
            {
                _byId[news.Id] = new Entry(_arrivals++, new Incident(news));
            }
            else if (news.Kind == SeriesEventKind.Cleared && known is { Incident.IsOpen: true })
            {
                _byId[news.Id] = known with { Incident = known.Incident with { Cleared = news } };
                _ended.Enqueue(news.Id);
            }
            else
            {
                return false;
            }

            while (_byId.Count > Capacity && _ended.TryDequeue(out string? oldest))
            {
                _byId.Remove(oldest);
            }

            return true;
        }
    }

    /// <summary>Forgets the open incidents of a series that has moved to another process, which will clear them.</summary>
    public void Forget(SeriesIdentity series)
    {
        lock (_gate)
        {
            foreach ((string id, Entry entry) in _byId)
            {
                if (entry.Incident.IsOpen && entry.Incident.Fired.Series == series.Name && entry.Incident.Fired.Identity == series)
                {
                    _byId.Remove(id);
                }
            }
        }
    }

    public bool Contains(string id)
    {
        lock (_gate)
        {
            return _byId.ContainsKey(id);
        }
    }

    /// <summary>Removes the incidents that began with certain events, and returns them.</summary>
    public List<Incident> Take(Predicate<SeriesEvent> fired)
    {
        lock (_gate)
        {
            List<Incident> taken = All().FindAll(incident => fired(incident.Fired));
            taken.ForEach(incident => _byId.Remove(incident.Fired.Id));
            return taken;
        }
    }

    /// <summary>The incidents in the order in which they fired.</summary>
    public List<Incident> All()
    {
        lock (_gate)
        {
            return [.. _byId.Values.OrderBy(entry => entry.Arrival).Select(entry => entry.Incident)];
        }
    }

    public List<Incident> Open() => All().FindAll(incident => incident.IsOpen);

    private sealed record Entry(long Arrival, Incident Incident);
}
