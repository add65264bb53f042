using System.Diagnostics;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// A producer that loses nothing: a record is held until it is acknowledged, and sent again if it is refused.
/// It holds at most 10,000 records or about 16 MB, and then waits. One thread sends and flushes.
/// </summary>
internal sealed class KafkaWriter : IDisposable
{
    private const int MostRecords = 10_000;
    private const long MostBytes = 16_000_000;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongSilence = TimeSpan.FromSeconds(10);

    private readonly KafkaClients _clients;
    private readonly RunHealth _health;
    private readonly IProducer<byte[], byte[]?> _producer;
    private readonly IAdminClient _admin;

    private readonly List<(TopicPartition Target, Message<byte[], byte[]?> Message, Error Error)> _refused = [];
    private string _latestTopic = "";
    private int _awaited;
    private long _acknowledged;
    private int _recordsSinceFlush;
    private long _bytesSinceFlush;

    public KafkaWriter(KafkaClients clients, RunHealth health)
    {
        (_clients, _health) = (clients, health);
        _producer = clients.Producer();
        _admin = new DependentAdminClientBuilder(_producer.Handle).Build();
    }

    /// <summary>Records acknowledged so far. Thread-safe.</summary>
    public long Acknowledged => Volatile.Read(ref _acknowledged);

    /// <summary>How many partitions a topic has. Asking as a producer creates it, where the broker allows that. Thread-safe.</summary>
    public int PartitionCount(string topic)
    {
        var found = _admin.GetMetadata(topic, KafkaClients.RequestTimeout).Topics[0];
        return found.Partitions.Count > 0 ? found.Partitions.Count : throw new KafkaException(Explain(found.Error));
    }

    public void Send(TopicPartition target, byte[] key, byte[]? value, CancellationToken abandon)
    {
        Produce(target, new Message<byte[], byte[]?> { Key = key, Value = value });
        _bytesSinceFlush += key.Length + (value?.Length ?? 0);
        if (++_recordsSinceFlush >= MostRecords || _bytesSinceFlush >= MostBytes)
        {
            Flush(abandon);
        }
    }

    /// <summary>Returns once the brokers have acknowledged all that was sent.</summary>
    public void Flush(CancellationToken abandon)
    {
        var backoff = new Backoff();
        while (AwaitAnswers(abandon) is [var (target, _, error), ..] refused)
        {
            if (error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge)
            {
                throw KafkaClients.Failure(
                    error.Code, $"The topic '{target.Topic}' refuses a record as too large. "
                        + "Set the client's message.max.bytes to the topic's max.message.bytes.");
            }

            Failed(target.Topic, _clients.Describe(Explain(error)));
            backoff.Wait(abandon);
            Array.ForEach(refused, record => Produce(record.Target, record.Message));
        }

        (_recordsSinceFlush, _bytesSinceFlush) = (0, 0);
        _health.Report(RunPart.Checkpoints, null);
    }

    public void Dispose()
    {
        _admin.Dispose();
        _producer.Dispose();
    }

    private static Error Explain(Error error) => error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic
        ? new Error(error.Code, "it does not exist, and the broker has not created it: create it")
        : error;

    // Checkpoints wait for their results, so a failure in either topic holds them up.
    private void Failed(string topic, string reason)
    {
        var problem = $"Cannot write to the topic '{topic}' ({reason}).";
        _health.CheckpointFailures.Add();
        _health.Report(RunPart.Checkpoints, problem);
        _clients.Log.WarnSometimes($"write {topic}", () => $"{problem} Trying again.");
    }

    private void Produce(TopicPartition target, Message<byte[], byte[]?> message)
    {
        _latestTopic = target.Topic;
        Interlocked.Increment(ref _awaited);
        try
        {
            _producer.Produce(target, message, report => Answered(report.Error));
        }
        catch (KafkaException e)
        {
            Answered(e.Error);
        }

        void Answered(Error error)
        {
            lock (_refused)
            {
                if (error.IsError)
                {
                    _refused.Add((target, message, error));
                }
                else
                {
                    Interlocked.Increment(ref _acknowledged);
                }

                Interlocked.Decrement(ref _awaited);
            }
        }
    }

    private (TopicPartition Target, Message<byte[], byte[]?> Message, Error Error)[] AwaitAnswers(CancellationToken abandon)
    {
        var silence = Stopwatch.StartNew();
        for (var acknowledged = Acknowledged; Volatile.Read(ref _awaited) > 0;)
        {
            abandon.ThrowIfCancellationRequested();
            if (silence.Elapsed > LongSilence)
            {
                // The client itself waits for ever, without a word.
                if (acknowledged == Acknowledged)
                {
                    Failed(_latestTopic, "it does not exist, or its brokers do not answer");
                }

                acknowledged = Acknowledged;
                silence.Restart();
            }

            // A flush sends at once, without lingering for more records.
            _producer.Flush(Poll);
        }

        _clients.ThrowIfFailed();
        lock (_refused)
        {
            var refused = _refused.ToArray();
            _refused.Clear();
            return refused;
        }
    }
}
