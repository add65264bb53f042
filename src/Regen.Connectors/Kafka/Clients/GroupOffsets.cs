using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Reads a group's commits without joining the group or changing them.</summary>
internal sealed class GroupOffsets(KafkaClients clients, string group) : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);

    // It never subscribes. The admin call for a group's offsets would do, but it aborts the process after an outage:
    // https://github.com/confluentinc/librdkafka/issues/4605
    private readonly IConsumer<Ignore, Ignore> _reader =
        clients.Consumer(new ConsumerBuilder<Ignore, Ignore>(clients.Profiles.Reader(group)));

    /// <summary>Each partition's commit, or null if it has none. A partition for which the brokers gave an error is left out.</summary>
    /// <exception cref="KafkaException">The brokers did not answer; or, fatally, the group may not be seen.</exception>
    public Dictionary<TopicPartition, long?> Read(List<TopicPartition> partitions)
    {
        try
        {
            // The client's reports of trouble queue up until it is polled. With nothing assigned, it fetches nothing.
            _reader.Consume(TimeSpan.Zero);
            return partitions.Count == 0 ? [] : Known(_reader.Committed(partitions, Timeout));
        }
        catch (TopicPartitionOffsetException partly) when (!partly.Results.Exists(each => IsDenial(each.Error)))
        {
            return Known(partly.Results.Where(each => !each.Error.IsError).Select(each => each.TopicPartitionOffset));
        }
        catch (KafkaException e) when (e is TopicPartitionOffsetException || IsDenial(e.Error))
        {
            throw KafkaClients.Failure(
                ErrorCode.GroupAuthorizationFailed, $"This account may not see the group '{group}'. It needs Describe on the group.");
        }
    }

    public void Dispose() => _reader.Dispose();

    private static bool IsDenial(Error error) => error.Code == ErrorCode.GroupAuthorizationFailed;

    private static Dictionary<TopicPartition, long?> Known(IEnumerable<TopicPartitionOffset> commits) =>
        commits.ToDictionary(commit => commit.TopicPartition, commit => commit.Offset.Value < 0 ? (long?)null : commit.Offset.Value);
}
