using System.Globalization;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>A series for each partition's lag, named <c>TOPIC/PARTITION</c>, and one for their sum.</summary>
internal sealed class LagSeries : ISource, IResultSink
{
    public const string Total = "total";

    private readonly KafkaRun _run;
    private readonly string _group;
    private bool _latestIsPartial;

    // Of the readings in the total: the latest that lacked a partition, and the latest that a result has covered.
    private long _lastPartial = -1;
    private (long Before, long Now) _covered;

    /// <param name="run">Where results go.</param>
    /// <param name="group">Whose lag it is.</param>
    public LagSeries(KafkaRun run, string group)
    {
        (_run, _group) = (run, group);
        run.Drive(this, run.Options.CheckpointTopic is { } topic ? new LagCheckpoints(run, topic) : null);
        Set = run.Driver.Open(via: this);
        run.Context.Resume(Set, Fingerprint);

        // The lag between the two runs cannot be read again.
        Set.DiscardOpenBlocks();
    }

    public SeriesSet Set { get; }

    public bool IsBackedUp => _run.Outbox.IsBusy;

    /// <summary>The polls so far.</summary>
    public long Progress { get; private set; }

    private string Fingerprint => $"lag-of={_group}\ntopic={string.Join(',', _run.Options.Topics.Distinct().Order(StringComparer.Ordinal))}";

    public byte[]? Checkpoint() => _run.Context.Checkpoints is null ? null : Set.Save([], Fingerprint);

    /// <summary>Adds one poll. An unknown lag is a skipped value, and the total is that of the others.</summary>
    public void Add(List<(TopicPartition Partition, long? Lag)> readings)
    {
        Progress++;
        var now = _run.Clock.GetUtcNow();
        var known = readings.Where(reading => reading.Lag is not null).ToList();
        _latestIsPartial = known.Count == 0 || known.Count < readings.Count;
        if (_latestIsPartial && Set.Get(Total) is { } total)
        {
            _lastPartial = total.Received + 1;
        }

        Add(Total, known.Count == 0 ? null : known.Sum(reading => reading.Lag), now);
        foreach (var (partition, lag) in readings)
        {
            Add(NameOf(partition.Topic, partition.Partition), lag, now);
        }
    }

    /// <summary>The name of one partition's series.</summary>
    public static string NameOf(string topic, int partition) => FormattableString.Invariant($"{topic}/{partition}");

    private static TopicPartition? PartitionOf(string name) =>
        name.Split('/') is [var topic, var number] ? new TopicPartition(topic, int.Parse(number, CultureInfo.InvariantCulture)) : null;

    private void Add(string name, long? lag, DateTimeOffset now)
    {
        if (Set.Get(name) is not { } series)
        {
            _run.Refused($"The lag of '{_group}'");
            return;
        }

        series.Add(new Observation(lag ?? double.NaN) { Time = now });
        (lag is null ? _run.Health.Skipped : _run.Health.Observations).Add();
    }

    public void Remove(string series, string? topic, int? partition) =>
        _run.Driver.Remove(series, PartitionOf(series)?.Topic, PartitionOf(series)?.Partition);

    public void Publish(SeriesResult result)
    {
        var estimate = result.Estimate;
        if (PartitionOf(estimate.Series) is { } partition)
        {
            _run.Driver.Publish(result with { Topic = partition.Topic, Partition = partition.Partition });
            return;
        }

        // Several statistics share a round, and so must share its mark.
        var received = estimate.Seen + estimate.Skipped;
        _covered = received == _covered.Now ? _covered : (_covered.Now, received);
        _run.Driver.Publish(result with { Partial = _latestIsPartial || _lastPartial > _covered.Before });
    }
}
