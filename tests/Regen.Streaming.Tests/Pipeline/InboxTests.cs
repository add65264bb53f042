using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Pipeline;

public sealed class InboxTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(4_096)]
    public void TryAdd_NobodyTaking_HoldsExactlyItsCapacity(int capacity)
    {
        var inbox = new Inbox(capacity, maxSeries: 10, TimeProvider.System, needsTime: false);
        int accepted = Enumerable.Range(0, 5_000).Count(_ => inbox.TryAdd("a", 1, orDrop: true));
        Assert.Equal((capacity, 5_000L - capacity), (accepted, inbox.Dropped));
    }

    [Theory]
    [InlineData(1, 8)]
    [InlineData(2, 1)]
    [InlineData(3, 30)]
    public void Drops_AnyInterleaving_DiscardTheOpenBlockAtTheirPlaceInTheirSeries(int seed, int capacity)
    {
        var random = new Random(seed);
        var results = new LatestResults();
        PipelineSets sets = NewSets(results);
        SeriesSet set = sets.Usual;
        var inbox = new Inbox(capacity, maxSeries: 10, TimeProvider.System, needsTime: false);
        string[] keys = ["a", "b", "c"];
        Dictionary<string, RegenerativeEstimator> expected = keys.ToDictionary(key => key, key => new RegenerativeEstimator(AtZero, key));
        Array.ForEach(keys, key => set.Get(key));

        foreach (double wait in Waits(20_000, seed))
        {
            string key = RandomCase.Pick(random, keys);
            if (random.Next(2) == 0
                ? inbox.TryAdd(key, wait, orDrop: true)
                : inbox.TryAdd(key, new Observation(wait), origin: null, orDrop: true))
            {
                expected[key].Add(wait);
            }
            else
            {
                expected[key].DiscardOpenBlock();
            }

            if (random.Next(Math.Max(2, capacity / 4)) == 0)
            {
                inbox.MoveOneBatchTo(sets);
            }
        }

        inbox.MoveAllTo(sets);
        set.Complete();

        Assert.InRange(inbox.Dropped, 100, 15_000);
        Assert.Equal(keys.Select(key => expected[key].Estimate().Numbers()), results.InOrder().Select(r => r.Estimate.Numbers()));
    }

    [Fact]
    public void Drops_OfMoreKeysThanCanBeRemembered_DiscardEveryOpenBlock()
    {
        PipelineSets sets = NewSets(new LatestResults());
        var inbox = new Inbox(capacity: 4, maxSeries: 2, TimeProvider.System, needsTime: false);
        inbox.AddSome("a", [0, 1, 0, 9]);
        Array.ForEach(["x", "y", "z", "a"], key => inbox.TryAdd(key, 1, orDrop: true));
        inbox.MoveAllTo(sets);
        inbox.AddSome("a", [9, 0, 1, 0]);
        inbox.MoveAllTo(sets);

        Assert.Equal(0.5, sets.Usual.Find("a")!.Estimator.Estimate().Estimate);
    }

    private static PipelineSets NewSets(IResultSink results)
    {
        var run = new RunContext(Monitor(Refresh.AtEnd), results, RunLog.None, TimeProvider.System);
        return new PipelineSets(new Driver(run, new NoSource()), run);
    }

    private sealed class NoSource : ISource;
}
