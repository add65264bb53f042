using System.Diagnostics;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Turns lag in records into the age of the next record, by fetching that one. It is fetched once, however long it waits.
/// </summary>
internal sealed class RecordAges(KafkaClients clients, string group, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(3);

    private readonly IConsumer<Ignore, Ignore> _reader =
        clients.Consumer(new ConsumerBuilder<Ignore, Ignore>(clients.Profiles.Sampler(group)));

    // A null time means that only markers of transactions follow the commit.
    private Dictionary<TopicPartitionOffset, DateTime?> _times = [];

    /// <exception cref="KafkaException">The records have no timestamps.</exception>
    public List<LagReading> Of(List<LagReading> readings, Dictionary<TopicPartition, long?> commits)
    {
        TopicPartitionOffset Next(LagReading reading) => new(reading.Partition, commits[reading.Partition]!.Value);
        var wanted = readings.Where(reading => reading.Lag > 0).Select(Next).ToHashSet();
        _times = _times.Where(known => known.Value is not null && wanted.Contains(known.Key)).ToDictionary();
        Fetch(wanted.Except(_times.Keys).ToDictionary(next => next.TopicPartition));
        var now = clock.GetUtcNow().UtcDateTime;
        return readings.ConvertAll(reading => reading.Lag is not > 0 ? reading
            : _times.TryGetValue(Next(reading), out var time) ? reading with { Lag = Math.Max(0, (now - (time ?? now)).TotalSeconds) }
            : LagReading.Unknown(reading.Partition, LagGap.NoAnswer));
    }

    public void Dispose() => _reader.Dispose();

    private void Fetch(Dictionary<TopicPartition, TopicPartitionOffset> left)
    {
        if (left.Count == 0)
        {
            return;
        }

        _reader.IncrementalAssign(left.Values);
        for (var waited = Stopwatch.StartNew(); left.Count > 0 && waited.Elapsed < Timeout;)
        {
            if (Consume() is { } record && left.Remove(record.TopicPartition, out var next))
            {
                // Unassigned at once, so that it does not crowd out the others.
                _reader.IncrementalUnassign([record.TopicPartition]);
                _times[next] = record.IsPartitionEOF ? null : FetchedRecord.TimeOf(record.Message.Timestamp)?.UtcDateTime
                    ?? throw KafkaClients.Failure(
                        ErrorCode.Local_UnsupportedFeature, $"The records of '{record.Topic}' have no timestamps, " +
                            "so their lag has no length in seconds.");
            }
        }

        _reader.IncrementalUnassign(left.Keys);
    }

    private ConsumeResult<Ignore, Ignore>? Consume()
    {
        try
        {
            return _reader.Consume(TimeSpan.FromMilliseconds(50));
        }
        catch (ConsumeException e)
        {
            clients.Report(e.Error);
            return null;
        }
    }
}
