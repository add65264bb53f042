using System.Collections.Concurrent;
using System.Numerics;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>
/// The latest results of a run, their history and its incidents, for the server to read. A publisher only stores its result:
/// it tells no client and waits for none. Clients look at <see cref="Version"/> at their own pace.
/// </summary>
/// <param name="source">What is being watched, in a few words.</param>
/// <param name="rules">The alert rules in force.</param>
/// <param name="health">The run's counts.</param>
/// <param name="clock">Stamps each result for its chart.</param>
internal sealed class Board(string source, IReadOnlyList<AlertRule> rules, RunHealth health, TimeProvider clock)
    : IResultSink, ICheckpointPart
{
    /// <summary>The results that all histories share, 64 bytes each. A history keeps no fewer than 16 and no more than 512.</summary>
    private const int HistoryBudget = 1 << 20, LeastHistory = 16, MostHistory = 512;

    /// <summary>The same for a checkpoint. Histories that would get fewer than 16 are left out of it, the newest first.</summary>
    private const int SavedBudget = 1 << 16;

    private readonly ConcurrentDictionary<SeriesIdentity, ResultHistory[]> _series = new();
    private readonly IncidentLog _incidents = new();
    private readonly Lock _writing = new();

    // From the checkpoint. Each waits for the first result of its series and statistic.
    private readonly Dictionary<(SeriesIdentity, string), SavedHistory> _restored = [];
    private long _version, _lastId;
    private int _historyCount, _capacity = MostHistory;
    private volatile bool _hasEnded;

    public string Source => source;

    public IReadOnlyList<AlertRule> Rules => rules;

    public RunHealth Health => health;

    public TimeProvider Clock => clock;

    /// <summary>Whether the run compares sides, and so has a verdict even before it has a comparison.</summary>
    public bool Compares { get; init; }

    /// <summary>What the estimate should come to, where the data are simulated.</summary>
    public double? TrueValue { get; set; }

    /// <summary>Changes whenever a result does.</summary>
    public long Version => Interlocked.Read(ref _version);

    /// <summary>Whether the results are the last.</summary>
    public bool HasEnded => _hasEnded;

    /// <summary>In no particular order. Reading takes no lock.</summary>
    public IEnumerable<ResultHistory> Histories => _series.SelectMany(series => series.Value);

    string ICheckpointPart.Name => "charts";

    // Histories are saved along with the data, and make no checkpoint due by themselves.
    long ICheckpointPart.Revision => 0;

    /// <summary>In the order in which they fired.</summary>
    public List<Incident> Incidents() => _incidents.All();

    /// <summary>The time now, by the clock of a series' data.</summary>
    public DateTimeOffset? TimeOf(SeriesIdentity series) =>
        _series.GetValueOrDefault(series) is [{ IsLive: false } history, ..] ? history.Latest.Estimate.Time : clock.GetUtcNow();

    /// <summary>The latest results, in the order first seen.</summary>
    public SeriesResult[] Results() => [.. Histories.OrderBy(history => history.Id).Select(history => history.Latest)];

    /// <summary>The rules that are firing, for each series. An incident may be newer than its series' result, or have none.</summary>
    public ILookup<SeriesIdentity, string> Firing(IEnumerable<SeriesResult> results) =>
        results.SelectMany(result => result.Estimate.Alerts, (result, rule) => (Series: result.Identity, Rule: rule))
            .Concat(_incidents.Open().Select(incident => (Series: incident.Fired.Identity, Rule: incident.Fired.Rule ?? "")))
            .Distinct().ToLookup(alert => alert.Series, alert => alert.Rule);

    /// <summary>The gravest verdict of the results. While the run is stuck they are old, so none is acceptable.</summary>
    public ComparisonVerdict Verdict(IEnumerable<SeriesResult> results)
    {
        var gravest = Comparison.Gravest(results.Select(result => result.Estimate.Comparison).OfType<Comparison>());
        return health.Blockage is not null && gravest < ComparisonVerdict.Unsure ? ComparisonVerdict.Unsure : gravest;
    }

    public void Publish(SeriesResult result) => Publish(result, null);

    /// <summary>Publishes a result, with the textbook interval to draw beside it.</summary>
    public void Publish(SeriesResult result, (double Lower, double Upper)? textbook)
    {
        var key = result.Identity;
        lock (_writing)
        {
            var histories = _series.GetValueOrDefault(key, []);
            var known = Array.Find(histories, history => history.Latest.Estimate.Statistic == result.Estimate.Statistic);
            _restored.Remove((key, result.Estimate.Statistic), out var saved);
            var history = known ?? new ResultHistory(++_lastId, result, saved);
            history.Add(result, result.Rules ?? rules, clock.GetUtcNow(), _capacity, textbook);
            if (known is null)
            {
                _series[key] = [.. histories, history];
                ShareHistory(_historyCount + 1);
            }

            Interlocked.Increment(ref _version);
        }
    }

    public void Announce(SeriesEvent news)
    {
        if (_incidents.Add(news))
        {
            Interlocked.Increment(ref _version);
        }
    }

    public void Remove(SeriesIdentity series)
    {
        _incidents.Forget(series);
        lock (_writing)
        {
            if (_series.TryRemove(series, out var histories))
            {
                ShareHistory(_historyCount - histories.Length);
                Interlocked.Increment(ref _version);
            }
        }
    }

    public void Flush()
    {
        // Nothing is held back.
    }

    public void End() => _hasEnded = true;

    public byte[] Save(Predicate<SeriesIdentity> isOfCheckpoint)
    {
        lock (_writing)
        {
            // A saved history may never get a result, as when its statistic is no longer asked for.
            var oldest = clock.GetUtcNow().ToUnixTimeSeconds() - Thinning.Reach;
            var waiting = _restored.Values.Where(history => history.Points[^1].Seconds > oldest && isOfCheckpoint(history.Series));
            var share = Share(SavedBudget, _historyCount + _restored.Count);
            var saved = Histories.OrderBy(history => history.Id).Take(SavedBudget / share)
                .Where(history => isOfCheckpoint(history.Latest.Identity)).Select(history => history.Save(share));
            return SavedHistory.Write(saved.Concat(waiting).Take(SavedBudget / share));
        }
    }

    public void Restore(byte[] saved)
    {
        lock (_writing)
        {
            SavedHistory.Read(saved).ForEach(history => _restored[(history.Series, history.Statistic)] = history);
        }
    }

    // The share moves in powers of two, so that all histories are seldom trimmed.
    private static int Share(int budget, int historyCount) =>
        Math.Clamp(1 << BitOperations.Log2((uint)(budget / Math.Max(historyCount, 1))), LeastHistory, MostHistory);

    private void ShareHistory(int historyCount)
    {
        var share = Share(HistoryBudget, historyCount);
        if (share < _capacity)
        {
            foreach (var history in Histories)
            {
                history.Trim(share);
            }
        }

        (_historyCount, _capacity) = (historyCount, share);
    }
}
