using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

public sealed class BoardTests
{
    [Fact]
    public void Publish_ManyResults_KeepsTheNewest512()
    {
        var board = NewBoard();

        for (var seen = 1; seen <= 2000; seen++)
        {
            board.Publish(Result("a", seen: seen));
        }

        Assert.Equal(Enumerable.Range(1489, 512), board.Histories.Single().Read().History.Select(point => (int)point.Seen));
    }

    [Fact]
    public void Publish_ManySeries_ShortensEvenTheHistoriesThatAreNotUpdated()
    {
        var board = NewBoard();
        Enumerable.Range(1, 512).ToList().ForEach(seen => board.Publish(Result("early", seen: seen)));

        Enumerable.Range(0, 10_000).ToList().ForEach(i => board.Publish(Result($"series {i}")));

        // 2^20 results shared by 10,001 tracks is 104 each, and the power of two below that is 64.
        Assert.Equal(Enumerable.Range(449, 64), board.Histories.MinBy(track => track.Id).Read().History.Select(point => (int)point.Seen));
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

        Assert.Equal(["t1 mean", "t1 p99", "u0 mean", "u0 p99"], board.Results().Select(r => $"{r.Topic}{r.Partition} {r.Estimate.Statistic}"));
    }
}
