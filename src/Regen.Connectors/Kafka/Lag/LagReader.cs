using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Regen.Connectors.Kafka;

/// <summary>Reads the lag of groups without joining them or changing their offsets.</summary>
internal sealed class LagReader : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan BetweenSearches = TimeSpan.FromMinutes(1);

    // A group that has no topic yet is looked for sooner, but a search names every partition of the cluster.
    private static readonly TimeSpan BetweenFirstSearches = TimeSpan.FromSeconds(1);

    private readonly KafkaClients _clients;
    private readonly IAdminClient _admin;
    private readonly TimeProvider _clock;
    private readonly LagTopics _topics;
    private readonly List<Group> _groups;
    private long? _searchedAt;

    public LagReader(KafkaClients clients, IAdminClient admin, LagOptions lag, TimeProvider clock)
    {
        (_clients, _admin, _clock, _topics) = (clients, admin, clock, new LagTopics(clock));
        _groups = [.. lag.Groups.Select(name => new Group(
            name,
            new GroupOffsets(clients, name),
            lag.LagIn == LagUnit.Seconds ? new RecordAges(clients, name, clock) : null,
            new SortedSet<string>(clients.Options.Topics, StringComparer.Ordinal)))];
    }

    /// <summary>Each group's lag now.</summary>
    /// <exception cref="KafkaException">A group may not be seen.</exception>
    public List<GroupLag> Read()
    {
        if (_clients.Options.Topics.Count == 0)
        {
            FindTopics();
        }

        ListPartitions();
        var partitions = _groups.ConvertAll(group => group.Topics.SelectMany(_topics.PartitionsOf).ToList());
        var commits = _groups.Zip(partitions, (group, its) => Commits(group, its) ?? []).ToList();
        var ends = Ends();
        return [.. _groups.Select((group, index) => LagOf(group, partitions[index], commits[index], ends))];
    }

    public void Dispose()
    {
        foreach (var group in _groups)
        {
            group.Offsets.Dispose();
            group.Ages?.Dispose();
        }
    }

    private static List<ListOffsetsResultInfo> EndsIn(Task<ListOffsetsResult> request)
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

    private GroupLag LagOf(
        Group group, List<TopicPartition> partitions, Dictionary<TopicPartition, long?> commits, Dictionary<TopicPartition, long> ends)
    {
        var readings = partitions.ConvertAll(partition => _topics.IsMissing(partition.Topic)
            ? LagReading.Unknown(partition, LagGap.Vanished)
            : LagReading.Of(partition, commits, ends.TryGetValue(partition, out var end) ? end : null));
        var isListed = group.Topics.All(_topics.IsListed) && (_clients.Options.Topics.Count > 0 || group.HasBeenSearched);
        return new GroupLag(
            group.Name, group.Ages?.Of(readings, commits) ?? readings, isListed, isListed && group.Topics.Count > 0 && readings.Count == 0);
    }

    /// <summary>
    /// Adds the topics in which each group has committed. Naming every partition works where listing a group's own does not.
    /// </summary>
    private void FindTopics()
    {
        var pause = _groups.Exists(group => group.Topics.Count == 0 || !group.HasBeenSearched) ? BetweenFirstSearches : BetweenSearches;
        if ((_searchedAt is { } at && _clock.GetElapsedTime(at) < pause)
            || Attempt("list the topics", () => _admin.GetMetadata(Timeout)) is not { } all)
        {
            return;
        }

        var partitions =
            all.Topics.SelectMany(topic => topic.Partitions.Select(each => new TopicPartition(topic.Topic, each.PartitionId))).ToList();
        foreach (var group in _groups)
        {
            if (Commits(group, partitions) is { } commits)
            {
                group.Topics.UnionWith(commits.Where(commit => commit.Value is not null).Select(commit => commit.Key.Topic));
                group.HasBeenSearched = true;
            }
        }

        _searchedAt = _clock.GetTimestamp();
    }

    private void ListPartitions()
    {
        // After one request has timed out, the rest would only make the poll longer.
        var isAnswering = true;
        foreach (var topic in _groups.SelectMany(group => group.Topics).Distinct())
        {
            var found = isAnswering ? Attempt("list the partitions", () => _admin.GetMetadata(topic, Timeout))?.Topics[0] : null;
            isAnswering = found is not null;
            if (_topics.Update(topic, found))
            {
                _clients.Log.Warn($"The topic '{topic}' no longer exists, so its lag leaves the total.");
            }
        }
    }

    private Dictionary<TopicPartition, long?>? Commits(Group group, List<TopicPartition> partitions) =>
        Attempt("read the group's offsets", () => group.Offsets.Read(partitions));

    private Dictionary<TopicPartition, long> Ends()
    {
        // A request to each leader, all at once, so that one that is down costs only its own partitions.
        var requests = _topics.Leaders.GroupBy(each => each.Value)
            .Select(led => _admin.ListOffsetsAsync(
                led.Select(each => new TopicPartitionOffsetSpec { TopicPartition = each.Key, OffsetSpec = OffsetSpec.Latest() }),
                new ListOffsetsOptions { RequestTimeout = Timeout }))
            .ToList();
        return requests.SelectMany(request => Attempt("read the end offsets", () => EndsIn(request)) ?? [])
            .Select(info => info.TopicPartitionOffsetError)
            .Where(answer => !answer.Error.IsError && answer.Offset.Value >= 0)
            .ToDictionary(answer => answer.TopicPartition, answer => answer.Offset.Value);
    }

    private T? Attempt<T>(string what, Func<T> request)
        where T : class
    {
        try
        {
            return request();
        }
        catch (KafkaException e) when (e.Error.Code != ErrorCode.GroupAuthorizationFailed)
        {
            _clients.Log.WarnSometimes(what, () => $"Cannot {what} ({_clients.Describe(e.Error)}). Trying again at the next poll.");
            return null;
        }
    }

    private sealed record Group(string Name, GroupOffsets Offsets, RecordAges? Ages, SortedSet<string> Topics)
    {
        public bool HasBeenSearched { get; set; }
    }
}
