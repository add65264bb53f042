using System.Text;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Regen.Mock;

[assembly: Xunit.v3.Parallelization(Mode = Xunit.Sdk.ParallelMode.All, MaxThreads = 16)]

namespace Regen.Kafka.Tests;

/// <summary>
/// The brokers of one test: a mock cluster of its own, the shared <see cref="ApacheBroker"/>, or those that REGEN_TEST_KAFKA names.
/// Topics and groups get names that no other test or run has.
/// </summary>
internal sealed class TestCluster : IDisposable
{
    private static readonly string RealBrokers = Environment.GetEnvironmentVariable("REGEN_TEST_KAFKA") is { Length: > 0 } brokers
        ? brokers
        : null;

    private readonly string _prefix = $"regen-test-{Guid.NewGuid():N}"[..20];
    private readonly Dictionary<string, IConsumer<byte[], byte[]>> _offsetReaders = [];
    private readonly ApacheBroker _apache;
    private readonly MockCluster _mock;
    private readonly IProducer<byte[], byte[]> _producer;
    private readonly IAdminClient _admin;

    public TestCluster(int brokers = 1)
        : this(null, false, brokers)
    {
    }

    /// <summary>Must be disposed on the same thread.</summary>
    public TestCluster(ApacheBroker apache, bool alone = false)
        : this(apache, alone, 1)
    {
    }

    private TestCluster(ApacheBroker apache, bool alone, int brokers)
    {
        _apache = apache;
        apache?.Enter(alone);
        _mock = RealBrokers is null && apache is null ? new MockCluster(brokers) : null;
        Brokers = apache?.Address ?? RealBrokers ?? _mock.Brokers;
        var producing = new ProducerConfig(Settings)
        {
            EnableIdempotence = apache is null,
            MessageMaxBytes = 2_000_000,
            MaxInFlight = apache is null ? 5 : 1,
        };
        _producer = new ProducerBuilder<byte[], byte[]>(producing).SetLogHandler((_, _) => { }).Build();
        _admin = new DependentAdminClientBuilder(_producer.Handle).Build();
    }

    public string Brokers { get; }

    /// <summary>Control over the brokers. Skips the test if they are real.</summary>
    public MockCluster Faults
    {
        get
        {
            Assert.SkipWhen(_mock is null, "This test injects faults, which needs the mock cluster. Unset REGEN_TEST_KAFKA to run it.");
            return _mock;
        }
    }

    // Child processes inherit the mock's connections, so one that it drops may go silent instead of closing.
    private ClientConfig Settings =>
        new(Needed) { BootstrapServers = Brokers, ReconnectBackoffMaxMs = 500, SocketTimeoutMs = _mock is null ? 60_000 : 3000 };

    private Dictionary<string, string> Needed =>
        _apache is null
            ? []
            : new(ApacheBroker.ClientSettings) { ["topic.metadata.refresh.interval.ms"] = "2000", ["heartbeat.interval.ms"] = "500" };

    /// <summary>The tool's flags for these brokers.</summary>
    public string[] Flags => ["--kafka", Brokers, .. Needed.SelectMany(setting => new[] { "-X", $"{setting.Key}={setting.Value}" })];

    public KafkaOptions Options(params string[] topics) => new() { Brokers = Brokers, Topics = topics, ClientSettings = Needed };

    public string Name(string purpose) => $"{_prefix}-{purpose}";

    public string CreateTopic(string purpose, int partitions = 1, bool compacted = false)
    {
        var topic = Name(purpose);
        if (_mock is not null)
        {
            _mock.CreateTopic(topic, partitions);
            return topic;
        }

        if (_apache is not null)
        {
            _apache.CreateTopic(topic, partitions, compacted);
            return AwaitLeaders(topic, partitions);
        }

        var configs = new Dictionary<string, string> { ["cleanup.policy"] = compacted ? "compact" : "delete" };
        _admin.CreateTopicsAsync(
            [new TopicSpecification { Name = topic, NumPartitions = partitions, ReplicationFactor = -1, Configs = configs }])
            .GetAwaiter().GetResult();
        return AwaitLeaders(topic, partitions);
    }

    public void SetPartitions(string topic, int partitions)
    {
        _apache.SetPartitions(topic, partitions);
        AwaitLeaders(topic, partitions);
    }

    /// <summary>Finds out by writing an empty record.</summary>
    public bool MayWrite(string topic)
    {
        try
        {
            _producer.ProduceAsync(topic, new Message<byte[], byte[]> { Value = [] }).GetAwaiter().GetResult();
            return true;
        }
        catch (KafkaException e) when (e.Error.Code == ErrorCode.TopicAuthorizationFailed)
        {
            return false;
        }
    }

    /// <summary>Sends records, and waits until the brokers have them all.</summary>
    public void Send(string topic, IEnumerable<TestRecord> records)
    {
        var failures = new List<Error>();
        foreach (var record in records)
        {
            var message = new Message<byte[], byte[]>
            {
                Key = record.Key,
                Value = record.Value,
                Timestamp = record.Time is { } time ? new Timestamp(time) : Timestamp.Default,
            };
            _producer.Produce(
                new TopicPartition(topic, record.Partition),
                message,
                report => failures.AddRange(report.Error.IsError ? [report.Error] : []));
        }

        Assert.Equal(0, _producer.Flush(Wait.Patience));
        Assert.Empty(failures);
    }

    /// <summary>Sends texts to the first partition, under one key. A null is a tombstone.</summary>
    public void Send(string topic, string key, params string[] values) =>
        Send(topic, values.Select(value => new TestRecord(0, key, value)));

    /// <summary>All that a topic holds now.</summary>
    public List<TestRecord> Read(string topic)
    {
        var partitions =
            _admin.GetMetadata(topic, Wait.Patience).Topics[0].Partitions.Select(partition => partition.PartitionId).ToHashSet();
        using var consumer = Consumer(Name("reader"));
        consumer.Assign(partitions.Select(partition => new TopicPartitionOffset(topic, partition, Offset.Beginning)));
        var records = new List<TestRecord>();
        while (partitions.Count > 0)
        {
            var record = consumer.Consume(Wait.Patience);
            if (record.IsPartitionEOF)
            {
                partitions.Remove(record.Partition);
            }
            else
            {
                records.Add(new TestRecord(record.Partition, record.Message.Key, record.Message.Value) { Offset = record.Offset });
            }
        }

        return records;
    }

    /// <summary>Commits for a group that has no members.</summary>
    public void Commit(string group, string topic, int partition, long offset)
    {
        using var consumer = Consumer(group);
        Wait.Until(() =>
        {
            try
            {
                consumer.Commit([new TopicPartitionOffset(topic, partition, offset)]);
                return true;
            }
            catch (KafkaException e) when (e.Error.Code is ErrorCode.GroupCoordinatorNotAvailable or ErrorCode.NotCoordinatorForGroup
                or ErrorCode.GroupLoadInProgress or ErrorCode.Local_WaitCoord)
            {
                return false;
            }
        });
    }

    /// <summary>A group's offset, or null if it has none or its coordinator is not ready.</summary>
    public long? Committed(string group, string topic, int partition = 0)
    {
        if (!_offsetReaders.TryGetValue(group, out var reader))
        {
            _offsetReaders[group] = reader = Consumer(group);
        }

        try
        {
            var offset = reader.Committed([new TopicPartition(topic, partition)], Wait.Patience)[0].Offset;
            return offset.IsSpecial ? null : offset.Value;
        }
        catch (KafkaException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        _offsetReaders.Values.ToList().ForEach(reader => reader.Dispose());
        _admin.Dispose();
        _producer.Dispose();
        _mock?.Dispose();
        _apache?.Leave();
    }

    private string AwaitLeaders(string topic, int partitions)
    {
        Wait.Until(
            () => _admin.GetMetadata(topic, Wait.Patience).Topics[0].Partitions.Count(partition => partition.Leader >= 0) == partitions);
        return topic;
    }

    private IConsumer<byte[], byte[]> Consumer(string group) =>
        new ConsumerBuilder<byte[], byte[]>(
            new ConsumerConfig(Settings) { GroupId = group, EnableAutoCommit = false, EnablePartitionEof = true, FetchWaitMaxMs = 20 })
            .SetLogHandler((_, _) => { }).Build();
}

internal sealed record TestRecord(int Partition, byte[] Key, byte[] Value)
{
    public TestRecord(int partition, string key, string value)
        : this(partition, key is null ? null : Encoding.UTF8.GetBytes(key), value is null ? null : Encoding.UTF8.GetBytes(value))
    {
    }

    public DateTimeOffset? Time { get; init; }

    /// <summary>Where a record that was read stood.</summary>
    public long Offset { get; init; }
}
