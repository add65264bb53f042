namespace Regen.Connectors.Kafka;

/// <summary>A record for the checkpoint topic. With no value it is a tombstone.</summary>
internal readonly record struct ChunkRecord(int Partition, byte[] Key, byte[]? Value);

/// <summary>
/// The checkpoint protocol for one source partition, apart from any client: what the topic is known to hold, and what to write.
/// </summary>
/// <remarks>
/// Replay is deterministic, so any whole checkpoint is a right place to resume from, and the one at the highest offset is
/// merely the quickest. A writer deletes chunks only once its own whole checkpoint has been acknowledged, and only those that
/// it knew of before, at the same offset or a lower one. So
/// however two writers interleave, and wherever either dies, the highest acknowledged checkpoint stays whole.
/// </remarks>
/// <param name="owner">Whose checkpoints these are.</param>
/// <param name="home">The partition of the checkpoint topic to write to.</param>
internal sealed class CheckpointLedger(CheckpointOwner owner, int home)
{
    // Chunks with no tombstone yet, and the partition that each is in.
    private readonly Dictionary<ChunkKey, int> _live = [];

    // Their values, while the topic is being read. Tombstones follow each checkpoint, so this holds two or three.
    private readonly Dictionary<CheckpointWrite, Dictionary<int, byte[]>> _values = [];

    public int Home => home;

    /// <summary>Whether a whole checkpoint has been read.</summary>
    public bool HasCheckpoint => _values.Values.Any(chunks => ChunkFormat.Join(chunks) is not null);

    /// <summary>Takes the next record of the topic.</summary>
    public void Read(int partition, ChunkKey key, byte[]? value)
    {
        if (value is null)
        {
            _live.Remove(key);
            _values.Remove(key.Write);
            return;
        }

        _live[key] = partition;
        _values.TryAdd(key.Write, []);
        _values[key.Write][key.Index] = value;
    }

    /// <summary>Ends the reading: hands over the newest whole checkpoint, and says whether a torn one lies beyond it.</summary>
    public (long Offset, byte[] State)? TakeNewest(out bool passedOverTorn)
    {
        var writes = _values.OrderByDescending(write => write.Key.Offset).ToList();
        _values.Clear();
        foreach (var (write, chunks) in writes)
        {
            if (ChunkFormat.Join(chunks) is { } state)
            {
                passedOverTorn = writes[0].Key.Offset > write.Offset;
                return (write.Offset, state);
            }
        }

        passedOverTorn = writes.Count > 0;
        return null;
    }

    /// <summary>The records of a new checkpoint.</summary>
    public IEnumerable<ChunkRecord> Chunks(CheckpointWrite write, byte[] state, int chunkSize)
    {
        foreach (var (index, chunk) in ChunkFormat.Split(state, chunkSize).Index())
        {
            var key = new ChunkKey(owner, write, index);
            _live[key] = home;
            yield return new ChunkRecord(home, key.ToBytes(), chunk);
        }
    }

    /// <summary>The tombstones to send once every chunk of a write has been acknowledged.</summary>
    /// <param name="write">The acknowledged write.</param>
    /// <param name="offsetsWentBack">The source's offsets have started again, so that higher ones are no longer newer.</param>
    public List<ChunkRecord> Tombstones(CheckpointWrite write, bool offsetsWentBack = false)
    {
        var old = _live.Where(chunk => chunk.Key.Write != write && (offsetsWentBack || chunk.Key.Write.Offset <= write.Offset)).ToList();
        old.ForEach(chunk => _live.Remove(chunk.Key));
        return old.ConvertAll(chunk => new ChunkRecord(chunk.Value, chunk.Key.ToBytes(), null));
    }
}
