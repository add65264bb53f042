using System.Runtime.ExceptionServices;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>What a member does as partitions come and go. These run inside <see cref="GroupMember.Poll"/>.</summary>
internal interface IRebalanceHandler
{
    /// <summary>Returns the offset at which to start each partition.</summary>
    IEnumerable<TopicPartitionOffset> Assigned(List<TopicPartition> partitions);

    /// <summary>The group waits for this to return before it hands the partitions on.</summary>
    void Revoked(List<TopicPartition> partitions);

    /// <summary>Another member may have the partitions already.</summary>
    void Lost(List<TopicPartition> partitions);
}

/// <summary>The consumer, with its sharp edges covered. One thread uses it, except that any may commit.</summary>
internal sealed class GroupMember : IDisposable
{
    private const int PollMilliseconds = 50;

    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(5);

    private readonly KafkaClients _clients;
    private readonly IConsumer<ReusedBytes, ReusedBytes> _consumer;
    private readonly Lock _commitGate = new();
    private ExceptionDispatchInfo? _handlerFailure;
    private volatile bool _leaving;

    public GroupMember(KafkaClients clients, bool needsHeaders, int partitionCount, IRebalanceHandler handler)
    {
        _clients = clients;
        string?[] fields = ["timestamp", clients.Options.Topics.Distinct().Count() > 1 ? "topic" : null, needsHeaders ? "headers" : null];
        _consumer = clients.Consumer(
            new ConsumerBuilder<ReusedBytes, ReusedBytes>(clients.Profiles.Member(fields.OfType<string>(), partitionCount))
            .SetKeyDeserializer(new ReusedBytes(clients.Options.MaxKeyBytes))
            .SetValueDeserializer(new ReusedBytes(clients.Options.MaxMessageBytes))
            .SetPartitionsAssignedHandler((_, partitions) =>
            {
                List<TopicPartitionOffset> starts = [.. partitions.Select(partition => new TopicPartitionOffset(partition, Offset.End))];
                Guard(() => starts = [.. handler.Assigned(partitions)]);
                return starts;
            })
            .SetPartitionsRevokedHandler((_, partitions) => Guard(() => handler.Revoked(partitions.ConvertAll(p => p.TopicPartition))))
            .SetPartitionsLostHandler((_, partitions) => Guard(() => handler.Lost(partitions.ConvertAll(p => p.TopicPartition)))));
        _consumer.Subscribe(clients.Options.Topics.Distinct());
    }

    /// <summary>
    /// The next record or end of a partition, or null if none has come, at once or after a short wait. Its topic is null if only one
    /// is read.
    /// </summary>
    public ConsumeResult<ReusedBytes, ReusedBytes>? Poll(bool wait)
    {
        ConsumeResult<ReusedBytes, ReusedBytes>? record = null;
        try
        {
            record = _consumer.Consume(wait ? PollMilliseconds : 0);
        }
        catch (ConsumeException e) when (e.Error.Code is ErrorCode.GroupAuthorizationFailed)
        {
            throw KafkaClients.Failure(e.Error.Code, $"This account may not join the group '{_clients.Profiles.Group}'. " +
                "It needs Read on it; KafkaOptions.Group names another.");
        }
        catch (ConsumeException e)
        {
            _clients.Report(e.Error);
        }

        _handlerFailure?.Throw();
        return record;
    }

    /// <summary>The group's offset, if it has one.</summary>
    public long? Committed(TopicPartition partition) =>
        _clients.Profiles.Commits && _consumer.Committed([partition], KafkaClients.RequestTimeout) is [{ Offset.IsSpecial: false } found]
            ? found.Offset.Value
            : null;

    public WatermarkOffsets QueryEnds(TopicPartition partition) => _consumer.QueryWatermarkOffsets(partition, KafkaClients.RequestTimeout);

    /// <summary>The partition's ends as of the latest fetch. If that one failed it left none, and the brokers are asked.</summary>
    public WatermarkOffsets KnownEnds(TopicPartition partition, CancellationToken stop) =>
        _consumer.GetWatermarkOffsets(partition) is { Low.Value: >= 0, High.Value: >= 0 } known
            ? known
            : Backoff.Retry($"read the offsets of '{partition.Topic}'", () => QueryEnds(partition), _clients, stop);

    /// <summary>Where the partition ended at the latest fetch; negative if that is not known.</summary>
    public long LastKnownEnd(TopicPartition partition) => _consumer.GetWatermarkOffsets(partition).High;

    /// <summary>Asks where the records end that may be read, which is before any open transaction. Null if no answer comes soon.</summary>
    public long? ReadableEnd(TopicPartition partition)
    {
        try
        {
            return _consumer.QueryWatermarkOffsets(partition, TimeSpan.FromMilliseconds(500)).High.Value is >= 0 and var end ? end : null;
        }
        catch (KafkaException)
        {
            return null;
        }
    }

    public void Pause(TopicPartition partition) => _consumer.Pause([partition]);

    public void Resume(TopicPartition partition) => _consumer.Resume([partition]);

    /// <summary>Has the client commit the next offset to read: within a second, and before it gives up the partition.</summary>
    public void Commit(TopicPartitionOffset next, bool offsetsWentBack)
    {
        lock (_commitGate)
        {
            if (_leaving || !_clients.Profiles.Commits)
            {
                return;
            }

            try
            {
                _consumer.StoreOffset(next);
                if (offsetsWentBack)
                {
                    // In the background, the client commits only offsets that are past its last commit.
                    _consumer.Commit([next]);
                }
            }
            catch (KafkaException e) when (!e.Error.IsFatal)
            {
                // The partition has gone to another member, whose commits are now the ones that count.
            }
        }
    }

    /// <summary>
    /// Leaves the group, so that the others take over at once. With the brokers down, that is left to finish in the background.
    /// </summary>
    public void Dispose()
    {
        _leaving = true;
        var leave = new Thread(() =>
        {
            lock (_commitGate)
            {
                try
                {
                    _consumer.Close();
                }
                catch (KafkaException e)
                {
                    _clients.Log.Warn($"Could not leave the group cleanly: {_clients.Describe(e.Error)}.");
                }

                _consumer.Dispose();
            }
        })
        { Name = "regen leaving the group", IsBackground = true };
        leave.Start();
        leave.Join(LeaveTimeout);
    }

    // If a handler throws, the client answers with a call that the cooperative protocol forbids.
    private void Guard(Action handle)
    {
        try
        {
            if (!_leaving && _handlerFailure is null)
            {
                handle();
            }
        }
        catch (Exception e)
        {
            _handlerFailure = ExceptionDispatchInfo.Capture(e);
        }
    }
}
