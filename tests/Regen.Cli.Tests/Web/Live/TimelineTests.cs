using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Live;

namespace Regen.Cli.Tests.Web;

public sealed class TimelineTests
{
    private static readonly IntervalEstimate Changed = new()
    {
        Seen = 1000,
        Epochs =
        [
            new() { From = 1, Estimate = 2 },
            new() { From = 401, FoundAt = 450, Estimate = 50 },
            new() { From = 601, FoundAt = 650, Estimate = 4 },
        ],
    };

    [Fact]
    public void Of_AnIncidentBetweenTwoResults_StepsUpAndDownWhereItHappened() => Assert.Equal(
        [(20, 200, 2), (40, 400, 2), (40.1, 401, 50), (60, 600, 50), (60.1, 601, 4), (100, 1000, 4)],
        Timeline.Of([At(200, 2), At(1000, 4)], Changed)
            .Select(point => (Math.Round(point.Seconds, 6), (int)point.Seen, (int)point.Estimate)));

    [Fact]
    public void Of_ChangesFoundOnlyAfterTheNextResult_KeepsWhatWasPublished()
    {
        IntervalPoint[] results = [At(400, 2), At(420, 2), At(620, 50), At(1000, 4)];

        Assert.Equal(results, Timeline.Of(results, Changed));
    }

    [Fact]
    public void Of_OneResult_SpansTheValuesThatItDescribes() => Assert.Equal(
        [701, 1000], Timeline.Of([At(1000, 4)], new IntervalEstimate { Seen = 1000, Observations = 300 }).Select(point => point.Seen));

    private static IntervalPoint At(long seen, double estimate) =>
        new(seen / 10.0, seen, estimate, estimate - 1, estimate + 1, false, false);
}
