using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>What one member holds, and what it does as the group gives and takes partitions.</summary>
/// <remarks>If partitions are merged, whoever is given a topic's first reads them all, and the rest of the assignment is ignored.</remarks>
internal sealed class Assignment : IRebalanceHandler, IDisposable
{
    private static readonly TimeSpan LongestHandover = TimeSpan.FromSeconds(30);

    private readonly KafkaRun _run;
    private readonly RecordIntake _intake;
    private readonly Dictionary<TopicPartition, PartitionMonitor> _monitors = [];
    private readonly Dictionary<TopicPartition, PartitionCursor> _cursors = [];
    private readonly List<PartitionMonitor> _notBegun = [];

    // With no checkpoint topic, partitions that were taken away wait here in case the next assignment returns them.
    private readonly Dictionary<TopicPartition, PartitionMonitor> _setAside = [];

    // Records come in runs from one partition.
    private PartitionCursor? _latest;
    private long? _emptySince;

    public Assignment(KafkaRun run, RecordFormat format, StartingPoints starts, SchemaCatalog? schemas)
    {
        _run = run;
        _intake = new RecordIntake(run, Monitors);
        Member = new GroupMember(run.Clients, format.NeedsHeaders, starts.PartitionsAtStart, this);
        Store = new PartitionStore(run, format, Member, starts);
        Relay = new RecordRelay(_intake);
        Held = new HeldRecords(schemas);
    }

    public GroupMember Member { get; }

    public PartitionStore Store { get; }

    public RecordRelay Relay { get; }

    public HeldRecords Held { get; }

    public IReadOnlyCollection<PartitionMonitor> Monitors => _monitors.Values;

    public IReadOnlyCollection<PartitionCursor> Cursors => _cursors.Values;

    /// <summary>
    /// Whether the group has settled on giving this member nothing. A newcomer's first assignment is always empty: its share
    /// comes in a second round, once the others have handed it over.
    /// </summary>
    public bool IsLeftOut => _emptySince is { } since && _run.Clock.GetElapsedTime(since) > _run.Clients.Profiles.SessionTimeout;

    public IEnumerable<TopicPartitionOffset> Assigned(List<TopicPartition> partitions)
    {
        Relay.Settle();
        var sources = partitions.FindAll(source => !_run.Options.MergePartitions || source.Partition == 0);
        var monitors = new List<PartitionMonitor>();
        foreach (var monitor in _setAside.Values)
        {
            if (sources.Remove(monitor.Source))
            {
                Store.AddCursors(monitor, siblingHasState: true);
                monitors.Add(monitor);
            }
            else
            {
                monitor.Withdraw();
            }
        }

        _setAside.Clear();
        monitors.AddRange(Store.Open(sources));
        monitors.ForEach(Hold);
        _notBegun.AddRange(monitors);
        _emptySince = _monitors.Count == 0 ? _run.Clock.GetTimestamp() : null;
        if (_monitors.Count == 0 && _run.Options.MergePartitions)
        {
            _run.Log.Note("Standing by: another member reads all the partitions.");
        }

        return PartitionStore.Offsets(monitors);
    }

    public void Revoked(List<TopicPartition> partitions)
    {
        Relay.Settle();
        var leaving = Leaving(partitions);
        leaving.ForEach(monitor => monitor.Series.Complete());
        Store.SaveForHandover(leaving);
        foreach (var monitor in leaving)
        {
            Release(monitor, isSaved: true);
            _run.Log.Note($"Handing over {monitor} at {monitor.Place}.");
        }

        // Late checkpoints do no harm, while a long wait gets this member evicted.
        var allowed = _run.Clients.Profiles.MaxPollInterval / 3;
        _run.Outbox.WaitForBacklog(0, allowed < LongestHandover ? allowed : LongestHandover);
    }

    public void Lost(List<TopicPartition> partitions)
    {
        Relay.Settle();
        Leaving(partitions).ForEach(monitor => Release(monitor, isSaved: false));
        _run.Log.Warn("The group has not heard from this member for too long, and has taken back its partitions. Joining again.");
    }

    /// <summary>The next record or end of a partition, or null if none has come.</summary>
    public ConsumeResult<ReusedBytes, ReusedBytes>? Poll()
    {
        var record = Member.Poll(wait: Relay.Pending == 0);
        if (_notBegun.Count > 0)
        {
            Store.Begin(_notBegun);
            _notBegun.Clear();
        }

        return record;
    }

    /// <summary>Null if the record's partition is not held.</summary>
    public PartitionCursor? CursorOf(ConsumeResult<ReusedBytes, ReusedBytes> record) =>
        _latest is { Source: var source } && source.Partition == record.Partition && (record.Topic is null || record.Topic == source.Topic)
            ? _latest
            : _latest = _cursors.GetValueOrDefault(new TopicPartition(record.Topic ?? _run.Options.Topics[0], record.Partition));

    /// <summary>Replaces a partition's series with none, and returns its new cursor.</summary>
    public PartitionCursor StartAgain(PartitionCursor old, long offset)
    {
        Hold(Store.StartAgain(old, offset));
        return _latest = _cursors[old.Source];
    }

    public void SetPaused(PartitionCursor cursor, bool paused)
    {
        if (cursor.IsPaused != paused)
        {
            cursor.IsPaused = paused;
            (paused ? Member.Pause : (Action<TopicPartition>)Member.Resume)(cursor.Source);
        }
    }

    public void Dispose()
    {
        Relay.Dispose();
        Member.Dispose();
    }

    private List<PartitionMonitor> Leaving(List<TopicPartition> sources) =>
        [.. _monitors.Values.Where(monitor => monitor.IsMerged || sources.Contains(monitor.Source))];

    private void Hold(PartitionMonitor monitor)
    {
        _monitors[monitor.Source] = monitor;
        monitor.Cursors.ForEach(cursor => _cursors[cursor.Source] = cursor);
        monitor.Merge = monitor.IsMerged ? new MergedTopic(_run, monitor, _intake) : null;
    }

    private void Release(PartitionMonitor monitor, bool isSaved)
    {
        foreach (var cursor in monitor.Cursors)
        {
            // The client would remember a pause if the partition came back.
            SetPaused(cursor, false);
            _cursors.Remove(cursor.Source);

            // Records that were waiting their turn will be fetched again.
            cursor.HasReachedEnd &= cursor.Fetched == cursor.Next;
            (cursor.Fetched, cursor.IsAtEnd) = (cursor.Next, false);
        }

        Held.Drop(monitor);
        _monitors.Remove(monitor.Source);
        _notBegun.Remove(monitor);
        (monitor.Merge, _latest, _emptySince) = (null, null, null);
        if (Store.KeepsState)
        {
            monitor.Withdraw(isSaved);
        }
        else
        {
            _setAside[monitor.Source] = monitor;
        }
    }
}
