using Microsoft.Extensions.Time.Testing;
using Regen.Changes;

namespace Regen.Streaming.Tests.Alerts;

/// <summary>The lag of a consumer that dies, however soon after the monitor's start.</summary>
public sealed class RunawayTests
{
    [Theory]
    [InlineData(0, "mean>1000")]
    [InlineData(30, "mean>1000")]
    [InlineData(100, "mean>1000")]
    [InlineData(100, "p95>1000")]
    [InlineData(100, "above:1000>0.1")]
    [InlineData(3600, "mean>1000")]
    public void LagThatOnlyGrows_FiresWithin100Polls(int calm, string rule)
    {
        foreach (var (noise, growth, reportedEvery) in ((int, int, int)[])[(0, 100, 1), (20, 100, 5), (20, 1000, 1), (0, 1000, 5)])
        {
            var random = new Random(calm);
            double[] lag =
            [
                .. Enumerable.Range(0, calm).Select(_ => random.Next(noise + 1)),
                .. Enumerable.Range(0, 300).Select(poll => growth * reportedEvery * ((poll / reportedEvery) + 1)),
            ];

            List<IntervalEstimate> results = Watch(rule, lag);

            Assert.InRange(results.First(result => result.Alerts.Count > 0).Seen - calm, 1, 100);
            Assert.All(results.Where(result => result.Seen >= calm + 100), result => Assert.NotEmpty(result.Alerts));
        }
    }

    [Fact]
    public void ASlowSawtooth_WhosePeaksAlonePassTheThreshold_NeverFires() => Assert.All(
        Watch("mean>1000", [.. Enumerable.Range(0, 5000).Select(poll => 15.0 * (poll % 100))]), result => Assert.Empty(result.Alerts));

    [Fact]
    public void TheTrend_IsThatOfTheLast64Steps_HoweverTheValuesAreBatched()
    {
        var random = new Random(1);
        var (trend, values, found) = (default(Trend), new List<double> { 0 }, new HashSet<int>());
        trend.Add([0], before: null);
        for (int way = 1; values.Count < 50_000; way = random.Next(4) == 0 ? -way : way)
        {
            int start = values.Count, pace = random.Next(1, 12);
            for (int left = random.Next(1, 100); left > 0; left--)
            {
                values.Add(values[^1] + (random.Next(pace) == 0 ? way : 0));
            }

            trend.Add([.. values[start..]], values[start - 1]);
            int[] steps = [.. values.TakeLast(64).Zip(values.SkipLast(1).TakeLast(64), (now, before) => Math.Sign(now - before))];
            bool isOneWay = values.Count > 64 && Math.Abs(steps.Sum()) == steps.Sum(Math.Abs) && steps.Sum(Math.Abs) >= 8;
            Assert.Equal(isOneWay ? Math.Sign(steps.Sum()) : 0, trend.Direction);
            found.Add(trend.Direction);
        }

        Assert.Equal(3, found.Count);
    }

    private static List<IntervalEstimate> Watch(string rule, double[] values)
    {
        List<IntervalEstimate> results = [];
        var options = new MonitorOptions
        {
            Estimator = new() { Statistics = [Statistic.Parse(rule.Split('>')[0])], Replicates = 199 },
            Alerts = [AlertRule.Parse(rule)],
            Refresh = Refresh.EveryObservations(5),
        };
        new SeriesSet(options, new FakeTimeProvider(), results.Add).Get("total").Add(values);
        return results;
    }
}
