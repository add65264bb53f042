using System.Globalization;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>A series for each partition's lag, named <c>TOPIC/PARTITION</c>, and one for their sum.</summary>
internal sealed class LagSeries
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
    /// <param name="checkpoint">What <see cref="Save"/> gave in an earlier run, if anything.</param>
    public LagSeries(KafkaRun run, string group, byte[]? checkpoint)
    {
        (_run, _group) = (run, group);
        Set = checkpoint is null ? new SeriesSet(run.Monitor, run.Clock, Publish) : SeriesSet.Restore(checkpoint, run.Monitor, run.Clock, Publish, out _, Fingerprint);
        Set.Expired += name => run.Outbox.Remove(name, PartitionOf(name)?.Topic, PartitionOf(name)?.Partition);

        // The lag between the two runs cannot be read again.
        Set.DiscardOpenBlocks();
    }

    public SeriesSet Set { get; }

    private string Fingerprint => $"lag-of={_group}\ntopic={string.Join(',', _run.Options.Topics.Distinct().Order(StringComparer.Ordinal))}";

    public byte[] Save() => Set.Save([], Fingerprint);

    /// <summary>Adds one poll. An unknown lag is a skipped value, and the total is that of the others.</summary>
    public void Add(List<(TopicPartition Partition, long? Lag)> readings)
    {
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
        (lag is null ? ref _run.Counts.Missing : ref _run.Counts.Observations)++;
    }

    private void Publish(IntervalEstimate estimate)
    {
        if (PartitionOf(estimate.Series) is { } partition)
        {
            _run.Outbox.Publish(new SeriesResult(estimate) { Topic = partition.Topic, Partition = partition.Partition });
            return;
        }

        // Several statistics share a round, and so must share its mark.
        var received = estimate.Seen + estimate.Skipped;
        _covered = received == _covered.Now ? _covered : (_covered.Now, received);
        _run.Outbox.Publish(new SeriesResult(estimate) { Partial = _latestIsPartial || _lastPartial > _covered.Before });
    }
}
