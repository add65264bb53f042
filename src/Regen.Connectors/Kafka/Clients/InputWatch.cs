using System.Diagnostics;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Finds out whether the input can be read. The client reports a refusal once and then retries in silence, and says nothing
/// when it is let in again. So after any sign of trouble this tries the topics itself, until they all answer.
/// </summary>
internal sealed class InputWatch : IDisposable
{
    private const int ReportedAtOnce = 3;

    private static readonly TimeSpan BetweenTries = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestFetch = TimeSpan.FromSeconds(3);

    private readonly KafkaClients _clients;
    private readonly RunHealth _health;
    private readonly CancellationTokenSource _ended = new();
    private volatile bool _isSuspect;

    public InputWatch(KafkaClients clients, RunHealth health)
    {
        (_clients, _health) = (clients, health);
        clients.Trouble += Suspect;
        var ended = _ended.Token;
        new Thread(() => Watch(ended)) { Name = "regen input watch", IsBackground = true }.Start();
    }

    /// <summary>What the user must do about a topic that refuses to be read.</summary>
    public static string Denied(string topic) => $"This account may not read the topic '{topic}'. It needs Read on it.";

    /// <summary>Fetches from the end of a topic, which takes the permission that reading does. Null if no broker has answered.</summary>
    public static bool? MayRead(KafkaClients clients, TopicMetadata topic)
    {
        if (topic.Partitions.Find(partition => partition.Leader >= 0) is not { } led)
        {
            return null;
        }

        using var reader = clients.Consumer(new ConsumerBuilder<Ignore, Ignore>(clients.Profiles.Reader()));
        reader.Assign(new TopicPartitionOffset(topic.Topic, led.PartitionId, Offset.End));
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < LongestFetch;)
        {
            try
            {
                if (reader.Consume(TimeSpan.FromMilliseconds(100)) is not null)
                {
                    return true;
                }
            }
            catch (ConsumeException e)
            {
                if (e.Error.Code == ErrorCode.TopicAuthorizationFailed)
                {
                    return false;
                }
            }
        }

        return null;
    }

    /// <summary>A try that is under way is left to finish in the background.</summary>
    public void Dispose()
    {
        _clients.Trouble -= Suspect;
        _ended.Cancel();
        _ended.Dispose();
    }

    private void Suspect(Error error)
    {
        if (error.Code is ErrorCode.TopicAuthorizationFailed or ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic
            or ErrorCode.Local_UnknownPartition or ErrorCode.Local_AllBrokersDown or ErrorCode.Local_Authentication)
        {
            _isSuspect = true;
        }
    }

    private void Watch(CancellationToken ended)
    {
        while (!ended.IsCancellationRequested)
        {
            if (_isSuspect)
            {
                _isSuspect = false;
                var problem = Problem();
                if (ended.IsCancellationRequested)
                {
                    return;
                }

                _health.Report(RunPart.Input, problem);
                if (problem is not null)
                {
                    _isSuspect = true;
                    _clients.Log.WarnSometimes("input", () => $"{problem} Waiting for that to change.", ReportedAtOnce);
                }
            }

            Task.Delay(BetweenTries, ended).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private string? Problem()
    {
        try
        {
            using var admin = _clients.Admin();
            return _clients.Options.Topics.Select(name => Problem(admin.GetMetadata(name, KafkaClients.RequestTimeout).Topics[0]))
                .FirstOrDefault(problem => problem is not null);
        }
        catch (KafkaException e)
        {
            return $"Cannot reach Kafka at {_clients.Options.Brokers} ({_clients.Describe(_clients.LastError ?? e.Error)}).";
        }
    }

    private string? Problem(TopicMetadata topic) => topic.Error.Code switch
    {
        ErrorCode.UnknownTopicOrPart => $"The topic '{topic.Topic}' no longer exists.",
        ErrorCode.TopicAuthorizationFailed => Denied(topic.Topic),
        _ => MayRead(_clients, topic) switch
        {
            true => null,
            false => Denied(topic.Topic),
            null => $"No broker answers for the topic '{topic.Topic}'.",
        },
    };
}
