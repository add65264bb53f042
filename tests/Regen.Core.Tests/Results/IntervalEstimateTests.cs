namespace Regen.Tests.Results;

public class IntervalEstimateTests
{
    [Theory]
    [InlineData(4.0312, 3.7811, 4.3592, "mean 4.03 [3.78, 4.36] 95%, 20,011 blocks")]
    [InlineData(1e9 + 0.5, 1e9 + 0.25, 1e9 + 0.75, "mean 1,000,000,000.50 [1,000,000,000.25, 1,000,000,000.75] 95%, 20,011 blocks")]
    [InlineData(2.5e150, 2e150, 3.1e150, "mean 2.5e150 [2e150, 3.1e150] 95%, 20,011 blocks")]
    public void ToString_ShowsTheDigitsThatTheIntervalSupports(double estimate, double lower, double upper, string text) =>
        Assert.Equal(text, new IntervalEstimate
        {
            Statistic = "mean",
            Estimate = estimate,
            Lower = lower,
            Upper = upper,
            Level = 0.95,
            Blocks = 20_011,
        }.ToString());

    [Fact]
    public void Explanation_IsGivenForEveryStatusButOk() =>
        Assert.All(
            Enum.GetValues<Status>(),
            status => Assert.Equal(status == Status.Ok, new IntervalEstimate { Status = status }.Explanation is null));
}
