using System.Reactive.Linq;

namespace Regen.Streaming.Tests.Operators;

public sealed class DurationOperatorsTests
{
    private static readonly IObservable<TimeSpan> Waits =
        Enumerable.Range(0, 5000).Select(i => TimeSpan.FromMilliseconds(100 + (i % 2 * 100))).ToObservable();

    private static readonly MonitorOptions Options = new()
    {
        Refresh = Refresh.AtEnd,
        Requirements = [Requirement.Below(Statistic.Mean, TimeSpan.FromMilliseconds(140))],
    };

    [Theory]
    [InlineData(null, "ms", 150)]
    [InlineData("s", "s", 0.15)]
    public void Durations_HaveAUnit_ThatThresholdsAreConvertedTo(string asked, string unit, double mean)
    {
        MonitorOptions options = Options with { Unit = asked };

        IntervalEstimate keyed = Waits.ConfidenceIntervalsByKey(_ => "a", wait => wait, options).Wait();

        Assert.All([Waits.ConfidenceIntervals(options).Wait(), keyed], result =>
        {
            Assert.Equal((unit, new RequirementResult("mean<140ms", RequirementOutcome.Fail)), (result.Unit, result.Requirements.Single()));
            Assert.Equal(mean, result.Overall.Value, 9);
        });
    }

    [Fact]
    public void AUnit_ThatIsNotOfTime_IsRefused() =>
        Assert.Throws<ArgumentException>(() => Waits.ConfidenceIntervals(Options with { Unit = "MiB" }));

    [Fact]
    public void PlainNumbers_NeedAUnit_ForAThresholdThatHasOne()
    {
        IObservable<double> numbers = Waits.Select(wait => wait.TotalSeconds);

        Assert.Throws<UnitException>(() => numbers.ConfidenceIntervals(Options).Wait());
        Assert.Equal(RequirementOutcome.Fail, numbers.ConfidenceIntervals(Options with { Unit = "s" }).Wait().Requirements[0].Outcome);
    }
}
