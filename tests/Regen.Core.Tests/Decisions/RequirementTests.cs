using static Regen.RequirementOutcome;

namespace Regen.Tests.Decisions;

public class RequirementTests
{
    // The interval is 98.04 to 101.96 ms.
    [Theory]
    [InlineData("mean<103", Pass)]
    [InlineData("mean<101", Undecided)]
    [InlineData("mean<100", Fail)]
    [InlineData("mean<=100", Undecided)]
    [InlineData("mean>98", Pass)]
    [InlineData("mean>=99", Undecided)]
    [InlineData("mean>100", Fail)]
    [InlineData("mean<0.103s", Pass)]
    [InlineData("mean<99000us", Fail)]
    public void Check_FailsOnTheValues_AndPassesOnTheInterval(string rule, RequirementOutcome outcome) =>
        Assert.Equal(outcome, Requirement.Parse(rule).Check(ComparisonTests.Normal(100, 1)));

    [Theory]
    [InlineData(Status.Stalled)]
    [InlineData(Status.Idle)]
    public void Check_AnOldInterval_NeverPasses(Status status)
    {
        IntervalEstimate old = ComparisonTests.Normal(100, 1) with { Status = status };

        Assert.Equal(Undecided, Requirement.Parse("mean<500").Check(old));
        Assert.Equal(Fail, Requirement.Parse("mean<500").Check(old with { Overall = 600 }));
    }

    [Theory]
    [InlineData("mean<10", 5, 99, Undecided)]
    [InlineData("mean<10", 5, 100, Pass)]
    [InlineData("mean<10", 50, 3, Fail)]
    [InlineData("mean<10", 5, 0, Undecided)]
    [InlineData("above:10<1%", 5, 299, Undecided)]
    [InlineData("above:10<1%", 5, 300, Pass)]
    [InlineData("mean>0.999", 1, 2999, Undecided)]
    [InlineData("mean>0.999", 1, 3000, Pass)]
    public void Check_AConstantSeries_NeedsEnoughValues(string rule, double value, int count, RequirementOutcome outcome)
    {
        var estimator = new RegenerativeEstimator(new() { Statistics = [Statistic.Mean, Statistic.Above(10)] });
        estimator.Add([.. Enumerable.Repeat(value, count)]);

        Assert.Equal(outcome, Requirement.Parse(rule).Check(estimator));
    }

    [Fact]
    public void Check_AnEstimator_JudgesAnOutageThatIsOver()
    {
        var estimator = new RegenerativeEstimator(series: "wait_s");
        estimator.Add(Model.MM1(0.5).Values(5000, seed: 1));
        estimator.Add([.. Model.MM1(0.5).Values(5000, seed: 2).Select(wait => wait + 100)]);
        estimator.Add(Model.MM1(0.5).Values(20_000, seed: 3));

        Assert.Equal(Fail, Requirement.Parse("mean<5000ms").Check(estimator));
        Assert.Contains("p95", Assert.Throws<ArgumentException>(() => Requirement.Parse("p95<1").Check(estimator)).Message);
    }

    [Theory]
    [InlineData("p95", "in quotes")]
    [InlineData("<5", "in quotes")]
    [InlineData("p95<fast", "plain number")]
    [InlineData("p95<5 parsecs", "with a unit")]
    public void Parse_Nonsense_SaysWhatToWrite(string text, string hint) =>
        Assert.Contains(hint, Assert.Throws<FormatException>(() => Requirement.Parse(text)).Message);
}
