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
    [InlineData("mean>5ms", "unit of the results")]
    [InlineData("mean>1,5", "plain number")]
    [InlineData("mean>NaN", "plain number")]
    public void Parse_Nonsense_SaysWhatToWrite(string text, string hint) =>
        Assert.Contains(hint, Assert.Throws<FormatException>(() => AlertRule.Parse(text)).Message);
}
