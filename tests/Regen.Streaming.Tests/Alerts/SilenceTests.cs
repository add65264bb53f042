using Microsoft.Extensions.Time.Testing;
using Regen.Studies;
using static Regen.Streaming.Tests.Alerts.Stories;
using Row = Regen.Studies.Trouble.Row;

namespace Regen.Streaming.Tests.Alerts;

public sealed class SilenceTests
{
    private static readonly Row[] Other = [.. Every(1, 0, 9000, _ => 1, "b")];

    [Theory]
    [InlineData(1, "fired 3009, cleared 4000")]
    [InlineData(20, "fired 3060, cleared 4000")]
    public void Outage_FiresAfterFourUsualGapsOrTenSeconds(double step, string story) =>
        Assert.Equal(story, Story("silent", Merged(Other, Every(step, 0, 3000, _ => 1), Every(step, 4000, 9000, _ => 1))));

    [Fact]
    public void LaterOutages_AreNoticedAsSoon() => Assert.Equal(
        "fired 2009, cleared 3000, fired 5009, cleared 6000, fired 8009",
        Story("silent", Merged(Other, Every(1, 0, 9000, _ => 1).Where(row => row.Second % 3000 < 2000))));

    [Fact]
    public void BatchJob_StopsPagingOnceItsPausesAreKnown() => Assert.Equal(
        "fired 209, cleared 1000, fired 1209, cleared 2000",
        Story("silent", Merged(Other, Every(1, 0, 9000, _ => 1).Where(row => row.Second % 1000 < 200))));

    [Fact]
    public void SeriesOfFewValues_IsNotRegular() => Assert.Empty(Story("silent", Merged(Other, Every(1, 0, 99, _ => 1))));

    [Fact]
    public void MissingValues_AreSilence() =>
        Assert.Equal("fired 209, cleared 400", Story("silent", Every(1, 0, 600, t => t is >= 200 and < 400 ? double.NaN : 1)));

    [Fact]
    public void GapInTheOnlySeries_IsFoundWhenItEnds() =>
        Assert.Equal("fired 209, cleared 4001", Story("silent", Every(1, 0, 200, _ => 1).Concat(Every(1, 4000, 4200, _ => 1))));

    [Fact]
    public void For_SetsTheLengthItself() =>
        Assert.Equal("fired 309", Story("silent{series=a} for 5m", Merged(Other, Every(1, 0, 10, _ => 1))));

    [Fact]
    public void RandomArrivals_DoNotPageInADay() => Assert.Empty(Story("silent", Trouble.Requests(0.2, Trouble.Day, seed: 1)));

    [Fact]
    public void FileSortedByKey_IsNotSilence() =>
        Assert.Empty(Story("silent", Every(1, 0, 3000, _ => 1).Concat(Every(1, 0, 3000, _ => 1, "b"))));

    [Fact]
    public void HostWhoseClockLeapsAhead_SilencesNoOther() => Assert.Empty(Story(
        "silent{series=b}",
        Merged(Other, Every(1, 0, 9000, _ => 1))
            .Select(row => row is { Key: "a", Second: > 500 } ? row with { Second = row.Second + 3600 } : row)));

    [Fact]
    public async Task Live_FiresByTheWallClockAndClearsAtTheNextValue()
    {
        var clock = new FakeTimeProvider(Trouble.Start);
        await using var pipeline = new IntervalPipeline(Samples.Monitor(Refresh.AtEnd, "silent"), new PipelineOptions { Clock = clock });
        await pipeline.WriteAsync("a", Samples.Waits(200), Samples.Cancellation);
        Pass(clock, 9);
        Assert.False(pipeline.IsFiring(AlertRule.Silent));

        Pass(clock, 4);
        Assert.True(pipeline.IsFiring(AlertRule.Silent, "a"));
        Assert.Equal(["silent"], pipeline.Latest()[0].Alerts);

        await pipeline.WriteAsync("a", 1, Samples.Cancellation);
        Pass(clock, 1);
        Assert.False(pipeline.IsFiring(AlertRule.Silent));
    }

    [Fact]
    public async Task RunWithNoSeries_FiresAfterTheIdleTime()
    {
        var clock = new FakeTimeProvider(Trouble.Start);
        MonitorOptions options = Samples.Monitor(Refresh.AtEnd, "silent") with { IdleAfter = Samples.Seconds(30) };
        await using var pipeline = new IntervalPipeline(options, new PipelineOptions { Clock = clock });
        Pass(clock, 29);
        Assert.False(pipeline.IsFiring(AlertRule.Silent));

        Pass(clock, 3);
        Assert.True(pipeline.IsFiring(AlertRule.Silent));

        await pipeline.WriteAsync("a", 1, Samples.Cancellation);
        Pass(clock, 1);
        Assert.False(pipeline.IsFiring(AlertRule.Silent));
    }

    private static void Pass(FakeTimeProvider clock, int seconds)
    {
        for (int i = 0; i < seconds; i++)
        {
            clock.Advance(Samples.Seconds(1));
        }
    }
}
