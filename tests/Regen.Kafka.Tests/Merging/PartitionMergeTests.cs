using System.Text;
using Confluent.Kafka;
using CsCheck;

namespace Regen.Kafka.Tests;

public class PartitionMergeTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Fact]
    public void Backlog_HoweverItIsFetched_AndWhereverItIsResumed_ComesInOneOrder() =>
        Gen.Select(Gen.Long[0, 40].Array[0, 60].Array[1, 5], Gen.Int).Sample(
            (logs, seed) =>
            {
                var random = new Random(seed);
                var expected = ByHand(logs);
                var first = Replay(logs, new int[logs.Length], random);
                var stop = random.Next(first.Count + 1);
                int[] offsets = [.. logs.Select((_, partition) => first.Take(stop).Count(record => record.Partition == partition))];

                Assert.Equal(expected, first);
                Assert.Equal(expected.Skip(stop), Replay(logs, offsets, random));
            },
            seed: "0000000000000",
            iter: 300,
            threads: 1);

    [Fact]
    public void SilentPartition_IsWaitedFor_AndThenPassedOver_AndWhatComesAfterIsLate()
    {
        var rig = new Rig(2);
        rig.Add(0, 100);
        rig.Tick(1);
        rig.Add(1, 90);
        rig.Tick(1);
        Assert.Equal([(1, 0)], rig.Taken);

        rig.Tick(2);
        Assert.Equal([(1, 0), (0, 0)], rig.Taken);
        Assert.Equal(0, rig.Merge.Late);

        rig.Add(1, 95);
        rig.Add(1, 101);
        rig.Tick(3);
        Assert.Equal((4, 1), (rig.Taken.Count, rig.Merge.Late));
    }

    [Fact]
    public void Partition_ThatHasRecordsOnTheBrokers_IsWaitedForLonger_ButNotWhileSuspended()
    {
        var rig = new Rig(2) { Ends = [0, 5] };
        rig.Add(0, 100);
        rig.Merge.Tick(TimeSpan.FromHours(1), rig.Look);
        rig.Tick(28);
        Assert.Empty(rig.Taken);

        rig.Tick(1);
        Assert.Equal([(0, 0)], rig.Taken);
        Assert.Equal([1], rig.Merge.Stalled);
    }

    [Fact]
    public void Record_FromTheFarFuture_HoldsUpItsPartitionForOneWaitOnly()
    {
        var rig = new Rig(2);
        rig.Add(0, long.MaxValue);
        for (var second = 0; second < 5; second++)
        {
            rig.Add(0, second);
            rig.Add(1, second);
            rig.Tick(1);
        }

        Assert.InRange(rig.Taken.Count(record => record.Partition == 0), 4, 6);
    }

    [Fact]
    public void Partition_ThatRunsAhead_IsHeldBack_SoMemoryStaysBounded()
    {
        const int budget = 100_000, fetch = 100;
        var rig = new Rig(2, budget) { Ends = [200_000, 200_000] };
        var most = 0L;
        while (rig.Fetched[0] < 100_000)
        {
            // The second partition has one record for every thousand of the first.
            foreach (var partition in Enumerable.Range(0, 2).Where(partition => !rig.Merge.IsHeldBack(partition)))
            {
                Enumerable.Range(0, fetch).ToList().ForEach(_ => rig.Add(partition, rig.Fetched[partition] * (partition == 0 ? 1 : 1000)));
            }

            rig.Merge.Tick(TimeSpan.FromMilliseconds(50), rig.Look);
            most = Math.Max(most, rig.Merge.Bytes);
        }

        Assert.InRange(most, budget, 1.5 * budget);
        Assert.Equal(100_100, rig.Taken.Count);
    }

    [Fact]
    public void Target_WithNoRoom_StopsTheMerge_WhichLosesNothing()
    {
        var rig = new Rig(1) { HasRoom = false };
        Enumerable.Range(0, 1000).ToList().ForEach(time => rig.Add(0, time));
        Assert.False(rig.Merge.Flush());
        Assert.Empty(rig.Taken);

        rig.HasRoom = true;
        Assert.True(rig.Merge.Flush());
        Assert.Equal(1000, rig.Taken.Count);
    }

    [Fact]
    public void Queue_GivesBackWhatItWasGiven_AcrossPages()
    {
        var (queue, random) = (new RecordQueue(), new Random(1));
        var records = Enumerable.Range(0, 300)
            .Select(offset => (Offset: offset, Value: random.GetItems<byte>([1, 2, 3], offset % 50 == 0 ? 40_000 : random.Next(300)),
                Headers: offset % 3 == 0 ? new Headers { { "h", [7] } } : null))
            .ToList();
        records.ForEach(each => queue.Enqueue(-each.Offset, Record(each.Offset, each.Value, each.Headers)));

        foreach (var (offset, value, headers) in records)
        {
            var record = queue.Peek();
            Assert.Equal(
                (offset, -offset, 1000 + offset, 5000),
                (record.Offset, queue.HeadTime, record.Timestamp.UnixTimestampMs, record.KeyLength));
            Assert.True(record.Value.SequenceEqual(value) && record.Key.IsEmpty && record.Headers == headers);
            queue.Dequeue();
        }

        Assert.True(queue.IsEmpty);
    }

    // Its key was too long to keep.
    private static FetchedRecord Record(long offset, byte[] value, Headers headers = null) => new()
    {
        Offset = offset,
        Timestamp = new Timestamp(1000 + offset, TimestampType.CreateTime),
        Headers = headers,
        IsTombstone = false,
        Key = [],
        KeyLength = 5000,
        Value = value,
        ValueLength = value.Length,
    };

    /// <summary>The definition, with every log in view.</summary>
    private static List<(int Partition, long Offset)> ByHand(long[][] logs)
    {
        var (order, next) = (new List<(int, long)>(), new int[logs.Length]);
        while (Enumerable.Range(0, logs.Length).Where(p => next[p] < logs[p].Length).OrderBy(p => logs[p][next[p]])
            .ToList() is [var earliest, ..])
        {
            order.Add((earliest, next[earliest]++));
        }

        return order;
    }

    private static List<(int Partition, long Offset)> Replay(long[][] logs, int[] from, Random random)
    {
        var rig =
            new Rig(logs.Length) { Ends = [.. logs.Select(log => (long)log.Length)], Fetched = [.. from.Select(offset => (long)offset)] };
        while (!rig.Fetched.SequenceEqual(rig.Ends))
        {
            var partition = random.Next(logs.Length);
            for (var left = random.Next(20); left > 0 && rig.Fetched[partition] < rig.Ends[partition]; left--)
            {
                rig.Add(partition, logs[partition][rig.Fetched[partition]]);
            }

            rig.Merge.Tick(random.NextDouble() * Second / 2, rig.Look);
        }

        rig.Tick(3);
        Assert.Equal(0, rig.Merge.Late);
        return rig.Taken;
    }

    /// <summary>A merge that waits two seconds, and the partitions that feed it.</summary>
    private sealed class Rig : IMergeTarget
    {
        public Rig(int partitions, long budget = PartitionMerge.UsualBudget)
        {
            (Merge, Fetched, Ends) = (new PartitionMerge(this, 2 * Second, budget), new long[partitions], new long[partitions]);
            Array.ForEach(Ends, _ => Merge.AddPartition());
        }

        public PartitionMerge Merge { get; }

        public long[] Fetched { get; init; }

        public long[] Ends { get; init; }

        public List<(int Partition, long Offset)> Taken { get; } = [];

        public bool HasRoom { get; set; } = true;

        public void Take(int partition, in FetchedRecord record) => Taken.Add((partition, record.Offset));

        public void Add(int partition, long time) =>
            Merge.Add(partition, time, Record(Fetched[partition]++, Encoding.UTF8.GetBytes("1.5")));

        public (long End, bool IsCaughtUp) Look(int partition) =>
            (Math.Max(Fetched[partition], Ends[partition]), Fetched[partition] >= Ends[partition]);

        public void Tick(int seconds) => Enumerable.Range(0, seconds).ToList().ForEach(_ => Merge.Tick(Second, Look));
    }
}
