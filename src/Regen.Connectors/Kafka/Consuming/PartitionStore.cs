using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Opens each assigned partition where it left off, and saves its progress: results, then the checkpoint, then the group's offset.
/// </summary>
internal sealed class PartitionStore(KafkaRun run, RecordFormat format, GroupMember member, StartingPoints starts)
{
    private readonly CheckpointTopic? _topic = run.Options.CheckpointTopic is { } name ? new(name, run.Clients, run.Outbox.Writer!) : null;
    private int _saving;

    public bool KeepsState => _topic is not null;

    /// <summary>Whether a checkpoint is still on its way. Waiting for it bounds the memory that checkpoints take.</summary>
    public bool IsSaving => Volatile.Read(ref _saving) > 0;

    /// <summary>From the newest whole checkpoint; else with no series, from where <see cref="StartingPoints"/> says.</summary>
    public List<PartitionMonitor> Open(IReadOnlyList<TopicPartition> sources)
    {
        var ledgers = sources.Count == 0 ? null : _topic?.Read(sources, run.Context.Stop);
        var monitors = sources.Select(source => Restore(new PartitionMonitor(run, format, source, ledgers?[source]))).ToList();
        var resumed = monitors.Where(monitor => monitor.Saved >= 0).Select(monitor => monitor.Source.Topic).ToHashSet();
        monitors.ForEach(monitor => AddCursors(monitor, resumed.Contains(monitor.Source.Topic)));
        return monitors;
    }

    /// <summary>Gives a monitor a cursor for each of its partitions that has none yet.</summary>
    public void AddCursors(PartitionMonitor monitor, bool siblingHasState)
    {
        var stop = run.Context.Stop;
        var count = monitor.IsMerged ? starts.CountPartitions(monitor.Source.Topic, stop) : 1;
        if (monitor.Cursors.Count > count)
        {
            throw new CheckpointException(
                $"The state of {monitor} names {monitor.Cursors.Count} partitions, but the topic has {count}, so it was created anew. " +
                "To start afresh, use another group.");
        }

        while (monitor.Cursors.Count < count)
        {
            var source = monitor.NextSource;
            var (offset, origin) = Backoff.Retry(
                $"find where to start in '{source.Topic}'", () => starts.Find(source, member, siblingHasState), run.Clients, stop);
            monitor.AddCursor(offset);
            monitor.Saved = -1;
            run.Log.Note($"Reading {PartitionCursor.Name(source)} from {origin}, at offset {offset}, with no earlier state.");
        }
    }

    /// <summary>To be called once partitions that were opened have been assigned, and before any of their records.</summary>
    public void Begin(List<PartitionMonitor> monitors)
    {
        // Without a first checkpoint, a restart from the end would pass over all that had arrived in between.
        Save(monitors);

        // The last owner may have died between its checkpoint and its commit.
        var offsets = Offsets(monitors);
        run.Outbox.AfterResults(() => offsets.ForEach(start => member.Commit(start, offsetsWentBack: false)));
    }

    /// <summary>A monitor with no series in place of one whose log has started again.</summary>
    public PartitionMonitor StartAgain(PartitionCursor old, long offset)
    {
        old.Monitor.Withdraw();
        var fresh = new PartitionMonitor(run, format, old.Source, old.Monitor.Ledger);
        fresh.AddCursor(offset);
        fresh.Cursors[0].IsPaused = old.IsPaused;
        return fresh;
    }

    /// <summary>Lets the sinks finish what they can first, so that the next owner does not do it again.</summary>
    public void SaveForHandover(List<PartitionMonitor> monitors)
    {
        foreach (var part in KeepsState && monitors.Count > 0 ? run.Context.Parts : [])
        {
            run.Outbox.WaitForListener();
            part.Settle();
        }

        Save(monitors);
    }

    /// <summary>Queues a checkpoint of each monitor that has moved on since its last.</summary>
    /// <param name="monitors">Which to save.</param>
    /// <param name="offsetsWentBack">Whether these checkpoints replace all others, even those at higher offsets.</param>
    public void Save(IEnumerable<PartitionMonitor> monitors, bool offsetsWentBack = false)
    {
        var moved = monitors.Where(monitor => offsetsWentBack || monitor.HasUnsaved).ToList();
        if (moved.Count == 0)
        {
            return;
        }

        if (KeepsState && run.Context.Parts.Count > 0)
        {
            run.Outbox.WaitForListener();
        }

        moved.ForEach(monitor => (monitor.Saved, monitor.SavedRevision) = (monitor.Progress, monitor.Series.Revision));
        var checkpoints = KeepsState ? moved.ConvertAll(monitor => (monitor.Ledger!, monitor.Progress, monitor.Save())) : [];
        var offsets = Offsets(moved);
        Interlocked.Increment(ref _saving);
        run.Outbox.AfterResults(() =>
        {
            _topic?.Write(checkpoints, offsetsWentBack, run.Outbox.Abandoned);
            run.Health.Checkpoints.Add(checkpoints.Count);
            offsets.ForEach(next => member.Commit(next, offsetsWentBack));
            Interlocked.Decrement(ref _saving);
        });
    }

    public static List<TopicPartitionOffset> Offsets(IEnumerable<PartitionMonitor> monitors) =>
        [.. monitors.SelectMany(monitor => monitor.Cursors).Select(cursor => new TopicPartitionOffset(cursor.Source, cursor.Next))];

    private PartitionMonitor Restore(PartitionMonitor monitor)
    {
        var torn = false;
        var newest = monitor.Ledger?.TakeNewest(out torn);
        if (torn)
        {
            run.Log.Warn($"Passing over an incomplete or damaged checkpoint of {monitor}.");
        }

        if (newest is not var (_, state))
        {
            return monitor;
        }

        try
        {
            monitor.Restore(state);
        }
        catch (CheckpointException e)
        {
            throw new CheckpointException(
                $"Cannot resume {monitor} from the topic '{_topic!.Name}'. {e.Message} It has been left as it is. " +
                "To start afresh, use another group.");
        }

        run.Log.Note($"Reading {monitor} from its checkpoint at {monitor.Place}, with {monitor.Series.Count} series.");
        return monitor;
    }
}
