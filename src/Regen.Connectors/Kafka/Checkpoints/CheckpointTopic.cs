using System.IO.Hashing;
using System.Text;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Carries the records of <see cref="CheckpointLedger"/> to and from the brokers.</summary>
internal sealed class CheckpointTopic(string name, KafkaClients clients, KafkaWriter writer)
{
    // Half of what brokers and clients allow by default.
    private const int LargestChunk = 500_000;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongSilence = TimeSpan.FromSeconds(30);

    public string Name => name;

    /// <summary>Whether a group has written checkpoints to a topic, waiting out any outage.</summary>
    public static bool HoldsGroup(string name, string group, KafkaClients clients, IAdminClient admin, CancellationToken stop)
    {
        return Backoff.Retry($"read the checkpoint topic '{name}'", Search, clients, stop);

        bool Search()
        {
            var topic = admin.GetMetadata(name, KafkaClients.RequestTimeout).Topics[0];
            return topic.Error.Code is ErrorCode.NoError or ErrorCode.UnknownTopicOrPart
                ? Chunks(name, [.. topic.Partitions.Select(each => each.PartitionId)], clients, stop).Any(
                    chunk => chunk.Key.Owner.Group == group)
                : throw new KafkaException(topic.Error);
        }
    }

    /// <summary>Reads what the topic holds for these partitions, waiting out any outage.</summary>
    public Dictionary<TopicPartition, CheckpointLedger> Read(IReadOnlyList<TopicPartition> sources, CancellationToken stop) =>
        Backoff.Retry($"read the checkpoint topic '{name}'", () => ReadOnce(sources, stop), clients, stop);

    /// <summary>
    /// Returns once the checkpoints are acknowledged in full, and those before them are on their way out. They go together,
    /// so that many partitions cost no more round trips than one.
    /// </summary>
    public void Write(
        IEnumerable<(CheckpointLedger Ledger, long Offset, byte[] State)> checkpoints, bool offsetsWentBack, CancellationToken abandon)
    {
        var chunkBytes = Math.Min(LargestChunk, clients.Profiles.MaxRequestBytes / 2);
        var writes = checkpoints.Select(each => (each.Ledger, each.State, Write: new CheckpointWrite(each.Offset, Guid.NewGuid())))
            .ToList();
        Send(writes.SelectMany(each => each.Ledger.Chunks(each.Write, each.State, chunkBytes)), abandon);
        Send(writes.SelectMany(each => each.Ledger.Tombstones(each.Write, offsetsWentBack)), abandon);
    }

    private void Send(IEnumerable<ChunkRecord> records, CancellationToken abandon)
    {
        foreach (var record in records)
        {
            writer.Send(new TopicPartition(name, record.Partition), record.Key, record.Value, abandon);
        }

        writer.Flush(abandon);
    }

    private Dictionary<TopicPartition, CheckpointLedger> ReadOnce(IReadOnlyList<TopicPartition> sources, CancellationToken stop)
    {
        var count = writer.PartitionCount(name);
        var owners = sources.ToDictionary(
            source => source, source => new CheckpointOwner(clients.Profiles.Group, source.Topic, source.Partition));
        var ledgers = owners.Values.ToDictionary(owner => owner, owner => new CheckpointLedger(owner, Home(owner, count)));
        int[] homes = [.. ledgers.Values.Select(ledger => ledger.Home).Distinct()];
        ReadToEnd([.. homes], ledgers, stop);

        // Adding partitions to this topic moves the homes.
        if (ledgers.Values.Any(ledger => !ledger.HasCheckpoint))
        {
            ReadToEnd([.. Enumerable.Range(0, count).Except(homes)], ledgers, stop);
        }

        return owners.ToDictionary(source => source.Key, source => ledgers[source.Value]);
    }

    private void ReadToEnd(HashSet<int> partitions, Dictionary<CheckpointOwner, CheckpointLedger> ledgers, CancellationToken stop)
    {
        foreach (var (partition, key, value) in Chunks(name, partitions, clients, stop))
        {
            ledgers.GetValueOrDefault(key.Owner)?.Read(partition, key, value);
        }
    }

    // To each partition's end as the broker reports it: compaction leaves gaps, so the last offset may never arrive.
    private static IEnumerable<(int Partition, ChunkKey Key, byte[]? Value)> Chunks(
        string name, HashSet<int> partitions, KafkaClients clients, CancellationToken stop)
    {
        if (partitions.Count == 0)
        {
            yield break;
        }

        using var reader = clients.Consumer(new ConsumerBuilder<byte[]?, byte[]?>(clients.Profiles.Reader()));
        reader.Assign(partitions.Select(partition => new TopicPartitionOffset(name, partition, Offset.Beginning)));
        var silence = TimeSpan.Zero;
        while (partitions.Count > 0)
        {
            stop.ThrowIfCancellationRequested();
            var record = reader.Consume(Poll);
            silence = record is null ? silence + Poll : TimeSpan.Zero;
            if (silence > LongSilence)
            {
                throw new KafkaException(ErrorCode.Local_TimedOut);
            }

            if (record is { IsPartitionEOF: true })
            {
                partitions.Remove(record.Partition);
            }
            else if (record is not null && partitions.Contains(record.Partition) && ChunkKey.Parse(record.Message.Key) is { } key)
            {
                yield return (record.Partition, key, record.Message.Value);
            }
        }
    }

    private static int Home(CheckpointOwner owner, int partitions) =>
        (int)((XxHash32.HashToUInt32(Encoding.UTF8.GetBytes($"{owner.Group}/{owner.Topic}")) + (long)owner.Partition) % partitions);
}
