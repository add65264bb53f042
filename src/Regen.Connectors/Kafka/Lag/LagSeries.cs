using System.Globalization;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// A series for each partition's lag, named <c>TOPIC/PARTITION</c>, and a total. With several groups, <c>GROUP/</c> comes first.
/// </summary>
internal sealed class LagSeries : ISource
{
    public const string Total = "total";
    public const string GroupLabel = "group";

    private readonly KafkaRun _run;
    private readonly LagOptions _lag;
    private readonly SeriesSet _set;
    private readonly Dictionary<string, LagTotal> _totals;
    private HashSet<string> _present = [];
    private long _polls;

    public LagSeries(KafkaRun run, LagOptions lag)
    {
        (_run, _lag) = (run, lag);
        _totals = lag.Groups.ToDictionary(group => NameOf(group, Total), _ => new LagTotal(lag.LagIn));
        run.Drive(this, run.Options.CheckpointTopic is { } topic ? new LagCheckpoints(run, topic) : null);
        _set = run.Driver.Open();
        _set.Locate = Locate;
        _set.Amend = result => result with { Partial = _totals.GetValueOrDefault(result.Estimate.Series)?.IsPartial(result.Estimate) };
        try
        {
            run.Context.Resume(_set, Fingerprint);
        }
        catch (CheckpointException e) when (run.Options.CheckpointTopic is not null)
        {
            throw new CheckpointException(
                $"Cannot resume from the topic '{run.Options.CheckpointTopic}'. {e.Message} It has been left as it is. " +
                "To start afresh, keep the state under a new name with KafkaOptions.Group.");
        }

        // The lag between the two runs cannot be read again.
        _set.DiscardOpenBlocks();
    }

    public bool IsBackedUp => _run.Outbox.IsBusy;

    public long Progress => _polls + _set.Revision;

    private bool HasSeveralGroups => _lag.LagOf.Distinct().Skip(1).Any();

    private string Fingerprint =>
        $"lag-of={string.Join(',', _lag.Groups)}\ntopic={string.Join(',', _run.Options.Topics.Distinct().Order(StringComparer.Ordinal))}"
        + (_lag.LagIn == LagUnit.Records ? "" : $"\nlag-in={Names.Of(_lag.LagIn)}");

    public SetSnapshot? Checkpoint() => _run.Context.Checkpoints is null ? null : _set.Snapshot([], Fingerprint);

    /// <summary>Adds one poll. An unknown lag is a skipped value. A series whose commit or topic is gone ends, and falls idle.</summary>
    public void Add(List<GroupLag> groups)
    {
        _polls++;
        var now = _run.Clock.GetUtcNow();
        var (before, present) = (_present, _present = []);
        void AddUnlessGone(GroupLag lag, string name, double value, bool hasNoCommit)
        {
            // One that has never had a value stays in view, as a lag that is unknown.
            if (!lag.HasLostItsTopics && !(hasNoCommit && _set.Find(name) is { Estimator.Seen: > 0 }))
            {
                present.Add(name);
                Add(lag.Group, name, value, now);
            }
        }

        // The totals first, so that none is crowded out by the limit on series.
        foreach (var lag in groups)
        {
            var name = NameOf(lag.Group, Total);
            AddUnlessGone(lag, name, _totals[name].Add(lag, _set.Find(name)?.Received ?? 0), lag.HasNoCommit);
        }

        foreach (var lag in _lag.LagTotals ? [] : groups)
        {
            foreach (var (partition, value, gap) in lag.Partitions)
            {
                var name = NameOf(lag.Group, FormattableString.Invariant($"{partition.Topic}/{partition.Partition.Value}"));
                AddUnlessGone(lag, name, value, gap == LagGap.NoCommit);
            }
        }

        foreach (var ended in before.Except(present).Select(name => _set.Find(name)).OfType<Series>())
        {
            _set.MarkOverdue(ended);
            ended.Alerts?.ReportDown();
        }
    }

    // A group's name may hold a slash, but a topic's may not.
    private static (string? Topic, int? Partition) Locate(string name) =>
        name.Split('/') is [.., var topic, var number] && int.TryParse(number, CultureInfo.InvariantCulture, out var partition)
            ? (topic, partition)
            : default;

    private string NameOf(string group, string series) => HasSeveralGroups ? $"{group}/{series}" : series;

    private void Add(string group, string name, double lag, DateTimeOffset now)
    {
        var key = new RowKey(name, HasSeveralGroups ? LabelSet.Of([new(GroupLabel, group)]) : null);
        if (_set.Ingest.Find(key) is not { } series)
        {
            _run.Refused(_set, $"The lag of '{group}'", "LagOptions.LagTotals keeps one series a group");
            return;
        }

        series.Unit = _lag.LagIn == LagUnit.Seconds ? "s" : null;
        _set.Ingest.Add(series, new Observation(lag) { Time = now });
    }
}
