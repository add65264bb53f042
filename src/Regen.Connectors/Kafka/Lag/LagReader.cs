using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Regen.Connectors.Kafka;

/// <summary>Reads a group's lag without joining the group or changing its offsets.</summary>
internal sealed class LagReader(KafkaClients clients, IAdminClient admin) : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);

    // It never subscribes. The admin call for a group's offsets would do, but it aborts the process after an outage:
    // https://github.com/confluentinc/librdkafka/issues/4605
    private readonly IConsumer<Ignore, Ignore> _offsets = clients.Consumer(new ConsumerBuilder<Ignore, Ignore>(clients.Profiles.Reader()));

    // A partition that has once been seen stays here, so that its absence shows.
    private readonly SortedSet<TopicPartition> _partitions = [];
    private readonly SortedSet<string> _topics = new(clients.Options.Topics, StringComparer.Ordinal);

    public bool HasTopics => _topics.Count > 0;

    /// <summary>The lag, given an end offset and then a commit that was read a moment later. Null if either is unknown.</summary>
    public static long? Lag(long? end, long? committed) => end - committed is { } lag ? Math.Max(0, lag) : null;

    /// <summary>Adds the topics in which the group has committed. Naming every partition works where listing a group's own does not.</summary>
    public void FindTopics()
    {
        var all = Attempt("list the topics", () => admin.GetMetadata(Timeout))?.Topics
            .SelectMany(topic => topic.Partitions.Select(partition => new TopicPartition(topic.Topic, partition.PartitionId)));
        _topics.UnionWith(Commits([.. all ?? []]).Keys.Select(partition => partition.Topic));
    }

    /// <summary>Each partition's lag now, in order, or null where it is unknown.</summary>
    public List<(TopicPartition Partition, long? Lag)> Read()
    {
        var ends = Ends();
        var commits = Commits([.. _partitions]);
        return [.. _partitions.Select(partition => (partition, Lag(Find(ends, partition), Find(commits, partition))))];

        static long? Find(Dictionary<TopicPartition, long> offsets, TopicPartition partition) => offsets.TryGetValue(partition, out var offset) ? offset : null;
    }

    public void Dispose() => _offsets.Dispose();

    private static Dictionary<TopicPartition, long> Known(IEnumerable<TopicPartitionOffsetError> answers) =>
        answers.Where(answer => !answer.Error.IsError && answer.Offset.Value >= 0).ToDictionary(answer => answer.TopicPartition, answer => answer.Offset.Value);

    private Dictionary<TopicPartition, long> Ends()
    {
        var leaders = _topics
            .SelectMany(topic => Attempt("list the partitions", () => admin.GetMetadata(topic, Timeout))?.Topics[0].Partitions
                .Select(partition => (Partition: new TopicPartition(topic, partition.PartitionId), partition.Leader)) ?? [])
            .ToList();
        _partitions.UnionWith(leaders.Select(each => each.Partition));

        // A request to each leader, all at once, so that one that is down costs only its own partitions.
        var requests = leaders.Where(each => each.Leader >= 0).GroupBy(each => each.Leader)
            .Select(led => admin.ListOffsetsAsync(
                led.Select(each => new TopicPartitionOffsetSpec { TopicPartition = each.Partition, OffsetSpec = OffsetSpec.Latest() }),
                new ListOffsetsOptions { RequestTimeout = Timeout }))
            .ToList();
        return Known(requests.SelectMany(request => Attempt("read the end offsets", () => EndsIn(request)) ?? []).Select(info => info.TopicPartitionOffsetError));

        static List<ListOffsetsResultInfo> EndsIn(Task<ListOffsetsResult> request)
        {
            try
            {
                return request.GetAwaiter().GetResult().ResultInfos;
            }
            catch (ListOffsetsException partly)
            {
                return partly.Result.ResultInfos;
            }
        }
    }

    private Dictionary<TopicPartition, long> Commits(List<TopicPartition> partitions)
    {
        return partitions.Count == 0 ? [] : Known(Attempt("read the group's offsets", Request) ?? []);

        IEnumerable<TopicPartitionOffsetError> Request()
        {
            try
            {
                // The client's reports of trouble queue up until it is polled. With nothing assigned, it fetches nothing.
                _offsets.Consume(TimeSpan.Zero);
                return _offsets.Committed(partitions, Timeout).Select(offset => new TopicPartitionOffsetError(offset, ErrorCode.NoError));
            }
            catch (TopicPartitionOffsetException partly)
            {
                return partly.Results;
            }
        }
    }

    private T? Attempt<T>(string what, Func<T> request)
        where T : class
    {
        try
        {
            return request();
        }
        catch (KafkaException e) when (e.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            throw KafkaClients.Failure(e.Error.Code, $"This account may not see the group '{clients.Profiles.Group}'. It needs Describe on the group.");
        }
        catch (KafkaException e)
        {
            clients.Log.WarnSometimes(what, () => $"Cannot {what} ({clients.Describe(e.Error)}). Trying again at the next poll.");
            return null;
        }
    }
}
