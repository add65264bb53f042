using System.Text.RegularExpressions;

namespace Regen.Connectors.Kafka;

/// <summary>Where to read on Kafka, and where to keep results and state.</summary>
public sealed partial record KafkaOptions
{
    /// <summary>The brokers to start from, as <c>host:port</c>, separated by commas.</summary>
    public required string Brokers { get; init; }

    /// <summary>The topics to read. They must exist.</summary>
    public required IReadOnlyList<string> Topics { get; init => field = ValueList.Of(value); }

    /// <summary>
    /// The consumer group, whose members share the partitions. By default it is named after <see cref="CheckpointTopic"/>;
    /// without that, the run has a group of its own and commits no offsets.
    /// </summary>
    public string? Group { get; init; }

    /// <summary>A topic that gets each result as JSON, keyed by series.</summary>
    public string? OutputTopic { get; init; }

    /// <summary>A compacted topic for the state. Without one, a partition's series start afresh whenever it changes hands.</summary>
    public string? CheckpointTopic { get; init; }

    /// <summary>How often to write checkpoints and commit offsets while data flows; ten seconds by default.</summary>
    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Whether a partition with no checkpoint and no committed offset is read from its beginning, not its end.</summary>
    public bool FromBeginning { get; init; }

    /// <summary>Whether to finish once every assigned partition has been read to its end.</summary>
    public bool StopAtEnd { get; init; }

    /// <summary>
    /// Whether a series takes its records from all partitions of its topic, in order of time. One member of the group then
    /// reads the whole topic, and the others stand by.
    /// </summary>
    public bool MergePartitions { get; init; }

    /// <summary>How long a merge waits for an earlier record in a partition that is silent; two seconds by default.</summary>
    public TimeSpan MergeWait { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>Whether to ignore message keys, as when they name orders or users.</summary>
    public bool NoKey { get; init; }

    /// <summary>Whether an unreadable record ends the run. By default it is counted, reported and skipped.</summary>
    public bool Strict { get; init; }

    /// <summary>The most bytes in a record's key and value together; 1 MiB by default. A larger record is unreadable.</summary>
    public int MaxMessageBytes { get; init; } = 1 << 20;

    /// <summary>The most bytes in the name of a series; 1,024 by default. A record with a longer one is unreadable.</summary>
    public int MaxKeyBytes { get; init; } = 1024;

    /// <summary>librdkafka settings, such as <c>security.protocol</c>. A <see cref="Confluent.Kafka.ClientConfig"/> will do.</summary>
    public IEnumerable<KeyValuePair<string, string>> ClientSettings { get; init => field = ValueList.Of(value); } =
        ValueList.Of<KeyValuePair<string, string>>([]);

    /// <summary>
    /// Supplies OAuth tokens, as Amazon MSK needs. It is called at the start and before each token expires, from any thread.
    /// With it, <c>sasl.mechanism</c> is <c>OAUTHBEARER</c> and <c>security.protocol</c> is <c>SASL_SSL</c> by default.
    /// </summary>
    public Func<OAuthToken>? TokenCallback { get; init; }

    /// <summary>A <c>group.id</c> from a file or the environment, which may be an application's: see <see cref="GroupChoice"/>.</summary>
    internal string? InheritedGroup { get; init; }

    /// <summary>What is wrong with these options.</summary>
    /// <param name="needsTopics">False for consumer lag, which can find the topics by itself.</param>
    internal IEnumerable<(string Option, string Problem)> Problems(bool needsTopics = true)
    {
        if (string.IsNullOrWhiteSpace(Brokers))
        {
            yield return (nameof(Brokers), "must name at least one broker, as host:port");
        }
        else if (Brokers.Contains('@', StringComparison.Ordinal))
        {
            yield return (nameof(Brokers), "must not hold a user name or password: those are the client settings sasl.username and "
                + "sasl.password");
        }

        if (Topics is null || (needsTopics && Topics.Count == 0))
        {
            yield return (nameof(Topics), "must name at least one topic");
        }

        foreach (var problem in TopicProblems())
        {
            yield return problem;
        }

        if (Group is not null && string.IsNullOrWhiteSpace(Group))
        {
            yield return (nameof(Group), "must not be empty");
        }

        if (CheckpointEvery <= TimeSpan.Zero)
        {
            yield return (nameof(CheckpointEvery), "must be longer than zero");
        }

        if (MergeWait < TimeSpan.Zero || MergeWait > TimeSpan.FromMinutes(10))
        {
            yield return (nameof(MergeWait), "must be from 0 to 10 minutes");
        }

        if (MaxMessageBytes < 1)
        {
            yield return (nameof(MaxMessageBytes), $"must be at least 1, not {MaxMessageBytes}");
        }

        if (MaxKeyBytes is < 1 or > 1 << 20)
        {
            yield return (nameof(MaxKeyBytes), $"must be from 1 to 1,048,576, not {MaxKeyBytes}");
        }

        if (ClientSettings is null || ClientSettings.Any(setting => setting.Key is null || setting.Value is null))
        {
            yield return (nameof(ClientSettings), "must not be or hold null");
        }
    }

    internal static void Refuse(IEnumerable<(string Option, string Problem)> found)
    {
        string[] problems = [.. found.Select(p => $"{p.Option} {p.Problem}")];
        if (problems.Length > 0)
        {
            throw new ArgumentException($"Invalid options: {string.Join("; ", problems)}.");
        }
    }

    private IEnumerable<(string Option, string Problem)> TopicProblems()
    {
        var named = (Topics ?? []).Distinct().Select(topic => (Option: nameof(Topics), Topic: (string?)(topic ?? "")))
            .Append((nameof(OutputTopic), OutputTopic))
            .Append((nameof(CheckpointTopic), CheckpointTopic));
        var used = new HashSet<string>();
        foreach (var (option, topic) in named)
        {
            if (topic is not null && !TopicName().IsMatch(topic))
            {
                yield return (option, $"must be 1 to 249 letters, digits, dots, dashes and underscores, not '{topic}'");
            }
            else if (topic is not null && !used.Add(topic))
            {
                yield return (option, $"must be a topic of its own, but '{topic}' has another use here");
            }
        }
    }

    [GeneratedRegex(@"\A[a-zA-Z0-9._-]{1,249}\z")]
    private static partial Regex TopicName();
}
