using System.Globalization;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// A series for each partition's lag, named <c>TOPIC/PARTITION</c>, and a total. With several groups, <c>GROUP/</c> comes first.
/// </summary>
internal sealed class LagSeries : ISource
{
    public const string Total = "total";

    private readonly KafkaRun _run;
    private readonly LagOptions _lag;
    private readonly SeriesSet _set;
    private readonly Dictionary<string, LagTotal> _totals;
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
                "To start afresh, keep the state under a new name with --group.");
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

    /// <summary>Adds one poll. An unknown lag is a skipped value. A deleted topic gives none at all, so its series fall idle.</summary>
    public void Add(List<GroupLag> groups)
    {
        _polls++;
        var now = _run.Clock.GetUtcNow();

        // The totals first, so that none is crowded out by the limit on series.
        foreach (var lag in groups.Where(lag => !lag.HasLostItsTopics))
        {
            var name = NameOf(lag.Group, Total);
            Add(lag.Group, name, _totals[name].Add(lag, _set.Find(name)?.Received ?? 0), now);
        }

        foreach (var lag in _lag.LagTotals ? [] : groups)
        {
            foreach (var (partition, value, _) in lag.Partitions.Where(reading => reading.Gap != LagGap.Vanished))
            {
                Add(lag.Group, NameOf(lag.Group, FormattableString.Invariant($"{partition.Topic}/{partition.Partition.Value}")), value, now);
            }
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
        var key = new RowKey(name, HasSeveralGroups ? LabelSet.Of([new("group", group)]) : null);
        if (_set.Ingest.Find(key) is not { } series)
        {
            _run.Refused($"The lag of '{group}'", "--lag-totals keeps one series a group");
            return;
        }

        series.Unit = _lag.LagIn == LagUnit.Seconds ? "s" : null;
        _set.Ingest.Add(series, new Observation(lag) { Time = now });
    }
}
