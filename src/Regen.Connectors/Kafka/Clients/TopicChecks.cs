using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Regen.Connectors.Kafka;

/// <summary>What a run finds out before it reads anything, so that a wrong address or name is not met with silence.</summary>
internal sealed class TopicChecks(KafkaClients clients, IAdminClient admin)
{
    private const int TopicsListed = 10;

    // The calls cannot be cancelled, so several short ones stand in for one of ten seconds.
    private static readonly int[] SecondsForEachTry = [1, 2, 3, 4];

    // Many accounts may neither create nor describe topics, and the run does not depend on it.
    private static readonly TimeSpan Briefly = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Throws, within about ten seconds, unless the brokers answer and every input topic can be seen. Then sees to the checkpoint
    /// topic.
    /// </summary>
    /// <param name="readsRecords">Whether the account must also be allowed to read the input topics.</param>
    /// <param name="stop">Gives up.</param>
    public void Prepare(bool readsRecords, CancellationToken stop)
    {
        CheckInput(readsRecords, stop);
        clients.HasConnected = true;
        if (clients.Options.CheckpointTopic is { } topic)
        {
            PrepareCheckpointTopic(topic);
        }
    }

    /// <summary>Creates a topic, with small segments if the broker allows that. Returns its refusal, if any.</summary>
    /// <param name="topic">The name.</param>
    /// <param name="request">Makes one request, and returns the refusal.</param>
    public static Error? CreateCompacted(string topic, Func<TopicSpecification, Error?> request)
    {
        // -1 takes the broker's default.
        Error? Create(Dictionary<string, string> configs) =>
            request(new TopicSpecification { Name = topic, NumPartitions = -1, ReplicationFactor = -1, Configs = configs });

        // The segment being written is never compacted, and is read at each takeover. The default is 1 GiB.
        // Some hosted brokers, such as MSK Serverless, let nobody set it.
        var refusal = Create(new() { ["cleanup.policy"] = "compact", ["segment.bytes"] = "67108864" });
        return refusal is { IsBrokerError: true, Code: not ErrorCode.TopicAlreadyExists }
            ? Create(new() { ["cleanup.policy"] = "compact" })
            : refusal;
    }

    /// <summary>Creates the checkpoint topic if it is missing, and warns unless it is known to be compacted and nothing else.</summary>
    private void PrepareCheckpointTopic(string topic)
    {
        if (!Exists(topic))
        {
            if (CreateCompacted(topic, Request) is not { } refusal)
            {
                clients.Log.Note($"Created the compacted topic '{topic}' for checkpoints.");
                return;
            }

            // Another member may have been quicker.
            if (refusal.Code != ErrorCode.TopicAlreadyExists)
            {
                clients.Log.Warn($"Cannot create the topic '{topic}' for checkpoints ({clients.Describe(refusal)}).");
            }
        }

        var policy = Exists(topic) ? CleanupPolicy(topic) : null;
        if (policy != "compact")
        {
            var finding = policy is null
                ? $"Could not confirm that the topic '{topic}' is compacted"
                : $"The topic '{topic}' has cleanup.policy={policy}";
            clients.Log.Warn(
                $"{finding}. Unless it has cleanup.policy=compact, old checkpoints pile up and retention may delete the last one.");
        }
    }

    private void CheckInput(bool readsRecords, CancellationToken stop)
    {
        if (clients.Options.Topics.Count == 0)
        {
            Reach(admin.GetMetadata, stop);
        }

        foreach (var topic in clients.Options.Topics)
        {
            var found = Reach(timeout => admin.GetMetadata(topic, timeout), stop).Topics[0];
            var error = found.Error;
            if (error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.TopicException)
            {
                throw KafkaClients.Failure(
                    error.Code, $"The topic '{topic}' does not exist on {clients.Options.Brokers}.{OtherTopics(topic)}");
            }

            if (error.Code is ErrorCode.TopicAuthorizationFailed)
            {
                throw KafkaClients.Failure(error.Code, $"This account may not see the topic '{topic}'. It needs Read and Describe on it.");
            }

            if (readsRecords && InputWatch.MayRead(clients, found) == false)
            {
                throw KafkaClients.Failure(ErrorCode.TopicAuthorizationFailed, InputWatch.Denied(topic));
            }
        }
    }

    private Metadata Reach(Func<TimeSpan, Metadata> request, CancellationToken stop)
    {
        Error? failure = null;
        foreach (var timeout in SecondsForEachTry.Select(seconds => TimeSpan.FromSeconds(seconds)))
        {
            stop.ThrowIfCancellationRequested();
            var turn = Task.Delay(timeout, stop);
            try
            {
                return request(timeout);
            }
            catch (KafkaException e)
            {
                failure = clients.LastError ?? e.Error;
            }

            if (failure.Code == ErrorCode.Local_Authentication)
            {
                throw KafkaClients.Failure(
                    failure.Code, $"Cannot sign in to Kafka at {clients.Options.Brokers}: {clients.Describe(failure)}.");
            }

            turn.GetAwaiter().GetResult();
        }

        throw KafkaClients.Failure(
            failure!.Code,
            $"Cannot reach Kafka at {clients.Options.Brokers} ({clients.Describe(failure)}). Check the address, "
            + "and that security.protocol matches the broker's.");
    }

    private string OtherTopics(string wanted)
    {
        string[] topics = Attempt(() => admin.GetMetadata(Briefly))?.Topics.Select(topic => topic.Topic)
            .Where(name => !name.StartsWith("__", StringComparison.Ordinal))
            .OrderByDescending(name => name.AsSpan().CommonPrefixLength(wanted))
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToArray() ?? [];
        var more = topics.Length > TopicsListed ? $" and {topics.Length - TopicsListed} more" : "";
        return topics.Length == 0 ? "" : $" Its topics are {string.Join(", ", topics.Take(TopicsListed))}{more}.";
    }

    private bool Exists(string topic) =>
        Attempt(() => admin.GetMetadata(topic, Briefly))?.Topics[0].Error.Code != ErrorCode.UnknownTopicOrPart;

    private Error? Request(TopicSpecification wanted)
    {
        try
        {
            admin.CreateTopicsAsync([wanted], new() { RequestTimeout = Briefly, OperationTimeout = Briefly }).GetAwaiter().GetResult();
            return null;
        }
        catch (KafkaException e)
        {
            return e is CreateTopicsException { Results: [var result, ..] } ? result.Error : e.Error;
        }
    }

    private string? CleanupPolicy(string topic) =>
        Attempt(() => admin.DescribeConfigsAsync([new() { Type = ResourceType.Topic, Name = topic }], new() { RequestTimeout = Briefly })
            .GetAwaiter().GetResult())
            ?[0].Entries.GetValueOrDefault("cleanup.policy")?.Value;

    private static T? Attempt<T>(Func<T> request)
        where T : class
    {
        try
        {
            return request();
        }
        catch (KafkaException)
        {
            return null;
        }
    }
}
