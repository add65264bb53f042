using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Says where to start a partition that has no checkpoint.</summary>
/// <remarks>
/// One that was added to a topic already being read starts at its beginning, or its first records would be lost. That is judged
/// from a look taken before joining: a later one could mistake the first commits of a member that started alongside for history.
/// </remarks>
internal sealed class StartingPoints
{
    private readonly KafkaClients _clients;
    private readonly HashSet<TopicPartition> _existed;
    private readonly Dictionary<TopicPartition, long> _inherited;
    private readonly HashSet<string> _topicsRead;

    public StartingPoints(KafkaClients clients, IAdminClient admin, CancellationToken stop)
    {
        _clients = clients;
        var profiles = clients.Profiles;
        _existed = [.. clients.Options.Topics.SelectMany(topic => PartitionsOf(topic, admin, stop))];
        _inherited = profiles.InheritedGroup is { } inherited ? CommitsOf(inherited, stop) : [];
        var own = profiles.Commits && !profiles.FromBeginning ? CommitsOf(profiles.Group, stop) : [];
        _topicsRead = [.. own.Keys.Concat(_inherited.Keys).Select(partition => partition.Topic)];
    }

    /// <summary>How many partitions the input had at the start.</summary>
    public int PartitionsAtStart => _existed.Count;

    /// <summary>How many partitions a topic has now.</summary>
    public int CountPartitions(string topic, CancellationToken stop)
    {
        using var admin = _clients.Admin();
        return PartitionsOf(topic, admin, stop).Count;
    }

    /// <param name="source">The partition.</param>
    /// <param name="member">Asks the brokers.</param>
    /// <param name="siblingHasState">Whether another partition of its topic has a checkpoint, which outlasts a group's commits.</param>
    public (long Offset, string Origin) Find(TopicPartition source, GroupMember member, bool siblingHasState)
    {
        if (member.Committed(source) is { } committed)
        {
            return (committed, "the group's last commit");
        }

        if (_inherited.TryGetValue(source, out var inherited))
        {
            return (inherited, $"the last commit of '{_clients.Profiles.InheritedGroup}'");
        }

        var ends = member.QueryEnds(source);
        var isAdded = siblingHasState || !_existed.Contains(source) || _topicsRead.Contains(source.Topic);
        return _clients.Profiles.FromBeginning || isAdded ? (ends.Low, "its beginning") : (ends.High, "its end");
    }

    private List<TopicPartition> PartitionsOf(string topic, IAdminClient admin, CancellationToken stop) => Backoff.Retry(
        $"list the partitions of '{topic}'",
        () => admin.GetMetadata(topic, KafkaClients.RequestTimeout).Topics[0] is var found && found.Partitions.Count > 0
            ? found.Partitions.ConvertAll(partition => new TopicPartition(topic, partition.PartitionId))
            : throw new KafkaException(found.Error),
        _clients,
        stop);

    private Dictionary<TopicPartition, long> CommitsOf(string group, CancellationToken stop)
    {
        using var offsets = new GroupOffsets(_clients, group);
        try
        {
            return Backoff.Retry($"read the commits of '{group}'", () => offsets.Read([.. _existed]), _clients, stop)
                .Where(commit => commit.Value is not null).ToDictionary(commit => commit.Key, commit => commit.Value!.Value);
        }
        catch (KafkaException e) when (e.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            // If it is the run's own group, joining fails next and says what is needed.
            return [];
        }
    }
}
