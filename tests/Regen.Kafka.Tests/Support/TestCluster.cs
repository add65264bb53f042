using System.Text;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Regen.Mock;

[assembly: Xunit.v3.Parallelization(Mode = Xunit.Sdk.ParallelMode.All, MaxThreads = 16)]

namespace Regen.Kafka.Tests;

/// <summary>
/// The brokers of one test: a mock cluster of its own, or those that REGEN_TEST_KAFKA names.
/// Topics and groups get names that no other test or run has.
/// </summary>
internal sealed class TestCluster : IDisposable
{
    private static readonly string RealBrokers = Environment.GetEnvironmentVariable("REGEN_TEST_KAFKA") is { Length: > 0 } brokers ? brokers : null;

    private readonly string _prefix = $"regen-test-{Guid.NewGuid():N}"[..20];
    private readonly Dictionary<string, IConsumer<byte[], byte[]>> _offsetReaders = [];
    private readonly MockCluster _mock;
    private readonly IProducer<byte[], byte[]> _producer;
    private readonly IAdminClient _admin;

    public TestCluster(int brokers = 1)
    {
        _mock = RealBrokers is null ? new MockCluster(brokers) : null;
        Brokers = RealBrokers ?? _mock.Brokers;
        _producer = new ProducerBuilder<byte[], byte[]>(new ProducerConfig(Settings) { EnableIdempotence = true, MessageMaxBytes = 2_000_000 })
            .SetLogHandler((_, _) => { }).Build();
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
    private ClientConfig Settings => new() { BootstrapServers = Brokers, ReconnectBackoffMaxMs = 500, SocketTimeoutMs = _mock is null ? 60_000 : 3000 };

    public string Name(string purpose) => $"{_prefix}-{purpose}";

    public string CreateTopic(string purpose, int partitions = 1, bool compacted = false)
    {
        var topic = Name(purpose);
        if (_mock is not null)
        {
            _mock.CreateTopic(topic, partitions);
            return topic;
        }

        var configs = new Dictionary<string, string> { ["cleanup.policy"] = compacted ? "compact" : "delete" };
        _admin.CreateTopicsAsync([new TopicSpecification { Name = topic, NumPartitions = partitions, ReplicationFactor = -1, Configs = configs }]).GetAwaiter().GetResult();
        Wait.Until(() => _admin.GetMetadata(topic, Wait.Patience).Topics[0].Partitions.Count(partition => partition.Leader >= 0) == partitions);
        return topic;
    }

    /// <summary>Sends records, and waits until the brokers have them all.</summary>
    public void Send(string topic, IEnumerable<TestRecord> records)
    {
        var failures = new List<Error>();
        foreach (var record in records)
        {
            var message = new Message<byte[], byte[]> { Key = record.Key, Value = record.Value, Timestamp = record.Time is { } time ? new Timestamp(time) : Timestamp.Default };
            _producer.Produce(new TopicPartition(topic, record.Partition), message, report => failures.AddRange(report.Error.IsError ? [report.Error] : []));
        }

        Assert.Equal(0, _producer.Flush(Wait.Patience));
        Assert.Empty(failures);
    }

    /// <summary>Sends texts to the first partition, under one key. A null is a tombstone.</summary>
    public void Send(string topic, string key, params string[] values) => Send(topic, values.Select(value => new TestRecord(0, key, value)));

    /// <summary>All that a topic holds now.</summary>
    public List<TestRecord> Read(string topic)
    {
        var partitions = _admin.GetMetadata(topic, Wait.Patience).Topics[0].Partitions.Select(partition => partition.PartitionId).ToHashSet();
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
                records.Add(new TestRecord(record.Partition, record.Message.Key, record.Message.Value));
            }
        }

        return records;
    }

    /// <summary>Commits for a group that has no members.</summary>
    public void Commit(string group, string topic, int partition, long offset)
    {
        using var consumer = Consumer(group);
        consumer.Commit([new TopicPartitionOffset(topic, partition, offset)]);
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
    }

    private IConsumer<byte[], byte[]> Consumer(string group) =>
        new ConsumerBuilder<byte[], byte[]>(new ConsumerConfig(Settings) { GroupId = group, EnableAutoCommit = false, EnablePartitionEof = true, FetchWaitMaxMs = 20 })
            .SetLogHandler((_, _) => { }).Build();
}

internal sealed record TestRecord(int Partition, byte[] Key, byte[] Value)
{
    public TestRecord(int partition, string key, string value)
        : this(partition, key is null ? null : Encoding.UTF8.GetBytes(key), value is null ? null : Encoding.UTF8.GetBytes(value))
    {
    }

    public DateTimeOffset? Time { get; init; }
}
