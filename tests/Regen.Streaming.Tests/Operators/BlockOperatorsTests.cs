using System.Reactive.Linq;
using System.Reactive.Subjects;
using Regen.Models;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Operators;

public sealed class BlockOperatorsTests
{
    private static readonly double[] Path = [5, 0, 1, 2, 0, 0, 7, 0, 4];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(100, 60)];

    [Fact]
    public async Task RegenerationBlocks_SmallPath_CutsAfterEachHit()
    {
        IList<RegenerationBlock> blocks = await Path.ToObservable().RegenerationBlocks(isAtom: x => x == 0, value: x => x + 1).ToList();

        Assert.Equal(
            [
                (BlockKind.First, 2L, 7.0), (BlockKind.Closed, 3, 6), (BlockKind.Closed, 1, 1),
                (BlockKind.Closed, 2, 9), (BlockKind.Open, 1, 5),
            ],
            blocks.Select(block => (block.Kind, block.Length, block.Sum)));
    }

    [Fact]
    public async Task RunningStatistics_SmallPath_FollowEachClosedBlock()
    {
        IList<RunningStatistics> running = await Path.ToObservable().RegenerationBlocks(AtZero).RunningStatistics().ToList();

        // Blocks (sum, length): (3, 3), (0, 1), (7, 2). The mean is 5/3, so the residuals are -2, -5/3 and 11/3.
        Assert.Equal([1, 2, 3], running.Select(r => r.Blocks));
        Assert.Equal([1, 0.75, 1.666667], running.Select(r => Math.Round(r.Mean!.Value, 6)));
        Assert.Equal((4 + (25.0 / 9) + (121.0 / 9)) / 6, running[^1].AsymptoticVariance!.Value, 1e-12);
    }

    [Fact]
    public async Task RunningStatistics_TimeWeights_NeedTheSameOptions()
    {
        EstimatorOptions options = AtZero with { Weight = Weight.Time };
        IObservable<RegenerationBlock> blocks = Observable.Range(0, 10)
            .Select(i => new Observation(i % 2 * 100) { Time = DateTimeOffset.UnixEpoch.AddSeconds((i / 2 * 100) + (i % 2 * 99)) })
            .RegenerationBlocks(options);

        Assert.Equal(1, (await blocks.RunningStatistics(options)).Mean!.Value, 1e-9);
        Assert.Contains(
            "same options", (await Assert.ThrowsAsync<InvalidOperationException>(async () => await blocks.RunningStatistics())).Message);
    }

    [Fact]
    public void RegenerationBlocks_LearnedCut_EmitsTheWarmUpOnceFrozen()
    {
        using var source = new Subject<double>();
        var blocks = new List<RegenerationBlock>();
        source.RegenerationBlocks(new EstimatorOptions()).Subscribe(blocks.Add);
        double[] values = Model.AR1(0.5).Values(2_100, seed: 1);

        Array.ForEach(values[..2_000], source.OnNext);
        Assert.Empty(blocks);
        Array.ForEach(values[2_000..], source.OnNext);

        Assert.InRange(blocks.Sum(block => block.Length), 2_000, 2_100);
    }

    [Fact]
    public void Bootstrap_NoBlockCloses_StillLearnsOfTheStallAndAlerts()
    {
        using var source = new Subject<double>();
        var results = new List<IntervalEstimate>();
        source.RegenerationBlocks(x => x == 0, x => x).Bootstrap(Monitor(Refresh.EveryObservations(500), "mean>6")).Subscribe(results.Add);

        Array.ForEach([.. Waits(2_000), .. Enumerable.Repeat(50.0, 3_000)], source.OnNext);

        Assert.Equal(Status.Stalled, results[^1].Status);
        Assert.Equal(["mean>6"], results[^1].Alerts);
    }

    [Fact]
    public async Task LaterStages_OpenItemsFilteredOut_FailRatherThanShortenTheLongBlocks()
    {
        IObservable<RegenerationBlock> closed = Model.MM1(0.8).Values(5_000, seed: 1).ToObservable()
            .RegenerationBlocks(AtZero)
            .Where(block => block.Kind == BlockKind.Closed);

        Assert.Contains(
            "filter after",
            (await Assert.ThrowsAsync<InvalidOperationException>(async () => await closed.Bootstrap(AtZero, Refresh.AtEnd))).Message);
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await closed.RunningStatistics());
    }

    [Fact]
    public async Task LaterStages_JoinedInTheMiddleOfABlock_StartAtTheNext()
    {
        double[] path = [0, .. Enumerable.Repeat(9.0, 200), 0, .. Enumerable.Repeat(1.0, 99), 0];

        IntervalEstimate result = await path.ToObservable().RegenerationBlocks(AtZero).Skip(2).Bootstrap(AtZero, Refresh.AtEnd);

        Assert.Equal(1, result.Blocks);
        Assert.Equal(0.99, result.Estimate!.Value, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Stages_AnyOptions_GiveTheNumbersOfTheOneCall(int seed)
    {
        var random = new Random(seed);
        (EstimatorOptions options, Observation[] data) = RandomCase.Of(random);
        Refresh refresh = RandomCase.Pick(random, Refresh.EveryObservations(777), Refresh.EveryBlocks(300));
        var monitor = new MonitorOptions { Estimator = options, Refresh = refresh };

        IList<IntervalEstimate> oneCall = await data.ToObservable().ConfidenceIntervals(monitor).ToList();
        IList<IntervalEstimate> staged = await data.ToObservable().RegenerationBlocks(options).Bootstrap(options, refresh).ToList();

        // A block brings word of all the values skipped within it, even those after a result that falls inside it.
        Assert.Equal(oneCall.Select(r => (r with { Skipped = 0 }).Numbers()), staged.Select(r => (r with { Skipped = 0 }).Numbers()));
        Assert.Equal(oneCall[^1].Skipped, staged[^1].Skipped);
    }
}
