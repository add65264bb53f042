namespace Regen.Tests.Blocks;

public class BlockStoreTests
{
    [Theory]
    [InlineData(16)]
    [InlineData(256)]
    [InlineData(100_000)]
    public void Estimate_AnyCap_IsExactWithTheSpreadOfGroupsOfK(int cap)
    {
        double[] path = Waits(30_000);
        var blocks = BlocksOf(path);
        int k = 1;
        while (blocks.Count / k >= cap)
        {
            k *= 2;
        }

        double mean = InBlocks(path).Average();
        var groups = blocks.Index().GroupBy(
            block => Math.Min(block.Index / k, (blocks.Count / k) - 1), block => block.Item.Sum(x => x - mean));

        var result = Fed(path, AtZero with { MaxBlocks = cap, Method = IntervalMethod.Normal }).Estimate();

        Assert.Equal(blocks.Count, result.Blocks);
        Close(mean, result.Estimate);
        Close(Math.Sqrt(groups.Sum(group => Math.Pow(group.Sum(), 2))) / InBlocks(path).Length, result.StandardError);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(10_000)]
    public void Window_ByCount_DescribesTheLatestWholeBlocks(int size)
    {
        double[] path = Waits(54_321, load: 0.5);

        var results = Fed(path, AtZero with { Window = Window.OfCount(size), Statistics = Stats("mean,variance,p90") }).EstimateAll();

        double[] used = [.. BlocksOf(path).TakeLast((int)results[0].Blocks).SelectMany(block => block)];
        double mean = used.Average();
        Assert.InRange(used.Length, 0.85 * size, size);
        Assert.InRange(results[0].Observations, size - (size / 256), size);
        Assert.Equal(path.Length, results[0].Seen);
        Close(path.TakeLast((int)results[0].Observations).Average(), results[0].SampleMean);
        Close(mean, results[0].Estimate);
        Close(used.Sum(x => (x - mean) * (x - mean)) / (used.Length - 1), results[1].Estimate);
        Close(used.Order().ElementAt((int)Math.Ceiling(0.9 * used.Length) - 1), results[2].Estimate, 0.005);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1e15)]
    public void Window_AfterALevelShift_HasForgottenIt(double earlierLevel)
    {
        double[] states = Waits(15_000, load: 0.5);
        var options = AtZero with { Window = Window.OfCount(5000), Statistics = Stats("mean,variance,p95,gini"), Changes = false };
        IReadOnlyList<IntervalEstimate> After(double level) =>
            Fed(states.Select((x, i) => new Observation(x + (i < 10_000 ? level : 0)) { State = x }), options).EstimateAll();

        Assert.All(
            After(0).Zip(After(earlierLevel)),
            pair => Close(pair.First.Upper.Value, pair.Second.Upper, pair.First.Statistic is "gini" or "p95" ? 0.005 : 1e-9));
    }

    [Fact]
    public void Window_ByDuration_FollowsEventTime()
    {
        double[] path = Waits(20_000, load: 0.5);

        var result = Fed(path.Select((x, i) => At(i / 10.0, x)), AtZero with { Window = Window.Parse("5m") }).Estimate();

        Assert.InRange(result.Observations, 3000 - 12, 3000);
        Assert.InRange(BlocksOf(path).TakeLast((int)result.Blocks).Sum(block => block.Length), 2900, 3000);
        Close(BlocksOf(path).TakeLast((int)result.Blocks).SelectMany(block => block).Average(), result.Estimate);
    }

    [Fact]
    public void Window_FarFromFull_StillGivesAnInterval()
    {
        var result =
            Fed(Waits(5000, load: 0.5).Select((x, i) => At(i / 1000.0, x)), AtZero with { Window = Window.Parse("1d") }).Estimate();

        Assert.Equal((Status.Ok, Fed(Waits(5000, load: 0.5), AtZero).Estimate().Blocks), (result.Status, result.Blocks));
    }

    [Fact]
    public void Window_InOverload_KeepsSlidingAndRemembersItsLongestBlock()
    {
        var result = Fed([.. Waits(5000), .. Enumerable.Repeat(9.0, 5000)], AtZero with { Window = Window.OfCount(1024), Changes = false })
            .Estimate();

        Assert.Equal((Status.Stalled, 0L, null, 9.0), (result.Status, result.Blocks, result.Estimate, result.SampleMean));
        Assert.InRange(result.Observations, 1020, 1024);
        Assert.Equal(BlocksOf(Waits(5000)).Max(block => block.Length), result.Evidence.LongestBlock);
    }

    [Fact]
    public void Save_AfterAnyLength_StaysSmall()
    {
        int Size(int count, Window window) => Fed(Waits(count), AtZero with { Window = window }).Save().Length;

        // At most 256 groups of two numbers; in a window, of five, and as many slices of eight. The detector and its backlog add 2.7 KB.
        Assert.InRange(Size(1_000_000, null), 128 * 16, 3700 + (256 * 16));
        Assert.InRange(Size(1_000_000, Window.OfCount(50_000)), 128 * 104, 3700 + (256 * 104));
    }

    [Fact]
    public void Window_WithALearnedCut_ForgetsAModerateShift()
    {
        var path = Model.AR1(0.8).Values(20_000, 1).Select((x, i) => x + (i < 10_000 ? 0 : 5));

        var result = Fed(path, new() { Window = Window.OfCount(2000), Level = 0.999 }).Estimate();

        Assert.Equal((2, true), (result.Epoch, result.Holds(5)));
        Assert.Equal(1, Fed(Model.AR1(0.8).Values(200_000, 1), new() { Window = Window.OfCount(2000) }).Estimate().Epoch);
    }

    [Theory]
    [InlineData("500")]
    [InlineData("250s")]
    [InlineData("100")]
    [InlineData("5000")]
    public void Window_WithALearnedCut_LearnsAgainSoonAfterAShift(string window)
    {
        // Two values a second. The last at the old level is the atom, so the stall starts with the shift.
        var path = Enumerable.Range(0, 9000).Select(i => At(i / 2.0, i < 5000 ? (i % 3 == 0 ? 0 : 2) : 50 + (i % 7))).ToArray();
        IntervalEstimate After(int values) => Fed(path[..(5000 + values)], new() { Window = Window.Parse(window) }).Estimate();

        Assert.Equal((1, Status.Stalled), (After(10).Epoch, After(10).Status));
        Assert.Equal([1, 5001], After(100).Epochs.Select(epoch => epoch.From));
        Assert.Equal(53, After(200).Estimate.Value, 1e-9);
    }

    [Fact]
    public void Window_JustAfterASpikeHasLeftItsSlices_KeepsRoomAboveTheEstimate()
    {
        var estimator = Fed([.. new double[1050], 1000, .. new double[25_400]], AtZero with { Window = Window.OfCount(25_600) });

        for (int step = 0; step < 300; step++)
        {
            estimator.Add(0);
            Assert.True(estimator.Estimate() is { Status: Status.Constant } or { Upper: 1000 });
        }
    }
}
