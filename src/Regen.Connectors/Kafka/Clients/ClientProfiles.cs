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

    private readonly Dictionary<string, string> _user = [];

    public ClientProfiles(KafkaOptions options)
    {
        foreach (var (name, value) in options.ClientSettings)
        {
            _user[name] = value;
        }

        // A properties file that is shared with other programs often holds these.
        _user.Remove("metadata.broker.list");
        _user["bootstrap.servers"] = options.Brokers;
        _user.TryAdd("client.id", "regen");

        // Going back to the bootstrap list after each failure restarts the back-off: some twenty connections a second in an outage.
        _user.TryAdd("metadata.recovery.strategy", "none");
        _user.Remove("group.id", out var group);
        _user.Remove("auto.offset.reset", out var reset);
        Ignored = [.. _user.Keys.Where(name => Reserved.Contains(name) || name.StartsWith("dotnet.", StringComparison.Ordinal))];
        Array.ForEach(Ignored, name => _user.Remove(name));

        var named = options.Group ?? group ?? (options.CheckpointTopic is { } topic ? $"regen-{topic}" : null);
        Commits = named is not null;
        Group = named ?? $"regen-{Guid.NewGuid():N}";
        FromBeginning = options.FromBeginning || reset is "earliest" or "smallest" or "beginning";
    }

    /// <summary>The user's settings that are not passed on.</summary>
    public string[] Ignored { get; }

    public string Group { get; }

    /// <summary>Whether the group outlasts this run, so that its offsets are worth committing.</summary>
    public bool Commits { get; }

    public bool FromBeginning { get; }

    public bool IsVerbose => _user.ContainsKey("debug");

    public int MaxRequestBytes => Number("message.max.bytes") ?? 1_000_000;

    public TimeSpan MaxPollInterval => TimeSpan.FromMilliseconds(Number("max.poll.interval.ms") ?? 300_000);

    /// <summary>Looks at topics without bringing them into being.</summary>
    public Dictionary<string, string> Admin() => new(_user) { ["allow.auto.create.topics"] = "false" };

    public Dictionary<string, string> Producer()
    {
        var settings = new Dictionary<string, string>(_user)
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
    public Dictionary<string, string> Member(IEnumerable<string> fields)
    {
        var settings = Consumer();

        // The client commits in the background, but only the offsets that we store once their checkpoint is safe.
        settings["enable.auto.commit"] = Commits ? "true" : "false";
        settings["dotnet.consumer.consume.result.fields"] = string.Join(',', fields);
        settings.TryAdd("auto.commit.interval.ms", "1000");

        // The newer protocol leaves both of these to the broker.
        if (settings.GetValueOrDefault("group.protocol") != "consumer")
        {
            // Partitions that stay with a member are read on through a rebalance.
            settings.TryAdd("partition.assignment.strategy", "cooperative-sticky");

            // The client's own 45 s is long for a monitor to be blind, and a needless eviction costs only a short replay.
            settings.TryAdd("session.timeout.ms", "10000");
        }

        return settings;
    }

    /// <summary>Reads named partitions or the group's offsets, and neither joins the group nor commits.</summary>
    public Dictionary<string, string> Reader()
    {
        var settings = Consumer();
        settings["enable.auto.commit"] = "false";
        settings.Remove("group.instance.id");

        // Otherwise a request for offsets waits for the group's open transactions. Checkpoints are written in none.
        settings["isolation.level"] = "read_uncommitted";

        // The end of a partition is known only when a fetch comes back empty.
        settings["fetch.wait.max.ms"] = "20";
        return settings;
    }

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
