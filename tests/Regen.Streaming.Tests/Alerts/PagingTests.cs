using Regen.Studies;

namespace Regen.Streaming.Tests.Alerts;

/// <summary>Short runs of the study of paging, held to the promised medians.</summary>
public sealed class PagingTests
{
    private const int Runs = 7;

    private static readonly Trouble[] Troubles =
        [Trouble.Gauge, Trouble.GaugeAgain, Trouble.Cycle, Trouble.Disk, Trouble.Lag, Trouble.Errors, Trouble.Flapping, Trouble.Tail];

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 2)]
    [InlineData(2, 6)]
    [InlineData(3, 6)]
    [InlineData(4, 2)]
    [InlineData(5, 2)]
    [InlineData(6, 4)]
    [InlineData(7, 4)]
    public void Trouble_PagesOnceInTimeAndClearsWithinThreeMinutes(int index, double minutes)
    {
        Trouble trouble = Troubles[index];
        (double Delay, int Pages, double Clearing)[] runs = [.. Enumerable.Range(1, Runs).Select(seed => trouble.Score(trouble.Run(seed)))];

        Assert.InRange(Median(runs.Select(run => run.Delay)), 1.0 / 6, minutes);
        Assert.Equal(1, Median(runs.Select(run => 1.0 * run.Pages)));
        if (double.IsFinite(trouble.To))
        {
            Assert.InRange(Median(runs.Select(run => run.Clearing)), 1.5, 3);
        }
    }

    [Fact]
    public void SteadyWeek_PagesAtMostOnce() => Assert.All(
        [Trouble.SteadyGauge, Trouble.SteadyErrors],
        steady => Assert.InRange(Enumerable.Range(1, 3).Average(seed => steady.Score(steady.Run(seed)).Pages), 0, 1));

    [Fact]
    public void PausesOfFourSeconds_PageNobody() => Assert.Empty(Trouble.Pauses.Run(seed: 1));

    [Fact]
    public void TroubleThatKeepsComingBack_PagesTwice() => Assert.Equal(2, Trouble.OnAndOff.Score(Trouble.OnAndOff.Run(seed: 1)).Pages);

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(Runs / 2);
}
