using Regen.Connectors.Prometheus;
using Regen.Streaming;

namespace Regen.Connectors.Tests.Scraping;

public sealed class ScrapedSeriesTests
{
    private readonly ScrapedSeries _series = new(new RowKey("x"), longestPause: 50);

    [Fact]
    public void Counter_GivesItsRiseInASecond_ThroughAResetButNotThroughAGap()
    {
        (double At, double Total)[] polls = [(0, 100), (10, 130), (30, 130), (40, 20), (200, 5000), (210, double.NaN), (220, 5040)];

        Assert.Equal([null, 3, 0, 2, null, double.NaN, 2], polls.Select(poll => Next(MetricKind.Counter, poll.At, poll.Total)?.Value));
    }

    [Fact]
    public void Mean_IsOfWhatWasObservedSinceTheLastPoll_AndWeighsAsMuch()
    {
        // The fourth page shows a sum that is ahead of its count, and the last follows a restart.
        (double Sum, double Count)[] polls = [(50, 10), (56, 13), (56, 13), (60, 13), (60, 14), (5, 2)];

        Assert.Equal(
            [null, (2, 3), null, null, (4, 1), (2.5, 2)], polls.Select((poll, at) => Next(MetricKind.Mean, at, poll.Sum, poll.Count)));
    }

    [Fact]
    public void ASampleWithItsOwnTime_CountsOnce_AndItsRateGoesByThatTime()
    {
        (double Time, double Total)[] polls = [(1000, 0), (1000, 0), (1060, 120), (1060, 120)];

        Assert.Equal([null, null, 2, null], polls.Select((poll, at) => Next(MetricKind.Counter, at, poll.Total, time: poll.Time)?.Value));
    }

    private (double Value, double Weight)? Next(MetricKind kind, double at, double number, double count = 0, double? time = null) =>
        _series.Next(new MetricReading(new SeriesName("x", []), kind, number, count, time), at);
}
