namespace Regen.Streaming.Tests.Alerts;

using Incident = Studies.Incident;

/// <summary>Short runs of the study of delays, held to the promised medians.</summary>
public sealed class IncidentTests
{
    private const int Runs = 15;

    private static readonly EstimatorOptions Quick = new() { Replicates = 199 };

    [Theory]
    [InlineData(0, 150)]
    [InlineData(1, 100)]
    [InlineData(2, 400)]
    [InlineData(3, 1_000)]
    [InlineData(4, 1_800)]
    [InlineData(5, 2_000)]
    [InlineData(7, 1_200)]
    public void Incident_FiresItsRuleInTime(int incident, int promised) =>
        Assert.InRange(Median(seed => Incident.All[incident].Run(seed, 2 * promised, Quick).Fired), 8, promised);

    [Theory]
    [InlineData(100)]
    [InlineData(10_000)]
    public void Window_DoesNotDelayALargeChange(int window) => Assert.All(Enumerable.Range(1, 5), seed => Assert.InRange(
        Incident.Outage.Run(seed, 500, Quick with { Window = Window.OfCount(window) }).Fired ?? -1, 8,
            Incident.Outage.Run(seed, 500, Quick).Fired!.Value));

    [Theory]
    [InlineData(17, "mean>500", 200)]
    [InlineData(17, "mean>500", 5_000)]
    [InlineData(2, "mean>150", 200)]
    public void Recovery_ClearsTheAlertInTime(double factor, string rule, int lasting) =>
        Assert.InRange(Incident.Clearing(factor, lasting, rule, Runs, Quick).Max(delay => delay ?? long.MaxValue), 8, 400);

    [Fact]
    public void FallToAConstant_FiresAlsoBehindAFewOldValues()
    {
        var looks = new List<IntervalEstimate>();
        var options = new MonitorOptions { Refresh = Refresh.AtEnd, Alerts = [AlertRule.Parse("mean<50")] };
        Series series = new SeriesSet(options, TimeProvider.System, looks.Add).Get("")!;

        series.Add([100, 90, 110, .. new double[500]]);
        series.Publish();

        Assert.Equal((Status.Drifting, "mean<50"), (looks[0].Status, looks[0].Alerts.Single()));
    }

    [Theory]
    [InlineData(Scope.Current, "-F-")]
    [InlineData(Scope.All, "-FF")]
    public void Change_FiresUntilTheNewEpochIsOkOrWhileItIsAmongTheValues(Scope scope, string story)
    {
        double[] path = Incident.Outage.Path(8_000, 5_000, 1);
        string[] rules = ["change", "stalled", "drifting"];
        var looks = new List<IntervalEstimate>();
        var options = new MonitorOptions
        {
            Estimator = Quick with { Scope = scope },
            Refresh = Refresh.AtEnd,
            Alerts = [.. rules.Select(AlertRule.Parse)],
        };
        Series series = new SeriesSet(options, TimeProvider.System, looks.Add).Get("")!;

        foreach (Range part in (Range[])[0..5_000, 5_000..5_200, 5_200..])
        {
            series.Add(path.AsSpan(part));
            series.Publish();
        }

        Assert.All(rules, rule => Assert.Equal(story, string.Concat(looks.Select(look => look.Alerts.Contains(rule) ? 'F' : '-'))));
    }

    private static long Median(Func<int, long?> delay) =>
        Enumerable.Range(1, Runs).Select(seed => delay(seed) ?? long.MaxValue).Order().ElementAt(Runs / 2);
}
