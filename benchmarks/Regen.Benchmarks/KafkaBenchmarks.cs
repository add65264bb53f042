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
        Table.Header("Records", "Run", "Records/s", "Share of the bare loop", "The same in CPU time");
        Compare("Number as text", wait => $"{wait:0.###}");
        Compare("JSON", wait => $"{{\"value\":{wait:0.###},\"ok\":true}}");
    }

    private static void Compare(string name, Func<double, string> write)
    {
        using var cluster = new MockCluster();
        var options = new KafkaOptions { Brokers = cluster.Brokers, Topics = ["waits"], FromBeginning = true, StopAtEnd = true };
        Fill(cluster, write);
        (string Name, Func<Cost> Run)[] kinds =
        [
            ("Bare loop", () => Consume(options)),
            ("Watching", () => Watch(options)),
            ("With output and checkpoint topics", () => Watch(WithTopics(cluster, options))),
            ("Merged", () => Watch(options with { MergePartitions = true })),
        ];
        Cost[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(kinds, kind => kind.Run()))];
        double Median(int kind, Func<Cost, double> of) => rounds.Select(round => of(round[kind])).Order().ElementAt(Rounds / 2);
        foreach (var (kind, (run, _)) in kinds.Index())
        {
            var (wall, cpu) = (Median(kind, cost => cost.Wall), Median(kind, cost => cost.Cpu));
            Table.Row(
                name, run, $"{Records / wall:N0}", $"{Median(0, cost => cost.Wall) / wall:P0}", $"{Median(0, cost => cost.Cpu) / cpu:P0}");
        }
    }

    private static void Fill(MockCluster cluster, Func<double, string> write)
    {
        cluster.CreateTopic("waits", Partitions);
        using var producer = new ProducerBuilder<string, byte[]>(
            new ProducerConfig
            {
                BootstrapServers = cluster.Brokers,
                EnableDeliveryReports = false,
                LingerMs = 1000,
                QueueBufferingMaxMessages = 0,
            })
                .Build();
        var queues = Enumerable.Range(0, Keys)
            .Select(key => (Key: $"queue-{key}", Waits: Model.MM1(0.8).Values(Records / Keys, seed: key))).ToArray();
        var start = DateTime.UtcNow.AddHours(-1);
        for (int step = 0; step < Records / Keys; step++)
        {
            foreach (var (index, queue) in queues.Index())
            {
                // A hundred records a millisecond, so that a merge changes partition at every record.
                var time = new Timestamp(start.AddMilliseconds(((step * Keys) + index) / Partitions));
                producer.Produce(
                    new TopicPartition("waits", index % Partitions),
                    new() { Key = queue.Key, Value = Encoding.UTF8.GetBytes(write(queue.Waits[step])), Timestamp = time });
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
    private static Cost Consume(KafkaOptions options)
    {
        var assigned = Cost.SoFar;
        using var consumer = new ConsumerBuilder<byte[], byte[]>(new ClientProfiles(options).Member(["timestamp"]))
            .SetPartitionsAssignedHandler((_, _) => { assigned = Cost.SoFar; }).Build();
        consumer.Subscribe(options.Topics);
        for (int left = Records; left > 0;)
        {
            left -= (consumer.Consume(0) ?? consumer.Consume(50)) is { IsPartitionEOF: false } ? 1 : 0;
        }

        consumer.Close();
        return Cost.Since(assigned);
    }

    private static Cost Watch(KafkaOptions options)
    {
        // The last notes of this run say where each assigned partition starts.
        var assigned = Cost.SoFar;
        var log = new RunLog(_ => assigned = Cost.SoFar, _ => { }, TimeProvider.System);
        var run = new RunContext(new MonitorOptions(), new JsonMaker(), log, TimeProvider.System);
        TopicMonitor.Run(options, RecordFormat.Of(ValueFormat.Text, new ReadOptions()), run);
        return run.Health is { Observations.Value: Records, Series.Value: Keys }
            ? Cost.Since(assigned)
            : throw new InvalidOperationException($"The run counted {run.Health.Observations.Value} records of {Records}.");
    }

    /// <summary>Seconds of the clock, and of this process's CPU.</summary>
    private readonly record struct Cost(double Wall, double Cpu)
    {
        public static Cost SoFar => new(Stopwatch.GetElapsedTime(0).TotalSeconds, Environment.CpuUsage.TotalTime.TotalSeconds);

        public static Cost Since(Cost start) => new(SoFar.Wall - start.Wall, SoFar.Cpu - start.Cpu);
    }

    private sealed class JsonMaker : IResultSink
    {
        public void Publish(SeriesResult result) => _ = ResultJson.ToUtf8(result);
    }
}
