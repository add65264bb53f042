using Microsoft.Extensions.Time.Testing;
using Regen.AspNetCore.Live;
using Regen.Streaming;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

public sealed class BoardTests
{
    [Theory]
    [InlineData(0, 512)]
    [InlineData(10_000, 64)] // 2^20 points shared by 10,001 cards is 104 each, and the power of two below that is 64.
    [InlineData(70_000, 16)]
    public void Publish_ThreeDaysOfResults_KeepsTheLastDayWithItsExtremesWithinTheBound(int otherSeries, int bound)
    {
        const int Results = 3 * 24 * 120, Peak = Results - (23 * 120), Trough = Results - 1000, Spike = Results - 2000;
        var clock = new FakeTimeProvider();
        var board = new Board("test", [], new RunHealth(), clock);
        var random = new Random(1);
        board.Publish(Result("a", seen: 0));
        Enumerable.Range(0, otherSeries).ToList().ForEach(i => board.Publish(Result($"series {i}")));

        for (var seen = 1; seen <= Results; seen++)
        {
            clock.Advance(TimeSpan.FromSeconds(30));
            var estimate = seen switch { Peak => 90, Trough => -7, _ => 4 + random.NextDouble() };
            board.Publish(new(Result("a", estimate, seen: seen).Estimate with { Recent = new(0, seen == Spike ? 5000 : 100) }));
        }

        var points = board.Histories.MinBy(history => history.Id).Read().History;
        Assert.InRange(points.Length, bound / 4, bound);
        Assert.InRange(points[^1].Seconds - points[0].Seconds, 24 * 3600, 48 * 3600);
        Assert.Equal((Peak, Trough), (points.MaxBy(p => p.Estimate).Seen, points.MinBy(p => p.Estimate).Seen));
        Assert.Equal(5000, points.First(point => point.Seen >= Spike).Highest);
        Assert.Equal(Enumerable.Range(Results - (bound / 4) + 1, bound / 4), points[^(bound / 4)..].Select(point => (int)point.Seen));
    }

    [Theory]
    [InlineData(0, 512)]
    [InlineData(1999, 32)]
    public void Restore_AfterADayWithOneSpike_KeepsTheDayAndTheSpikeWithinTheBound(int otherSeries, int bound)
    {
        var clock = new FakeTimeProvider();
        Board before = new("test", [], new RunHealth(), clock), after = new("test", [], new RunHealth(), clock);
        var start = clock.GetUtcNow().ToUnixTimeSeconds();
        for (var minute = 0; minute < 1440; minute++, clock.Advance(TimeSpan.FromMinutes(1)))
        {
            before.Publish(Result("a", minute == 200 ? 90 : 4, seen: minute + 1) with { Topic = "t", Partition = 0 });
        }

        Enumerable.Range(0, otherSeries).ToList().ForEach(i => before.Publish(Result($"other-{i}")));
        after.Restore(before.Save(_ => true));
        after.Restore(after.Save(_ => true));
        after.Publish(Result("a", seen: 1441) with { Topic = "t", Partition = 0 });

        var points = after.Histories.Single().Read().History;
        Assert.InRange(points.Length, bound / 4, bound + 1);
        Assert.Equal(start, points[0].Seconds);
        Assert.Contains(points, point => point is { Estimate: 90, Lower: 89.5, Seen: 201 } && point.Seconds == start + (200 * 60));
    }

    [Fact]
    public void Publish_ManySeries_ThinsEvenTheHistoriesThatAreNotUpdated()
    {
        var board = NewBoard();
        Enumerable.Range(1, 512).ToList().ForEach(seen => board.Publish(Result("early", seen: seen)));

        Enumerable.Range(0, 10_000).ToList().ForEach(i => board.Publish(Result($"series {i}")));

        var points = board.Histories.MinBy(history => history.Id).Read().History;
        Assert.InRange(points.Length, 16, 64);
        Assert.Equal((1, 512), (points[0].Seen, points[^1].Seen));
    }

    [Fact]
    public void Remove_KeyInSeveralPartitions_ForgetsEveryStatisticOfThatOneAlone()
    {
        var board = NewBoard();
        foreach (var (topic, partition) in new[] { ("t", 0), ("t", 1), ("u", 0) })
        {
            board.Publish(Result("a") with { Topic = topic, Partition = partition });
            board.Publish(Result("a", statistic: "p99") with { Topic = topic, Partition = partition });
        }

        board.Remove(new("a") { Topic = "t", Partition = 0 });

        Assert.Equal(
            ["t1 mean", "t1 p99", "u0 mean", "u0 p99"], board.Results().Select(r => $"{r.Topic}{r.Partition} {r.Estimate.Statistic}"));
    }
}
