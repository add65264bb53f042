// Two simulated queues send their waiting times to a topic. One member reads the first half and leaves; a second
// resumes from its checkpoint and reads the rest. Their results are then read back from the output topic.
//
//   dotnet run --project samples/Kafka                    on an in-process mock cluster
//   dotnet run --project samples/Kafka -- HOST:PORT       on your brokers, in three new topics named regen-sample-*

using System.Text.Json;
using Confluent.Kafka;
using Regen;
using Regen.Connectors.Kafka;
using Regen.Mock;
using Regen.Models;
using Regen.Streaming;

const int Length = 40_000;
var queues = new Dictionary<string, Model> { ["checkout"] = Model.MM1(load: 0.8), ["search"] = Model.MM1(load: 0.5) };

using var mock = args.Length == 0 ? new MockCluster() : null;
var brokers = mock?.Brokers ?? args[0];
var topic = $"regen-sample-{Guid.NewGuid():N}"[..21];

try
{
    Console.WriteLine($"Brokers {brokers}, topic {topic}.\n\nThe first member reads {Length / 2:N0} waits from each queue:");
    await Send(..(Length / 2));
    await Watch(brokers, topic, CancellationToken.None);

    Console.WriteLine($"\nA second member resumes from the checkpoint, and reads {Length / 2:N0} more:");
    await Send((Length / 2)..);
    await Watch(brokers, topic, CancellationToken.None);

    Console.WriteLine($"\nThe last results in {topic}-intervals:");
    PrintLastResults();
    return 0;
}
catch (KafkaException e)
{
    Console.Error.WriteLine(e.Message);
    return 1;
}

static async Task Watch(string brokers, string topic, CancellationToken stop)
{
    var options = new KafkaOptions
    {
        Brokers = brokers,
        Topics = [topic],
        Group = $"{topic}-monitor",
        OutputTopic = $"{topic}-intervals",
        CheckpointTopic = $"{topic}-state",
        FromBeginning = true,
        StopAtEnd = true,
        ClientSettings = new ConsumerConfig { SessionTimeoutMs = 6000 },
    };
    var source = new KafkaSource<double>(options, Deserializers.Double, wait => new Observation(wait));
    var monitor = new MonitorOptions { Refresh = Refresh.EveryObservations(10_000) };

    await foreach (var result in source.ConfidenceIntervals(monitor, stop))
    {
        Console.WriteLine($"  partition {result.Partition}: {result.Estimate}");
    }
}

async Task Send(Range part)
{
    using var producer = new ProducerBuilder<string, double>(
        new ProducerConfig { BootstrapServers = brokers, EnableIdempotence = true, MessageTimeoutMs = 10_000 }).Build();
    await Task.WhenAll(queues.SelectMany(queue => queue.Value.Values(Length, seed: 1)[part]
        .Select(wait => producer.ProduceAsync(topic, new Message<string, double> { Key = queue.Key, Value = wait }))));
}

void PrintLastResults()
{
    using var consumer = new ConsumerBuilder<string, string>(
        new ConsumerConfig { BootstrapServers = brokers, GroupId = $"{topic}-reader", AutoOffsetReset = AutoOffsetReset.Earliest }).Build();
    consumer.Subscribe($"{topic}-intervals");
    for (var left = queues.Count; left > 0 && consumer.Consume(TimeSpan.FromSeconds(30)) is { Message: var message };)
    {
        if (JsonElement.Parse(message.Value).GetProperty("seen").GetInt64() == Length)
        {
            Console.WriteLine($"  {message.Key}, whose true mean is {queues[message.Key].TrueValue(Statistic.Mean):0.##}: {message.Value}");
            left--;
        }
    }

    consumer.Close();
}
