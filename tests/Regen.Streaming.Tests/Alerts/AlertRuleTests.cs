namespace Regen.Streaming.Tests.Alerts;

public sealed class AlertRuleTests
{
    [Theory]
    [InlineData("mean>5", "mean>5", "mean", 5, true)]
    [InlineData(" p99.9 < 2e2 ", "p99.9<2e2", "p99.9", 200, false)]
    [InlineData("P99>1", "p99>1", "p99", 1, true)]
    [InlineData("above:10>0.01", "above:10>0.01", "above:10", 0.01, true)]
    [InlineData("my spread<-1.5", "my spread<-1.5", "my spread", -1.5, false)]
    public void Parse_Threshold_ReadsItsParts(string text, string shown, string statistic, double threshold, bool above)
    {
        AlertRule rule = AlertRule.Parse(text);
        Assert.Equal((shown, statistic, threshold, above), (rule.ToString(), rule.Statistic, rule.Threshold, rule.IsAbove));
    }

    [Theory]
    [InlineData("mean>0.2s", "wait_ms", null, 200)]
    [InlineData("mean>200ms", "wait_ms", "s", 0.2)]
    [InlineData("mean>2m", "", "s", 120)]
    [InlineData("mean>1 MiB", "", "KiB", 1024)]
    [InlineData("mean>10k", "lag", null, 10_000)]
    [InlineData("above:5>1%", "", "ms", 0.01)]
    public void For_AThresholdWithAUnit_IsInTheResultsUnit(string text, string series, string? unit, double threshold)
    {
        AlertRule rule = AlertRule.Parse(text);
        Assert.Equal(threshold, rule.For(new() { Series = series, Statistic = rule.Statistic!, Unit = unit }).Threshold);
    }

    [Theory]
    [InlineData("mean>5ms", null, "neither the values")]
    [InlineData("mean>5ms", "KiB", "is in KiB")]
    [InlineData("above:1>5ms", "ms", "has no unit")]
    public void For_AUnitThatDoesNotFit_SaysWhy(string text, string? unit, string hint)
    {
        AlertRule rule = AlertRule.Parse(text);
        var result = new IntervalEstimate { Series = "wait", Statistic = rule.Statistic!, Unit = unit };
        Assert.Contains(hint, Assert.Throws<UnitException>(() => rule.For(result)).Message);
    }

    [Fact]
    public void Parse_EveryStatus_IsARule() =>
        Assert.All(Enum.GetValues<Status>(), status => Assert.Equal(status, AlertRule.Parse(status.ToString().ToLowerInvariant()).Status));

    [Theory]
    [InlineData("", "stalled")]
    [InlineData("mean", "in quotes")]
    [InlineData("mean=5", "mean>5")]
    [InlineData(">5", "mean>5")]
    [InlineData("mean>", "plain number")]
    [InlineData("mean>=5", "plain number")]
    [InlineData("mean>5 apples", "with a unit")]
    [InlineData("mean>1,5", "plain number")]
    [InlineData("mean>NaN", "plain number")]
    public void Parse_Nonsense_SaysWhatToWrite(string text, string hint) =>
        Assert.Contains(hint, Assert.Throws<FormatException>(() => AlertRule.Parse(text)).Message);
}
