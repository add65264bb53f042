using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using Regen.Connectors;
using Regen.Connectors.Kafka;
using Regen.Measuring;
using Regen.Mock;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Benchmarks;

/// <summary>
/// Runs over one topic with the default estimator and refresh, timed from the assignment of its partitions to leaving the
/// group, so with the last results and checkpoints. The mock cluster runs in this process, and shares its cores.
/// </summary>
internal static class KafkaBenchmarks
{
    private const int Keys = 1000;
    private const int Records = 8_000_000;

    private const int Rounds = 5;

    // The mock keeps 5 MiB of each.
    private const int Partitions = 100;

    [Run("kafka", "Reading 1,000 keys from Kafka, against a bare consume loop with the same settings")]
    public static void Run()
    {
        Table.Header("Records", "Bare loop, records/s", "Watching", "Share of bare", "With output and checkpoint topics", "Share of bare");
        Compare("Number as text", wait => $"{wait:0.###}");
        Compare("JSON", wait => $"{{\"value\":{wait:0.###},\"ok\":true}}");
    }

    private static void Compare(string name, Func<double, string> write)
    {
        using var cluster = new MockCluster();
        var options = new KafkaOptions { Brokers = cluster.Brokers, Topics = ["waits"], FromBeginning = true, StopAtEnd = true };
        Fill(cluster, write);
        TimeSpan[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => new[] { Consume(options), Watch(options), Watch(WithTopics(cluster, options)) })];
        double[] seconds = [.. Enumerable.Range(0, 3).Select(kind => rounds.Select(round => round[kind].TotalSeconds).Order().ElementAt(Rounds / 2))];
        Table.Row(
            name, $"{Records / seconds[0]:N0}", $"{Records / seconds[1]:N0}", $"{seconds[0] / seconds[1]:P0}", $"{Records / seconds[2]:N0}", $"{seconds[0] / seconds[2]:P0}");
    }

    private static void Fill(MockCluster cluster, Func<double, string> write)
    {
        cluster.CreateTopic("waits", Partitions);
        using var producer = new ProducerBuilder<string, byte[]>(
            new ProducerConfig { BootstrapServers = cluster.Brokers, EnableDeliveryReports = false, LingerMs = 1000, QueueBufferingMaxMessages = 0 }).Build();
        var queues = Enumerable.Range(0, Keys).Select(key => (Key: $"queue-{key}", Waits: Model.MM1(0.8).Values(Records / Keys, seed: key))).ToArray();
        for (int step = 0; step < Records / Keys; step++)
        {
            foreach (var (index, queue) in queues.Index())
            {
                producer.Produce(new TopicPartition("waits", index % Partitions), new() { Key = queue.Key, Value = Encoding.UTF8.GetBytes(write(queue.Waits[step])) });
            }

            if (step % 500 == 499)
            {
                producer.Flush();
            }
        }
    }

    private static KafkaOptions WithTopics(MockCluster cluster, KafkaOptions options)
    {
        string name = Guid.NewGuid().ToString("N");
        cluster.CreateTopic($"{name}-out", 1);
        cluster.CreateTopic($"{name}-state", 4);
        return options with { OutputTopic = $"{name}-out", CheckpointTopic = $"{name}-state" };
    }

    /// <summary>Takes each record's key, value and timestamp from the client, and does nothing with them.</summary>
    private static TimeSpan Consume(KafkaOptions options)
    {
        var sinceAssignment = new Stopwatch();
        using var consumer = new ConsumerBuilder<byte[], byte[]>(new ClientProfiles(options).Member(["timestamp"]))
            .SetPartitionsAssignedHandler((_, _) => sinceAssignment.Restart()).Build();
        consumer.Subscribe(options.Topics);
        for (int left = Records; left > 0;)
        {
            left -= (consumer.Consume(0) ?? consumer.Consume(50)) is { IsPartitionEOF: false } ? 1 : 0;
        }

        consumer.Close();
        return sinceAssignment.Elapsed;
    }

    private static TimeSpan Watch(KafkaOptions options)
    {
        // The only notes of this run say where each assigned partition starts.
        var sinceAssignment = new Stopwatch();
        var log = new RunLog(_ => sinceAssignment.Restart(), _ => { }, TimeProvider.System);
        var run = new RunContext(new MonitorOptions(), new JsonMaker(), log, TimeProvider.System);
        TopicMonitor.Run(options, RecordFormat.Of(ValueFormat.Text, new ReadOptions()), run);
        return run.Health is { Observations.Value: Records, Series.Value: Keys }
            ? sinceAssignment.Elapsed
            : throw new InvalidOperationException($"The run counted {run.Health.Observations.Value} records of {Records}.");
    }

    private sealed class JsonMaker : IResultSink
    {
        public void Publish(SeriesResult result) => _ = ResultJson.ToUtf8(result);
    }
}
