using System.Globalization;

namespace Regen.Connectors.Kafka;

/// <summary>The settings of each kind of client: our defaults, then the user's, then those that the guarantees rest on.</summary>
internal sealed class ClientProfiles
{
    private static readonly string[] Reserved =
    [
        "enable.auto.commit", "enable.auto.offset.store", "enable.partition.eof", "acks", "request.required.acks",
        "transactional.id", "delivery.report.only.error",
    ];

    // Of Java's clients and serializers, whose files are often shared. They have no bearing on regen.
    private static readonly string[] Foreign =
    [
        "key.serializer", "value.serializer", "key.deserializer", "value.deserializer", "max.poll.records", "specific.avro.reader",
        "auto.register.schemas", "use.latest.version",
    ];

    private static readonly string[] OfMembership =
    [
        "group.instance.id", "group.protocol", "group.remote.assignor", "partition.assignment.strategy", "session.timeout.ms",
        "heartbeat.interval.ms", "max.poll.interval.ms",
    ];

    private readonly Dictionary<string, string> _user = [];
    private readonly bool _merges;

    public ClientProfiles(KafkaOptions options)
    {
        Registry = new RegistrySettings(options.ClientSettings);
        foreach (var (name, value) in options.ClientSettings.Where(setting => !RegistrySettings.Owns(setting.Key)))
        {
            _user[name] = value;
        }

        Array.ForEach(Foreign, name => _user.Remove(name));
        if (options.TokenCallback is not null)
        {
            _user.TryAdd("security.protocol", "SASL_SSL");
            _user.TryAdd(_user.ContainsKey("sasl.mechanisms") ? "sasl.mechanisms" : "sasl.mechanism", "OAUTHBEARER");
        }

        // A properties file that is shared with other programs often holds these.
        _user.Remove("metadata.broker.list");
        _user["bootstrap.servers"] = options.Brokers;
        _user.TryAdd("client.id", "regen");

        // A broker that is starting up may list no brokers at all. Without this, the client would forget them for good.
        _user.TryAdd("metadata.recovery.strategy", "rebootstrap");
        _user.Remove("group.id", out var group);
        _user.Remove("auto.offset.reset", out var reset);
        Ignored = [.. _user.Keys.Where(name => Reserved.Contains(name) || name.StartsWith("dotnet.", StringComparison.Ordinal))];
        Array.ForEach(Ignored, name => _user.Remove(name));
        _merges = options.MergePartitions;
        if (_merges)
        {
            // Only under the classic protocol, with an assignor that revokes everything at once, may a member read more than its share.
            _user.Remove("group.protocol");
            _user.Remove("group.remote.assignor");
            _user["partition.assignment.strategy"] = "range";
        }

        var named = options.Group ?? group ?? (options.CheckpointTopic is { } topic ? $"regen-{topic}" : null);
        Commits = named is not null;
        Group = named ?? $"regen-{Guid.NewGuid():N}";
        InheritedGroup = (options.Group ?? group) is null ? options.InheritedGroup : null;
        FromBeginning = options.FromBeginning || reset?.ToLowerInvariant() is "earliest" or "smallest" or "beginning";
    }

    /// <summary>The user's settings that are not passed on.</summary>
    public string[] Ignored { get; }

    public RegistrySettings Registry { get; }

    public string Group { get; private set; }

    /// <summary>A group that is not joined, but whose commits say where to start.</summary>
    public string? InheritedGroup { get; private set; }

    /// <summary>Whether the group outlasts this run, so that its offsets are worth committing.</summary>
    public bool Commits { get; private set; }

    public bool FromBeginning { get; }

    public bool IsVerbose => _user.ContainsKey("debug");

    public bool SignsInWithTokens =>
        (_user.GetValueOrDefault("sasl.mechanisms") ?? _user.GetValueOrDefault("sasl.mechanism")) == "OAUTHBEARER"
        && _user.GetValueOrDefault("security.protocol", "").StartsWith("sasl", StringComparison.OrdinalIgnoreCase);

    public int MaxRequestBytes => Number("message.max.bytes") ?? 1_000_000;

    public TimeSpan MaxPollInterval => TimeSpan.FromMilliseconds(Number("max.poll.interval.ms") ?? 300_000);

    /// <summary>Whether the brokers, not the members, run the group (KIP-848).</summary>
    public bool UsesNewerProtocol => "consumer".Equals(_user.GetValueOrDefault("group.protocol"), StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// How long the group waits for a silent member. The client's own 45 s is long for a monitor to be blind, and a needless
    /// eviction costs only a short replay. The newer protocol leaves it to the broker, whose default is those 45 s.
    /// </summary>
    public TimeSpan SessionTimeout => TimeSpan.FromMilliseconds(
        UsesNewerProtocol ? 45_000 : Number("session.timeout.ms") ?? Math.Min(10_000, MaxPollInterval.TotalMilliseconds));

    public void JoinInheritedGroup() => (Group, Commits, InheritedGroup) = (InheritedGroup!, true, null);

    /// <summary>Looks at topics without bringing them into being.</summary>
    public Dictionary<string, string> Admin() => new(OfNoMember()) { ["allow.auto.create.topics"] = "false" };

    public Dictionary<string, string> Producer()
    {
        var settings = new Dictionary<string, string>(OfNoMember())
        {
            ["acks"] = "all",
            ["dotnet.producer.delivery.report.fields"] = "none",
        };
        settings.TryAdd("enable.idempotence", "true");

        // Sends a key to the partition that a Java producer would choose.
        settings.TryAdd("partitioner", "murmur2_random");

        // With no time limit the client keeps its messages, in order, through an outage of any length.
        if (!settings.ContainsKey("delivery.timeout.ms"))
        {
            settings.TryAdd("message.timeout.ms", "0");
        }

        return settings;
    }

    /// <summary>A member of the group.</summary>
    /// <param name="fields">What to copy out of each record besides its key and value.</param>
    /// <param name="partitionCount">How many partitions the input has.</param>
    public Dictionary<string, string> Member(IEnumerable<string> fields, int partitionCount = 1)
    {
        var settings = Consumer();
        if (_merges)
        {
            // A merge holds a whole round of fetches before it can go on, so a round is kept to about 16 MiB.
            settings.TryAdd(
                "max.partition.fetch.bytes",
                Math.Clamp((16 << 20) / partitionCount, 1 << 16, 1 << 20).ToString(CultureInfo.InvariantCulture));
        }

        foreach (var name in OfMembership.Where(_user.ContainsKey))
        {
            settings[name] = _user[name];
        }

        // The client's own five minutes is long to be blind to an added partition.
        settings.TryAdd("topic.metadata.refresh.interval.ms", "30000");

        // The client commits in the background, but only the offsets that we store once their checkpoint is safe.
        settings["enable.auto.commit"] = Commits ? "true" : "false";
        settings["dotnet.consumer.consume.result.fields"] = string.Join(',', fields);
        settings.TryAdd("auto.commit.interval.ms", "1000");

        // The newer protocol leaves both of these to the broker.
        if (!UsesNewerProtocol)
        {
            // Partitions that stay with a member are read on through a rebalance.
            settings.TryAdd("partition.assignment.strategy", "cooperative-sticky");
            settings.TryAdd("session.timeout.ms", SessionTimeout.TotalMilliseconds.ToString(CultureInfo.InvariantCulture));
        }

        return settings;
    }

    /// <summary>Reads named partitions or the group's offsets, and neither joins the group nor commits.</summary>
    /// <param name="group">Whose offsets to read, if not those of the run's own group.</param>
    public Dictionary<string, string> Reader(string? group = null)
    {
        var settings = Consumer();
        settings["group.id"] = group ?? Group;
        settings["enable.auto.commit"] = "false";

        // Otherwise a request for offsets waits for the group's open transactions. Checkpoints are written in none.
        settings["isolation.level"] = "read_uncommitted";

        // The end of a partition is known only when a fetch comes back empty.
        settings["fetch.wait.max.ms"] = "20";
        return settings;
    }

    /// <summary>Reads single records from many partitions.</summary>
    public Dictionary<string, string> Sampler(string group) => new(Reader(group))
    {
        // No consumer waits for a record that was aborted, or whose transaction is still open.
        ["isolation.level"] = _user.GetValueOrDefault("isolation.level", "read_committed"),
        ["max.partition.fetch.bytes"] = "16384",
        ["queued.min.messages"] = "1000",
    };

    // The client checks these against one another even if it never joins a group.
    private IEnumerable<KeyValuePair<string, string>> OfNoMember() => _user.Where(setting => !OfMembership.Contains(setting.Key));

    private Dictionary<string, string> Consumer()
    {
        var settings = new Dictionary<string, string>(Admin())
        {
            ["group.id"] = Group,
            ["enable.auto.offset.store"] = "false",
            ["enable.partition.eof"] = "true",

            // Start offsets are always given, so this applies only to one that is out of range. The jump is noticed
            // and reported. With "error" the client would stop the partition, and then refuse to seek in it.
            ["auto.offset.reset"] = "earliest",
        };

        // The default leaves the consumer idle for most of a second each time that its queue has filled.
        settings.TryAdd("fetch.queue.backoff.ms", "10");
        return settings;
    }

    private int? Number(string name) =>
        int.TryParse(_user.GetValueOrDefault(name), CultureInfo.InvariantCulture, out var number) ? number : null;
}
