namespace Regen.Kafka.Tests;

public class CheckpointLedgerTests
{
    private const int ChunkSize = ChunkFormat.HeaderSize + 10;

    private static readonly CheckpointOwner Owner = new("group", "orders", 0);

    [Fact]
    public void TwoWritersThatDieAtRandom_UnderCompaction_AlwaysLeaveTheHighestAcknowledgedCheckpoint()
    {
        var resumed = 0;
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            var log = new CompactedLog();
            var acknowledged = -1L;
            IEnumerator<long>[] members = [Member(), Member()];
            for (var step = 0; step < 300; step++)
            {
                var (who, dice) = (random.Next(2), random.Next(100));
                if (dice < 3)
                {
                    members[who] = Member();
                }
                else if (dice < 12)
                {
                    log.Compact(random.NextInt64(log.End + 1), expireTombstones: random.Next(2) == 0);
                }
                else
                {
                    members[who].MoveNext();
                }
            }

            // Whatever was left behind, one more owner and the cleaner bring the log down to one checkpoint.
            var last = Read(log);
            Write(log, last, 1_000_000);
            log.Compact(log.End, expireTombstones: true);
            log.Compact(log.End, expireTombstones: true);
            Assert.Equal(ChunkFormat.Split(StateAt(1_000_000), ChunkSize).Count(), log.Count);

            IEnumerator<long> Member()
            {
                var (ledger, due) = (new CheckpointLedger(Owner, 0), acknowledged);
                foreach (var read in log.ReadInto(ledger))
                {
                    yield return read;
                }

                var newest = ledger.TakeNewest(out _);
                var offset = newest?.Offset ?? -1;
                Assert.True(offset >= due, $"Seed {seed}: resumed at {offset}, after {due} was acknowledged.");
                if (newest is not null)
                {
                    Assert.Equal(StateAt(offset), newest.Value.State);
                    resumed++;
                }

                while (true)
                {
                    // Small steps, so that the two often write at the same offset.
                    var write = new CheckpointWrite(offset += random.Next(1, 3), Guid.NewGuid());
                    foreach (var chunk in ledger.Chunks(write, StateAt(offset), ChunkSize))
                    {
                        log.Append(chunk);
                        yield return offset;
                    }

                    acknowledged = Math.Max(acknowledged, offset);
                    foreach (var tombstone in ledger.Tombstones(write))
                    {
                        log.Append(tombstone);
                        yield return offset;
                    }
                }
            }
        }

        Assert.True(resumed > 200, "The runs should have resumed many times.");
    }

    [Fact]
    public void Tombstones_SpareACheckpointAtAHigherOffset()
    {
        var log = new CompactedLog();
        Array.ForEach([4, 5, 6], offset => Write(log, new CheckpointLedger(Owner, 0), offset));

        var tombstones = Read(log).Tombstones(new CheckpointWrite(5, Guid.NewGuid()));

        Assert.Equal([4, 5], tombstones.Select(record => ChunkKey.Parse(record.Key).Value.Write.Offset).Distinct());
    }

    [Fact]
    public void OffsetsWentBack_TheLowerCheckpointReplacesTheHigher()
    {
        var log = new CompactedLog();
        var ledger = new CheckpointLedger(Owner, 0);
        Write(log, ledger, 900);
        Write(log, ledger, 3, offsetsWentBack: true);

        Assert.Equal(3, Read(log).TakeNewest(out _).Value.Offset);
    }

    private static byte[] StateAt(long offset) =>
        [.. Enumerable.Range(0, 5 + (int)(offset % 4 * 10)).Select(index => (byte)(offset + index))];

    private static CheckpointLedger Read(CompactedLog log)
    {
        var ledger = new CheckpointLedger(Owner, 0);
        _ = log.ReadInto(ledger).LastOrDefault();
        return ledger;
    }

    private static void Write(CompactedLog log, CheckpointLedger ledger, long offset, bool offsetsWentBack = false)
    {
        var write = new CheckpointWrite(offset, Guid.NewGuid());
        ledger.Chunks(write, StateAt(offset), ChunkSize).ToList().ForEach(log.Append);
        ledger.Tombstones(write, offsetsWentBack).ForEach(log.Append);
    }
}
