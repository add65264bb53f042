using Regen.Studies;

namespace Regen.Streaming.Tests.Alerts;

/// <summary>Short runs of the alert study.</summary>
public sealed class AlertRateTests
{
    private static readonly EstimatorOptions Quick = new() { Replicates = 199 };

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.8)]
    public void TrueMeanAtTheThreshold_RarelyFiresWhereAPlainThresholdUsuallyDoes(double load)
    {
        List<IntervalEstimate>[] runs = [.. Enumerable.Range(0, 100).Select(seed => AlertTrials.Steady(Quick, load, 50_000, seed))];

        // The promise is 5%. Even a rate of 2% would pass 5 in 100 only once in sixty.
        Assert.InRange(runs.Count(looks => looks.Any(look => AlertTrials.Fires(look, "mean>"))), 0, 5);

        // A walk of 50 steps stays below its start with probability 0.08, and skew adds to that.
        Assert.InRange(runs.Count(looks => looks.Any(look => look.Estimate > AlertTrials.MeanWait(load))), 78, 99);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("0")]
    public void Overload_FiresWithinTenThousandObservations(string cut) => Assert.All(
        Enumerable.Range(0, 25),
        seed => Assert.InRange(
            AlertTrials.Delay(Quick with { Cut = Cut.Parse(cut) }, 0.8, 1.2, threshold: 6, patience: 10_000, seed) ?? -1, 1_000, 10_000));

    [Fact]
    public void RiseOfAFifth_IsFound() => Assert.All(
        Enumerable.Range(0, 10),
        seed => Assert.NotNull(
            AlertTrials.Delay(Quick with { Window = Window.OfCount(50_000) }, 0.5, 6.0 / 11, threshold: 1, patience: 100_000, seed)));

    [Theory]
    [InlineData("auto", null)]
    [InlineData("0", null)]
    [InlineData("auto", "3600")]
    public void HoursOfZerosThenOneSmallValue_FireNothing(string cut, string? window) =>
        Assert.Empty(
            AlertTrials.AfterZeros(
                Quick with { Cut = Cut.Parse(cut), Window = window is null ? null : Window.Parse(window) }, zeros: 4 * 3_600));
}
