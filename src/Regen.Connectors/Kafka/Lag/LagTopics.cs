using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>The partitions of the topics whose lag is read, and their leaders, as of the latest poll.</summary>
internal sealed class LagTopics(TimeProvider clock)
{
    // A broker that has just started knows of no topic, and its word alone must not empty a total.
    private static readonly TimeSpan UntilBelievedDeleted = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, List<TopicPartition>> _partitions = [];
    private readonly Dictionary<string, long> _missingSince = [];

    /// <summary>The leader of each partition that has one now.</summary>
    public Dictionary<TopicPartition, int> Leaders { get; } = [];

    /// <summary>Whether the topic's partitions have ever been listed, or it is known to have none.</summary>
    public bool IsListed(string topic) => _partitions.ContainsKey(topic);

    public bool IsMissing(string topic) => _missingSince.ContainsKey(topic);

    /// <summary>Those last listed, so that their absence shows in an outage; none once the topic is deleted.</summary>
    public List<TopicPartition> PartitionsOf(string topic) => _partitions.GetValueOrDefault(topic) ?? [];

    /// <summary>
    /// Takes what the brokers say of a topic, or null if they did not answer. Returns true when it is first taken for deleted.
    /// </summary>
    public bool Update(string topic, TopicMetadata? found)
    {
        PartitionsOf(topic).ForEach(partition => Leaders.Remove(partition));
        if (found?.Error.Code == ErrorCode.UnknownTopicOrPart)
        {
            _missingSince.TryAdd(topic, clock.GetTimestamp());
            if (clock.GetElapsedTime(_missingSince[topic]) < UntilBelievedDeleted || _partitions.GetValueOrDefault(topic) is [])
            {
                return false;
            }

            _partitions[topic] = [];
            return true;
        }

        if (found is not { Partitions.Count: > 0 })
        {
            return false;
        }

        _missingSince.Remove(topic);
        _partitions[topic] = [.. found.Partitions.Select(partition => new TopicPartition(topic, partition.PartitionId)).Order()];
        foreach (var partition in found.Partitions.Where(partition => partition.Leader >= 0))
        {
            Leaders[new TopicPartition(topic, partition.PartitionId)] = partition.Leader;
        }

        return false;
    }
}
