using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Decides where each assigned partition starts, and saves its progress: results, then the checkpoint, then the group's offset.</summary>
internal sealed class PartitionStore(KafkaRun run, RecordFormat format, GroupMember member)
{
    private readonly CheckpointTopic? _topic = run.Options.CheckpointTopic is { } name ? new(name, run.Clients, run.Outbox.Writer!) : null;
    private int _saving;

    public bool KeepsState => _topic is not null;

    /// <summary>Whether a checkpoint is still on its way. Waiting for it bounds the memory that checkpoints take.</summary>
    public bool IsSaving => Volatile.Read(ref _saving) > 0;

    /// <summary>From the newest whole checkpoint; else with no series, from the group's offset, the beginning or the end.</summary>
    public List<PartitionMonitor> Open(IReadOnlyList<TopicPartition> sources, CancellationToken stop)
    {
        var ledgers = sources.Count == 0 ? null : _topic?.Read(sources, stop);
        return [.. sources.Select(source => Open(source, ledgers?[source], stop))];
    }

    /// <summary>To be called once partitions that were opened have been assigned, and before any of their records.</summary>
    public void Begin(List<PartitionMonitor> partitions)
    {
        // Without a first checkpoint, a restart from the end would pass over all that had arrived in between.
        Save(partitions);

        // The last owner may have died between its checkpoint and its commit.
        var starts = Offsets(partitions);
        run.Outbox.AfterResults(() => starts.ForEach(start => member.Commit(start, offsetsWentBack: false)));
    }

    /// <summary>Replaces a partition whose offsets have gone back, and with it every checkpoint of the old offsets.</summary>
    public PartitionMonitor StartAgain(PartitionMonitor old, long offset)
    {
        old.Withdraw();
        var fresh = new PartitionMonitor(run, format, old.Source, offset) { Ledger = old.Ledger, IsPaused = old.IsPaused };
        Save([fresh], offsetsWentBack: true);
        return fresh;
    }

    /// <summary>Queues a checkpoint of each partition that has moved on since its last.</summary>
    public void Save(IEnumerable<PartitionMonitor> partitions, bool offsetsWentBack = false)
    {
        var moved = partitions.Where(partition => partition.Saved != partition.Next).ToList();
        if (moved.Count == 0)
        {
            return;
        }

        var checkpoints = KeepsState ? moved.ConvertAll(partition => (partition.Ledger!, partition.Next, partition.Save())) : [];
        var offsets = Offsets(moved);
        moved.ForEach(partition => partition.Saved = partition.Next);
        Interlocked.Increment(ref _saving);
        run.Outbox.AfterResults(() =>
        {
            _topic?.Write(checkpoints, offsetsWentBack, run.Outbox.Abandoned);
            run.Health.Checkpoints.Add(checkpoints.Count);
            offsets.ForEach(next => member.Commit(next, offsetsWentBack));
            Interlocked.Decrement(ref _saving);
        });
    }

    private static List<TopicPartitionOffset> Offsets(List<PartitionMonitor> partitions) =>
        partitions.ConvertAll(partition => new TopicPartitionOffset(partition.Source, partition.Next));

    private PartitionMonitor Open(TopicPartition source, CheckpointLedger? ledger, CancellationToken stop)
    {
        var torn = false;
        var newest = ledger?.TakeNewest(out torn);
        if (torn)
        {
            run.Log.Warn($"Passing over an incomplete or damaged checkpoint of {PartitionMonitor.Name(source)}.");
        }

        if (newest is var (_, state))
        {
            var restored = Restore(source, ledger, state);
            run.Log.Note($"Reading {restored} from its checkpoint at offset {restored.Next}, with {restored.Series.Count} series.");
            return restored;
        }

        var (offset, origin) = Backoff.Retry($"find where to start in '{source.Topic}'", () => FindStart(source), run.Clients, stop);
        var fresh = new PartitionMonitor(run, format, source, offset) { Ledger = ledger };
        run.Log.Note($"Reading {fresh} from {origin}, at offset {offset}, with no earlier state.");
        return fresh;
    }

    private PartitionMonitor Restore(TopicPartition source, CheckpointLedger? ledger, byte[] state)
    {
        try
        {
            return new PartitionMonitor(run, format, source, state) { Ledger = ledger };
        }
        catch (CheckpointException e)
        {
            throw new CheckpointException(
                $"Cannot resume {PartitionMonitor.Name(source)} from the topic '{_topic!.Name}'. {e.Message} It has been left as it is. To start afresh, use another group.");
        }
    }

    private (long Offset, string Origin) FindStart(TopicPartition source)
    {
        if (member.Committed(source) is { } committed)
        {
            return (committed, "the group's last commit");
        }

        var ends = member.QueryEnds(source);
        return run.Clients.Profiles.FromBeginning ? (ends.Low, "its beginning") : (ends.High, "its end");
    }
}
