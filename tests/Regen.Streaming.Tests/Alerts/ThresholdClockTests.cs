using Regen.Studies;
using static Regen.Streaming.Tests.Alerts.Stories;
using Row = Regen.Studies.Trouble.Row;

namespace Regen.Streaming.Tests.Alerts;

public sealed class ThresholdClockTests
{
    private static readonly MonitorOptions AtEnd = new() { Refresh = Refresh.AtEnd };

    // Each reading stands for the 15 s before it, and costs that times its severity. The rule fires at 300, after at least three.
    [Theory]
    [InlineData("mean>100", 125, 600 + (15 * 15))]
    [InlineData("mean>100", 200, 600 + (9 * 15))]
    [InlineData("mean>100", 5000, 600 + (2 * 15))]
    [InlineData("mean<1", 0, 600 + (2 * 15))]
    [InlineData("mean<5", 2.5, 600 + (9 * 15))]
    [InlineData("max>100", 200, 600 + (9 * 15))]
    [InlineData("p50>100", 5000, 600 + (4 * 15))] // A share needs five values.
    [InlineData("mean<0", -50, 600 + (19 * 15))]
    public void Gauge_FiresSoonerTheFurtherPastItIs(string rule, double level, int fired) =>
        Assert.Equal($"fired {fired}, cleared 1320", Story(rule, Gauge(level)));

    [Fact]
    public void Events_DescribeTheIncidentAndNotThePast()
    {
        List<SeriesEvent> events =
            Trouble.Replay(Every(15, 0, 2000, t => t is >= 600 and < 1200 ? (t == 900 ? 7000 : 2000) : 10), "mean > 100");

        Assert.Equal([2000, 7000], events.Select(news => news.Value));
        Assert.All(events, news => Assert.Equal((events[0].Id, "mean > 100", 600), (news.Id, news.Rule, Trouble.SecondOf(news.Since))));
        Assert.Equal("mean has been 2,000 for 30 s, against a limit of 100.", events[0].Reason);
        Assert.Equal("mean has been back under 100 for 2 min. At worst it was 7,000.", events[1].Reason);
    }

    [Fact]
    public void Percentile_IsThatOfTheValuesSinceTheTroubleBegan()
    {
        // Evenly spread over 1,000 to 2,000, so p95 is 1,950.
        SeriesEvent fired = Trouble.Replay(Every(0.1, 0, 400, t => t < 300 ? 10 : 1000 + (1000 * (t * 6.180339 % 1))), "p95>100")[0];

        Assert.Equal(1950, fired.Value!.Value, 50.0);
    }

    [Fact]
    public void Options_MoveTheDeadlineAndTheWait() => Assert.Equal(
        "fired 645, cleared 1230",
        Story("mean>100", Gauge(200), AtEnd with { AlertDeadline = Samples.Seconds(120), ClearAfter = Samples.Seconds(30) }));

    [Fact]
    public void BreachOfNineSeconds_PagesNobodyWhateverTheDeadline() => Assert.Empty(
        Story("mean>100", Every(0.1, 0, 900, t => t is >= 601 and < 610 ? 1e6 : 10), AtEnd with { AlertDeadline = Samples.Seconds(6) }));

    [Fact]
    public void DeadlineOff_GoesByTheIntervalAlone() => Assert.Empty(Story("mean>1000", Gauge(2000), AtEnd with { AlertDeadline = null }));

    [Theory]
    [InlineData("mean>100 for 2m", "fired 720, cleared 1320")]
    [InlineData("mean>100 for 0s", "fired 600, cleared 1320")]
    [InlineData("mean>100 for 4", "fired 645, cleared 1320")]
    [InlineData("mean>100 for 10m", "")]
    [InlineData("mean>100 for 41", "")]
    public void For_FiresThenAndNotBefore(string rule, string story) => Assert.Equal(story, Story(rule, Gauge(1e6)));

    [Fact]
    public void For_StartsAgainAfterOneGoodReading() =>
        Assert.Empty(Story("mean>100 for 2m", Every(15, 0, 3000, t => t % 120 == 0 ? 10 : 1e6)));

    [Fact]
    public void For_ShareOfErrors_OutlastsASliceThatHasNoneByChance() => Assert.InRange(
        Trouble.SecondOf(Trouble.Replay(Trouble.Requests(5, 1200, seed: 1, errors: t => t < 600 ? 0 : 0.03),
            "errors>1% for 2m")[0].Time), 720, 840);

    [Fact]
    public void ForACount_NeedsNoTime()
    {
        var sink = new Trouble.Recorder();
        Trouble.Open(sink, AtEnd, "mean>5 for 3").Get("a")!.Add([1, 9, 9, 1, 9, 9, 9, 1, 1, 9, 1, 1, 1]);

        Assert.Equal([(7, null), (13, null)], sink.Events.Select(news => ((int)news.Seen, news.Time)));
    }

    [Fact]
    public void ValuesOnTheThreshold_AreNotPastIt() => Assert.Empty(Story("mean>0.1", Every(0.5, 0, 2000, _ => 0.1)));

    [Fact]
    public void MeanOnlyJustPast_FiresByItsInterval() => Assert.StartsWith(
        "fired", Story("mean>100", Trouble.Latencies(1, 4 * Trouble.Hour, seed: 1, _ => 1)), StringComparison.Ordinal);

    [Fact]
    public void Rate_FiresWhileOnlyOtherSeriesHaveRows()
    {
        IEnumerable<Row> rows = Merged(Every(0.1, 0, 300, _ => 1), Every(0.1, 600, 900, _ => 1), Every(1, 0, 900, _ => 1, "b"));

        Assert.Equal("fired 330, cleared 730", Story("rate{series=a}<6", rows));
    }

    [Fact]
    public void TimeWeights_CountHowLongEachValueHeld()
    {
        // A depth of 50 for 9 s in every 10, and nine rows of 0 in the other second. Row by row, its mean is 5.
        Row[] rows =
            [.. Every(0.1, 0, 600, t => Math.Round(t % 10, 1) is 0 or 10 ? 50 : 0).Where(row => row.Value > 0 || row.Second % 10 > 9.05)];

        Assert.Empty(Story("mean>20", rows));
        Assert.StartsWith(
            "fired", Story("mean>20", rows, AtEnd with { Estimator = new() { Weight = Weight.Time } }), StringComparison.Ordinal);
    }

    [Fact]
    public void Spacing_DatesRowsThatHaveNoTime()
    {
        var sink = new Trouble.Recorder();
        Trouble.Open(sink, AtEnd with { Spacing = Samples.Seconds(15) }, "mean>100").Get("a")!
            .Add([.. Gauge(5000).Select(row => row.Value)]);

        Assert.Equal([630, 1320], sink.Events.Select(news => news.Time!.Value.ToUnixTimeSeconds()));
    }

    private static IEnumerable<Row> Gauge(double level) => Every(15, 0, 3000, t => t is >= 600 and < 1200 ? level : 10);
}
