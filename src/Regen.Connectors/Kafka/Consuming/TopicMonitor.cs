using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>One member of a consumer group: reads the partitions that it is given, no faster than their records can be used.</summary>
internal sealed class TopicMonitor : ISource, IDisposable
{
    private static readonly TimeSpan TickPeriod = TimeSpan.FromMilliseconds(50);

    // A pause throws away what the client has fetched ahead, so it is worth a short wait to avoid one.
    private static readonly TimeSpan WaitBeforePausing = TimeSpan.FromSeconds(1);

    private readonly KafkaRun _run;
    private readonly Assignment _assignment;
    private readonly RecordRelay _relay;
    private readonly OffsetJumps _jumps;
    private readonly int _mostResultsOfARecord;
    private bool _isOutboxFull;
    private long _mergedAt;

    private TopicMonitor(KafkaRun run, RecordFormat format, StartingPoints starts, SchemaCatalog? schemas)
    {
        (_run, _mergedAt) = (run, run.Clock.GetTimestamp());
        _assignment = new Assignment(run, format, starts, schemas);
        _relay = _assignment.Relay;
        _jumps = new OffsetJumps(run.Log, _assignment, run.Context.Stop);
        run.Drive(this);
        _mostResultsOfARecord = run.Monitor.Refresh.Period is null ? run.Monitor.Estimator.Statistics.Count : 0;
    }

    public bool IsBackedUp => _run.Outbox.IsBusy;

    // Waiting for the checkpoint that is on its way bounds the memory that checkpoints take.
    public long Progress => _assignment.Store.IsSaving ? 0 : _assignment.Monitors.Count(monitor => monitor.HasUnsaved);

    public bool ReadsBacklog => true;

    public bool HasCaughtUp => _assignment.IsLeftOut
        || (_assignment.Cursors.Count > 0 && _assignment.Held.IsEmpty && _assignment.Cursors.All(cursor => cursor.HasReachedEnd));

    private bool IsPaused => _isOutboxFull || !_assignment.Held.IsEmpty;

    /// <summary>Reads until told to stop; then publishes the last results, saves the state and leaves the group.</summary>
    /// <exception cref="KafkaException">The brokers or an input topic cannot be read at the start, or the client cannot go on.</exception>
    /// <exception cref="CheckpointException">A checkpoint was written with other options, or by a newer release.</exception>
    /// <exception cref="InputException">The run is strict, and a record is unreadable.</exception>
    public static void Run(KafkaOptions options, RecordFormat format, RunContext context)
    {
        // The sides of a comparison, and runs, must meet in one set of series.
        var clients = new KafkaClients(context.Monitor.HasGroups ? options with { MergePartitions = true } : options, context.Log);
        if (Prepare(clients, context.Stop) is not { } starts)
        {
            return;
        }

        if (options.CheckpointTopic is null)
        {
            clients.Log.Warn(
                "With no checkpoint topic, state will not survive: series start afresh after a restart, " +
                "or when their partition moves to another member.");
        }

        using var input = new InputWatch(clients, context.Health);
        using var schemas = format.Text is { } text && clients.Profiles.Registry.Url is not null
            ? new SchemaCatalog(clients, text, context)
            : null;
        using var run = new KafkaRun(clients, context);
        using var member = new TopicMonitor(run, schemas is null ? format : format.Through(schemas), starts, schemas);
        run.Run(member.Read);
    }

    /// <summary>Each partition has a checkpoint of its own, which goes through the outbox and leaves the driver none to store.</summary>
    public SetSnapshot? Checkpoint()
    {
        _assignment.Store.Save(_assignment.Monitors);
        return null;
    }

    public bool IsFaultOfInput(Exception error) => error is InputException;

    public void Dispose() => _assignment.Dispose();

    /// <summary>Null if the run was stopped first.</summary>
    private static StartingPoints? Prepare(KafkaClients clients, CancellationToken stop)
    {
        using var admin = clients.Admin();
        try
        {
            new TopicChecks(clients, admin).Prepare(readsRecords: true, stop);
            GroupChoice.Settle(clients, admin, stop);
            return new StartingPoints(clients, admin, stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }
    }

    private void Read(CancellationToken stop)
    {
        var lastTick = _run.Clock.GetTimestamp();
        while (!stop.IsCancellationRequested)
        {
            var released = _assignment.Held.Release();
            var record = released ?? _assignment.Poll();
            if (record is not null && _assignment.CursorOf(record) is { } cursor
                && (released is not null || !_assignment.Held.TryHold(cursor, record)))
            {
                Take(cursor, record);
            }

            if (record is not { IsPartitionEOF: false } || _run.Clock.GetElapsedTime(lastTick) >= TickPeriod)
            {
                _relay.Settle();
                if (_run.CheckPrecision(_assignment.Monitors) || (_run.Options.StopAtEnd && HasReadAll()))
                {
                    break;
                }

                Tick();
                lastTick = _run.Clock.GetTimestamp();
            }

            if (IsPaused || _run.Outbox.Backlog + ((long)_relay.Pending * _mostResultsOfARecord) > _run.BacklogLimit)
            {
                MatchPaceOfOutbox();
            }
        }

        _relay.Settle();

        // With no checkpoint and no commit to come back to, records that wait their turn are counted now or never.
        if (!_run.Clients.Profiles.Commits && !_run.HasEnough)
        {
            FlushMerges();
        }

        stop.ThrowIfCancellationRequested();
    }

    private void Take(PartitionCursor cursor, ConsumeResult<ReusedBytes, ReusedBytes> record)
    {
        long offset = record.Offset;
        if (offset != cursor.Fetched)
        {
            _relay.Settle();
            if (_run.HasEnough || _jumps.Follow(cursor, offset, record.LeaderEpoch) is not { } ready)
            {
                return;
            }

            cursor = ready;
        }

        if (record.IsPartitionEOF)
        {
            (cursor.Fetched, cursor.IsAtEnd, cursor.HasReachedEnd) = (offset, true, true);
        }
        else
        {
            (cursor.Fetched, cursor.IsAtEnd, cursor.Epoch) = (offset + 1, false, record.LeaderEpoch);
            _relay.Add(cursor, offset, record.Message);
        }
    }

    private bool HasReadAll()
    {
        if (_assignment.IsLeftOut)
        {
            _run.Log.Note("The group's other members hold every partition, so this one has nothing to read.");
            return true;
        }

        if (!HasCaughtUp)
        {
            return false;
        }

        FlushMerges();
        return true;
    }

    private void FlushMerges()
    {
        foreach (var monitor in _assignment.Monitors)
        {
            monitor.Merge?.Flush();
        }
    }

    private void Tick()
    {
        if (_run.Clock.GetElapsedTime(_mergedAt) is var elapsed && elapsed >= TickPeriod)
        {
            _mergedAt = _run.Clock.GetTimestamp();
            foreach (var monitor in _assignment.Monitors)
            {
                monitor.Merge?.Tick(IsPaused ? TimeSpan.Zero : elapsed, _assignment.Member);
            }

            PauseOrResume();
        }

        _run.Tick();
    }

    // Polling goes on while paused, which keeps the member in its group.
    private void MatchPaceOfOutbox()
    {
        _relay.Settle();
        if (_isOutboxFull || _run.Outbox.Backlog > _run.BacklogLimit)
        {
            var wait = _isOutboxFull ? TimeSpan.Zero : WaitBeforePausing;
            _isOutboxFull = !_run.Outbox.WaitForBacklog(_run.BacklogLimit - (KafkaOutbox.Capacity / 2), wait);
        }

        PauseOrResume();
        if (_isOutboxFull)
        {
            _run.Log.WarnSometimes("paused", () =>
                "Results are being taken more slowly than they are made, so reading is paused until they catch up.");
        }
    }

    private void PauseOrResume()
    {
        foreach (var cursor in _assignment.Cursors)
        {
            _assignment.SetPaused(cursor, IsPaused || (cursor.Monitor.Merge?.IsHeldBack(cursor) ?? false));
        }
    }
}
