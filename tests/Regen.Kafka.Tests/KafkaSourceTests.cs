using System.Buffers.Binary;
using Confluent.Kafka;
using Regen.Connectors;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

public class KafkaSourceTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task ConfidenceIntervals_WithADeserializer_MatchTheEstimator()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in", 2);
        var waits = Model.MM1(0.7).Values(3000, seed: 1);
        cluster.Send(topic, waits.Select(wait => new TestRecord(1, "orders"u8.ToArray(), BigEndian(wait))));
        var estimator = new RegenerativeEstimator(series: "orders");
        estimator.Add(waits);
        var expected = estimator.Estimate();

        var source = new KafkaSource<double>(Options(cluster, topic), Deserializers.Double, wait => new Observation(wait));
        var result = Assert.Single(
            await source.ConfidenceIntervals(new() { Refresh = Refresh.AtEnd }, Cancellation).ToListAsync(Cancellation));

        Assert.Equal((topic, 1, "orders"), (result.Topic, result.Partition, result.Estimate.Series));
        Assert.NotNull(expected.Lower);
        Assert.Equal(
            (expected.Estimate, expected.Lower, expected.Upper), (result.Estimate.Estimate, result.Estimate.Lower, result.Estimate.Upper));
    }

    [Fact]
    public async Task ConfidenceIntervals_WithAKeyAndACutOnTheUsersType_UseBoth_AndSkipWhatThrows()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, "ignored", "a 9 idle", "a 1 busy", "nonsense", null, "a 3 idle", "b 5 idle");
        var source = new KafkaSource<string>(
            Options(cluster, topic), Deserializers.Utf8, job => new Observation(job.Split(' ')[1][0] - '0'))
        { Key = job => job[..1] };
        var monitor = new MonitorOptions
        {
            Estimator = new() { Cut = Cut.When<string>(job => job.EndsWith("idle", StringComparison.Ordinal)) },
            Refresh = Refresh.AtEnd,
        };

        var results = await source.ConfidenceIntervals(monitor, Cancellation).ToListAsync(Cancellation);

        Assert.Equal(
            [("a", 3, 2.0), ("n", 0, null), ("b", 1, null)],
            results.Select(result => (result.Estimate.Series, result.Estimate.Seen, result.Estimate.Estimate)));
    }

    [Fact]
    public async Task ConfidenceIntervals_LeftEarly_GiveTheUnhandledResultsAgain()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, Enumerable.Range(0, 50).Select(value => new TestRecord(0, null, BigEndian(value))));
        var options = Options(cluster, topic) with
        {
            CheckpointTopic = cluster.CreateTopic("state", compacted: true),
            CheckpointEvery = TimeSpan.FromMilliseconds(1),
            ClientSettings = new ConsumerConfig { SessionTimeoutMs = 6000 },
        };
        var results = new KafkaSource<double>(options, Deserializers.Double, value => new Observation(value))
            .ConfidenceIntervals(new() { Refresh = Refresh.EveryObservations(10) }, Cancellation);

        Assert.Equal(10, (await results.FirstAsync(Cancellation)).Estimate.Seen);
        Assert.Equal([10, 20, 30, 40, 50], await results.Select(result => result.Estimate.Seen).ToListAsync(Cancellation));
    }

    [Fact]
    public async Task ConfidenceIntervals_ASeriesExpiresAfterItsLastRecordWasSaved_StaysGoneAfterARestart()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, [new TestRecord(0, null, BigEndian(4))]);
        var options = Options(cluster, topic) with
        {
            CheckpointTopic = cluster.CreateTopic("state", compacted: true),
            CheckpointEvery = TimeSpan.FromMilliseconds(1),
            ClientSettings = new ConsumerConfig { SessionTimeoutMs = 6000 },
        };
        KafkaSource<double> Source(bool stopAtEnd) =>
            new(options with { StopAtEnd = stopAtEnd }, Deserializers.Double, value => new(value));
        var monitor = new MonitorOptions { Refresh = Refresh.AtEnd, ExpireAfter = TimeSpan.FromSeconds(1) };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        await foreach (var result in Source(stopAtEnd: false).ConfidenceIntervals(monitor, stop.Token))
        {
            Assert.Equal(Status.Idle, result.Estimate.Status);
            await stop.CancelAsync();
        }

        Assert.Empty(await Source(stopAtEnd: true).ConfidenceIntervals(monitor, Cancellation).ToListAsync(Cancellation));
    }

    [Fact]
    public async Task ConfidenceIntervals_StoppedAtAPrecision_TheNextRunCountsTheRestOnce()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        var random = new Random(1);
        cluster.Send(topic, Enumerable.Range(0, 2000).Select(_ => new TestRecord(0, null, BigEndian(10 + random.NextDouble()))));
        var options = Options(cluster, topic) with
        {
            CheckpointTopic = cluster.CreateTopic("state", compacted: true),
            ClientSettings = new ConsumerConfig { SessionTimeoutMs = 6000 },
            MergePartitions = true,
        };
        var source = new KafkaSource<double>(options, Deserializers.Double, value => new Observation(value));
        var monitor = new MonitorOptions { Refresh = Refresh.AtEnd };
        var precise = monitor with { Precision = Tolerance.Parse("5%") };

        var first = await source.ConfidenceIntervals(precise, Cancellation).LastAsync(Cancellation);
        var second = await source.ConfidenceIntervals(monitor, Cancellation).LastAsync(Cancellation);

        Assert.InRange(first.Estimate.Seen, 1, 1999);
        Assert.Equal(2000, second.Estimate.Seen);
    }

    [Fact]
    public async Task ConfidenceIntervals_Stopped_EndWithTheLastResult()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, [new TestRecord(0, null, BigEndian(4))]);
        using var stop = new CancellationTokenSource(Wait.Patience);
        var source = new KafkaSource<double>(Options(cluster, topic) with { StopAtEnd = false }, Deserializers.Double, value =>
        {
            stop.Cancel();
            return new Observation(value);
        });

        var result = Assert.Single(await source.ConfidenceIntervals(stop: stop.Token).ToListAsync(Cancellation));

        Assert.Equal(("value", 4), (result.Estimate.Series, result.Estimate.SampleMean));
    }

    [Fact]
    public async Task ConfidenceIntervals_Strict_NameAFrameThatTheDeserializerRefuses()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, [new TestRecord(0, null, [0, 0, 0, 0, 42, 2])]);
        var source = new KafkaSource<double>(
            Options(cluster, topic) with { Strict = true }, Deserializers.Double, value => new Observation(value));

        var error = await Assert.ThrowsAsync<InputException>(
            async () => await source.ConfidenceIntervals(stop: Cancellation).ToListAsync(Cancellation));

        Assert.Contains("partition 0, offset 0", error.Message);
        Assert.Contains("Schema Registry frame, of schema 42", error.Message);
    }

    [Fact]
    public void Constructor_BadOptions_ListsThemAll()
    {
        var options = new KafkaOptions { Brokers = " ", Topics = ["a b", "c"], OutputTopic = "c", MaxMessageBytes = 0 };

        var message = Assert.Throws<ArgumentException>(
            () => new KafkaSource<double>(options, Deserializers.Double, value => new Observation(value))).Message;

        Assert.All(["Brokers", "'a b'", "OutputTopic", "MaxMessageBytes"], part => Assert.Contains(part, message));
    }

    private static KafkaOptions Options(TestCluster cluster, string topic) =>
        new() { Brokers = cluster.Brokers, Topics = [topic], FromBeginning = true, StopAtEnd = true };

    private static byte[] BigEndian(double value)
    {
        var bytes = new byte[8];
        BinaryPrimitives.WriteDoubleBigEndian(bytes, value);
        return bytes;
    }
}
