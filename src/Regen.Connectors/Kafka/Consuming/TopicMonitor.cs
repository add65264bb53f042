using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>One member of a consumer group: reads the partitions that it is given, and hands them on when asked.</summary>
internal sealed class TopicMonitor : ISource, IRebalanceHandler, IDisposable
{
    private static readonly TimeSpan TickPeriod = TimeSpan.FromMilliseconds(50);

    // A pause throws away what the client has fetched ahead, so it is worth a short wait to avoid one.
    private static readonly TimeSpan WaitBeforePausing = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestHandover = TimeSpan.FromSeconds(30);

    private readonly KafkaRun _run;
    private readonly CancellationToken _stop;
    private readonly GroupMember _member;
    private readonly PartitionStore _store;
    private readonly RecordRelay _relay;
    private readonly OffsetJumps _jumps;
    private readonly int _mostResultsOfARecord;
    private readonly Dictionary<TopicPartition, PartitionMonitor> _partitions = [];
    private readonly List<PartitionMonitor> _notBegun = [];

    // With no checkpoint topic, partitions that were taken away wait here in case the next assignment returns them.
    private readonly Dictionary<TopicPartition, PartitionMonitor> _setAside = [];

    // Records come in runs from one partition.
    private PartitionMonitor? _latest;
    private bool _isPaused;

    private TopicMonitor(KafkaRun run, RecordFormat format, CancellationToken stop)
    {
        (_run, _stop) = (run, stop);
        _member = new GroupMember(run.Clients, format.NeedsHeaders, this);
        _store = new PartitionStore(run, format, _member);
        _relay = new RecordRelay(new RecordIntake(run, _partitions.Values));
        _jumps = new OffsetJumps(run.Log, _member, _store, stop);
        run.Drive(this);
        _mostResultsOfARecord = run.Monitor.Refresh.Period is null ? run.Monitor.Estimator.Statistics.Count : 0;
    }

    public bool IsBackedUp => _run.Outbox.IsBusy;

    // Waiting for the checkpoint that is on its way bounds the memory that checkpoints take.
    public long Progress => _store.IsSaving ? 0 : _partitions.Values.Count(partition => partition.Next != partition.Saved);

    /// <summary>Reads until told to stop; then publishes the last results, saves the state and leaves the group.</summary>
    /// <exception cref="KafkaException">The brokers or an input topic cannot be reached at the start, or the client cannot go on.</exception>
    /// <exception cref="CheckpointException">A checkpoint was written with other options, or by a newer release.</exception>
    /// <exception cref="InputException">The run is strict, and a record is unreadable.</exception>
    public static void Run(KafkaOptions options, RecordFormat format, RunContext context)
    {
        var clients = new KafkaClients(options, context.Log);
        using (var admin = clients.Admin())
        {
            if (!new TopicChecks(clients, admin).Prepare(context.Stop, readsRecords: true))
            {
                return;
            }

            GroupChoice.Settle(clients, admin, context.Stop);
        }

        if (options.CheckpointTopic is null)
        {
            clients.Log.Warn("With no checkpoint topic, state will not survive: series start afresh after a restart, or when their partition moves to another member.");
        }

        using var run = new KafkaRun(clients, context);
        using var member = new TopicMonitor(run, format, context.Stop);
        member.Run();
    }

    public IEnumerable<TopicPartitionOffset> Assigned(List<TopicPartition> partitions)
    {
        _relay.Settle();
        var returned = partitions.Where(_setAside.ContainsKey).ToList();
        foreach (var partition in returned.Select(source => _setAside[source]).Concat(_store.Open([.. partitions.Except(returned)], _stop)))
        {
            _setAside.Remove(partition.Source);
            _partitions[partition.Source] = partition;
            _notBegun.Add(partition);
        }

        foreach (var partition in _setAside.Values)
        {
            partition.Withdraw();
        }

        _setAside.Clear();
        return partitions.Select(source => new TopicPartitionOffset(source, _partitions[source].Next));
    }

    public void Revoked(List<TopicPartition> partitions)
    {
        _relay.Settle();
        var leaving = Held(partitions);
        leaving.ForEach(partition => partition.Series.Complete());
        _store.Save(leaving);
        foreach (var partition in leaving)
        {
            Release(partition);
            _run.Log.Note($"Handing over {partition} at offset {partition.Next}.");
        }

        // Late checkpoints do no harm, while a long wait gets this member evicted.
        var allowed = _run.Clients.Profiles.MaxPollInterval / 3;
        _run.Outbox.WaitForBacklog(0, allowed < LongestHandover ? allowed : LongestHandover);
    }

    public void Lost(List<TopicPartition> partitions)
    {
        _relay.Settle();
        Held(partitions).ForEach(Release);
        _run.Log.Warn("The group has not heard from this member for too long, and has taken back its partitions. Joining again.");
    }

    /// <summary>Each partition has a checkpoint of its own, which goes through the outbox and leaves the driver none to store.</summary>
    public byte[]? Checkpoint()
    {
        _store.Save(_partitions.Values);
        return null;
    }

    public void Dispose()
    {
        _relay.Dispose();
        _member.Dispose();
    }

    private void Run()
    {
        try
        {
            Read();
        }
        catch (OperationCanceledException) when (_stop.IsCancellationRequested)
        {
            // Stopped while waiting for the brokers.
        }
        catch (InputException)
        {
            // All before the unreadable record stands.
            _run.Finish();
            throw;
        }

        _run.Finish();
    }

    private void Read()
    {
        var lastTick = _run.Clock.GetTimestamp();
        while (!_stop.IsCancellationRequested)
        {
            var record = _member.Poll(wait: _relay.Pending == 0);
            if (_notBegun.Count > 0)
            {
                _store.Begin(_notBegun);
                _notBegun.Clear();
            }

            if (record is null)
            {
                _relay.Settle();
            }
            else if (PartitionOf(record) is { } partition)
            {
                Take(partition, record);
            }

            if (record is not { IsPartitionEOF: false } || _run.Clock.GetElapsedTime(lastTick) >= TickPeriod)
            {
                _relay.Settle();
                var isAtEnd = _partitions.Count > 0 && _partitions.Values.All(each => each.HasReachedEnd);
                if ((_run.Options.StopAtEnd && isAtEnd) || _run.Driver.HasEnough)
                {
                    return;
                }

                _run.Tick();
                lastTick = _run.Clock.GetTimestamp();
            }

            if (_isPaused || _run.Outbox.Backlog + ((long)_relay.Pending * _mostResultsOfARecord) > _run.BacklogLimit)
            {
                MatchPaceOfOutbox();
            }
        }

        _relay.Settle();
    }

    private PartitionMonitor? PartitionOf(ConsumeResult<ReusedBytes, ReusedBytes> record) =>
        _latest is { Source: var source } && source.Partition == record.Partition && (record.Topic is null || record.Topic == source.Topic)
            ? _latest
            : _latest = _partitions.GetValueOrDefault(new TopicPartition(record.Topic ?? _run.Options.Topics[0], record.Partition));

    private void Take(PartitionMonitor partition, ConsumeResult<ReusedBytes, ReusedBytes> record)
    {
        long offset = record.Offset;
        if (offset != partition.Fetched)
        {
            _relay.Settle();
            if (_jumps.Follow(partition, offset) is not { } ready)
            {
                return;
            }

            _latest = _partitions[partition.Source] = partition = ready;
        }

        if (record.IsPartitionEOF)
        {
            (partition.Fetched, partition.HasReachedEnd) = (offset, true);
        }
        else
        {
            partition.Fetched = offset + 1;
            _relay.Add(partition, offset, record.Message);
        }
    }

    private List<PartitionMonitor> Held(List<TopicPartition> sources) => [.. sources.Select(_partitions.GetValueOrDefault).OfType<PartitionMonitor>()];

    // Polling goes on while paused, which keeps the member in its group.
    private void MatchPaceOfOutbox()
    {
        _relay.Settle();
        if (!_isPaused && _run.Outbox.Backlog <= _run.BacklogLimit)
        {
            return;
        }

        _isPaused = !_run.Outbox.WaitForBacklog(_run.BacklogLimit - (KafkaOutbox.Capacity / 2), _isPaused ? TimeSpan.Zero : WaitBeforePausing);
        foreach (var partition in _partitions.Values)
        {
            SetPaused(partition, _isPaused);
        }

        if (_isPaused)
        {
            _run.Log.WarnSometimes("paused", () => "Results are being taken more slowly than they are made, so reading is paused until they catch up.");
        }
    }

    private void SetPaused(PartitionMonitor partition, bool paused)
    {
        if (partition.IsPaused != paused)
        {
            partition.IsPaused = paused;
            (paused ? _member.Pause : (Action<TopicPartition>)_member.Resume)(partition.Source);
        }
    }

    private void Release(PartitionMonitor partition)
    {
        // The client would remember a pause if the partition came back.
        SetPaused(partition, false);
        _partitions.Remove(partition.Source);
        _notBegun.Remove(partition);
        _latest = null;
        if (_store.KeepsState)
        {
            partition.Withdraw();
        }
        else
        {
            _setAside[partition.Source] = partition;
        }
    }
}
