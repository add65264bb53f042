namespace Regen.Connectors.Kafka;

/// <summary>Joins a <see cref="PartitionMerge"/> to a topic's cursors on one side, and to its series on the other.</summary>
internal sealed class MergedTopic : IMergeTarget
{
    private const long FurthestAhead = 365 * TimeSpan.TicksPerDay;

    private readonly KafkaRun _run;
    private readonly PartitionMonitor _monitor;
    private readonly RecordIntake _intake;
    private readonly PartitionMerge _merge;
    private OpenTransactions? _transactions;
    private long _falseFrom;
    private long _lateReported;
    private bool _hasMetUntimed;

    public MergedTopic(KafkaRun run, PartitionMonitor monitor, RecordIntake intake)
    {
        (_run, _monitor, _intake) = (run, monitor, intake);
        _falseFrom = run.Clock.GetUtcNow().UtcTicks + FurthestAhead;
        _merge = new PartitionMerge(this, run.Options.MergeWait);
        monitor.Cursors.ForEach(_ => _merge.AddPartition());
    }

    public bool HasRoom => _run.Outbox.Backlog <= _run.BacklogLimit;

    public bool IsEmpty(PartitionCursor cursor) => _merge.IsEmpty(cursor.Source.Partition);

    public bool IsHeldBack(PartitionCursor cursor) => _merge.IsHeldBack(cursor.Source.Partition);

    // A record with no time, or a false one that would hold up its partition, goes as soon as it is first there.
    // Among themselves, such records go by offset.
    public void Add(PartitionCursor cursor, in FetchedRecord record) =>
        _merge.Add(cursor.Source.Partition, TimeOf(record) is { } time && time < _falseFrom ? time : long.MinValue + record.Offset, record);

    public void Take(int partition, in FetchedRecord record) => _intake.Add(_monitor.Cursors[partition], record);

    /// <summary>To be called often, while no record is on its way from the client.</summary>
    public void Tick(TimeSpan elapsed, GroupMember member)
    {
        _falseFrom = _run.Clock.GetUtcNow().UtcTicks + FurthestAhead;
        _transactions ??= new OpenTransactions(member.ReadableEnd);
        _merge.Tick(elapsed, partition =>
        {
            var cursor = _monitor.Cursors[partition];
            var end = Math.Max(cursor.Fetched, member.LastKnownEnd(cursor.Source));
            return (end, cursor.IsAtEnd && (cursor.Fetched == end || _transactions.Block(cursor.Source, cursor.Fetched, elapsed)));
        });
        Report();
    }

    /// <summary>Counts every record that has been fetched, at the pace at which results are taken.</summary>
    public void Flush()
    {
        while (!_merge.Flush() && !_run.Context.Stop.IsCancellationRequested)
        {
            _run.Outbox.WaitForBacklog(KafkaOutbox.Capacity / 2, TimeSpan.FromSeconds(1));
        }

        Report();
    }

    private long? TimeOf(in FetchedRecord record)
    {
        if (_monitor.Reader.HasOwnTime)
        {
            return _monitor.Reader.TimeOf(record.Value, record.Time);
        }

        var time = record.Time;
        _hasMetUntimed |= time is null;
        return time?.UtcTicks;
    }

    private void Report()
    {
        // Ahead of the counted offset lie only gaps, such as the markers of transactions.
        foreach (var cursor in _run.HasEnough ? [] : _monitor.Cursors.Where(IsEmpty))
        {
            cursor.Next = cursor.Fetched;
        }

        var (log, topic) = (_run.Log, _monitor.Source.Topic);
        if (_merge.Late > _lateReported)
        {
            _lateReported = _merge.Late;
            log.WarnSometimes("late", () =>
                $"Late records of {topic} so far: {Excerpt.Count(_lateReported)}. They came after later ones of other partitions, " +
                "and were counted out of order. Raise KafkaOptions.MergeWait to wait longer.");
        }

        foreach (var partition in _merge.Stalled)
        {
            log.WarnSometimes("stalled merge", () =>
                $"Nothing has come from {topic} partition {partition} for 30 s. The merge goes on without it.");
        }

        if (_hasMetUntimed)
        {
            _hasMetUntimed = false;
            log.WarnSometimes("untimed", () =>
                $"Records of {topic} have no timestamps, so they are merged by offset. Name a field with ReadOptions.Time.");
        }
    }
}
