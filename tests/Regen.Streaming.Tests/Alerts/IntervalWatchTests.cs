namespace Regen.Streaming.Tests.Alerts;

public sealed class IntervalWatchTests
{
    // At n = 20,000 and 95%: sqrt((1 + 1/8.2) * ln(9.2 / 0.05^2)) / 1.959964, by calculator.
    private const double TightestStretch = 1.54857;

    private static readonly IntervalEstimate Steady = Samples.Direct([]) with
    {
        Status = Status.Ok,
        Estimate = 4,
        Lower = 3.8,
        Upper = 4.4,
        StandardError = 0.05,
        Observations = 20_000,
        Blocks = 4_000,
        Evidence = new() { LongestBlock = 300 },
    };

    [Fact]
    public void Bound_Cumulative_StretchesEachArm()
    {
        Assert.Equal(4 - (0.2 * TightestStretch), IntervalEvidence.Bound(Steady, lower: true)!.Value, 1e-4);
        Assert.Equal(4 + (0.2 * TightestStretch), IntervalEvidence.Bound(Steady with { Upper = 4.2 }, lower: false)!.Value, 1e-4);

        // u = 0.41: sqrt((1 + 1/0.41) * ln(1.41 / 0.0025)) / 1.959964 = 2.38146.
        Assert.Equal(4 - (0.2 * 2.38146), IntervalEvidence.Bound(Steady with { Observations = 1_000 }, lower: true)!.Value, 1e-4);
    }

    [Theory]
    [InlineData(4.3, 0.3 * 1.5 * 1.5)]
    [InlineData(4.8, 0.8 * 3)]
    public void Bound_UpperArmLonger_StretchesItFurther(double upper, double arm) =>
        Assert.Equal(4 + (arm * TightestStretch), IntervalEvidence.Bound(Steady with { Upper = upper }, lower: false)!.Value, 1e-3);

    [Fact]
    public void Bound_NormalArmLonger_UsesIt() => Assert.Equal(
        4 - (1.959964 * 0.5 * TightestStretch), IntervalEvidence.Bound(Steady with { StandardError = 0.5 }, lower: true)!.Value, 1e-4);

    [Fact]
    public void Bound_Window_StretchesAlikeAtAnySize() => Assert.Equal(
        4 - (0.2 * TightestStretch),
            IntervalEvidence.Bound(Steady with { Observations = 1_000, Evidence = new() { IsWindowed = true } }, lower: true)!.Value, 1e-4);

    [Fact]
    public void Look_Threshold_FiresOnTheBoundAndClearsOnTheEstimate()
    {
        Assert.Equal("..FF.", Story("mean>5", At(4), At(5.2), At(5.4), At(5.01), At(4.99)));
        Assert.Equal("..FF.", Story("mean<3", At(4), At(2.5), At(1.1), At(2.99), At(3.01)));
    }

    [Fact]
    public void Look_Overload_FiresOnTheOpenBlockAndClearsWhenItHasEnded() =>
        Assert.Equal("...FF.", Story("mean>6", Open(1_500, 90), Open(3_000, 90), Open(3_001, 5), Open(3_001, 90), At(7), At(5)));

    [Fact]
    public void Look_SecondOverloadFillsAWindow_FiresWithoutOutlastingTheFirst()
    {
        IntervalEstimate second = Open(5_000, 90) with { Blocks = 0, Estimate = null, Lower = null, Upper = null };
        second = second with { Evidence = second.Evidence with { LongestBlock = 20_000 } };
        Assert.True(
            IntervalEvidence.Fires(AlertRule.Parse("mean>6"), second with { Evidence = second.Evidence with { IsWindowed = true } }));
    }

    [Theory]
    [InlineData(-100, false)]
    [InlineData(200, true)]
    public void Look_NewLevelFillsAWindow_ClearsOnlyIfThatIsOnTheGoodSide(double level, bool staysOn)
    {
        SeriesAlerts state = Watching("mean>0.5");
        var estimator = new RegenerativeEstimator(Samples.AtZero with { Window = Window.OfCount(1_000) });
        estimator.Add([.. Enumerable.Range(0, 2_000).Select(i => i % 2 * (5.0 + (i % 7)))]);
        state.Look(estimator.EstimateAll(), isIdle: false);
        Assert.NotEmpty(state.Firing("mean"));

        estimator.Add([.. Enumerable.Repeat(level, 1_100)]);
        state.Look(estimator.EstimateAll(), isIdle: false);

        Assert.Equal(staysOn, state.Firing("mean").Count > 0);
    }

    [Theory]
    [InlineData("mean>6")]
    [InlineData("stalled")]
    public void Look_NewEpoch_HoldsTheAlertUntilItIsOkAndBack(string rule) => Assert.Equal(
        "FFF.",
        Story(
            rule,
            Open(5_000, 90),
            At(1) with { Epoch = 2, Status = Status.Collecting },
            At(1) with { Epoch = 2, Status = Status.Drifting },
            At(1) with { Epoch = 2 }));

    [Theory]
    [InlineData("mean>6", 90, ".F")]
    [InlineData("mean>6", 1, "..")]
    [InlineData("stalled", 1, ".F")]
    public void Look_StallCameAndWentBetweenResults_StillCounts(string rule, double openValue, string story) =>
        Assert.Equal(
            story,
            Story(rule, At(4), At(4) with { Epoch = 2, Status = Status.Collecting, Evidence = new() { EpochEndValue = openValue } }));

    [Fact]
    public void Look_Constant_FiresOnceItHasLasted()
    {
        IntervalEstimate flat = Steady with { Status = Status.Constant, Estimate = 9, Lower = null, Upper = null };
        Assert.Equal(".F", Story("mean>5", flat with { Observations = 99 }, flat with { Observations = 100 }));
    }

    [Fact]
    public void Look_Silence_ClearsNothing()
    {
        SeriesAlerts state = Watching("stalled", "mean>6", "idle");
        state.Look([Open(5_000, 90)], isIdle: true);
        Assert.Equal(["stalled", "mean>6", "idle"], state.Firing("mean"));
    }

    [Fact]
    public void Firing_SeveralStatistics_ListsEachRuleWhereItBelongs()
    {
        SeriesAlerts state = Watching("p99>5", "mean>5", "imprecise");
        state.Look([At(4), At(20) with { Statistic = "p99", Status = Status.Imprecise }], isIdle: false);
        Assert.Equal(["imprecise"], state.Firing("mean"));
        Assert.Equal(["p99>5", "imprecise"], state.Firing("p99"));
    }

    private static SeriesAlerts Watching(params string[] rules)
    {
        var options = new MonitorOptions
        {
            Estimator = new() { Statistics = [Statistic.Mean, Statistic.Percentile(99)] },
            Alerts = [.. rules.Select(AlertRule.Parse)],
        };
        return new SeriesSet(options, TimeProvider.System, _ => { }).Get("")!.Alerts!;
    }

    private static IntervalEstimate At(double estimate) =>
        Steady with { Estimate = estimate, Lower = estimate - 0.2, Upper = estimate + 0.4 };

    private static IntervalEstimate Open(long length, double value) =>
        Steady with { Status = Status.Stalled, Evidence = Steady.Evidence with { OpenLength = length, OpenValue = value } };

    private static string Story(string rule, params IntervalEstimate[] results)
    {
        SeriesAlerts state = Watching(rule);
        return string.Concat(results.Select(result =>
        {
            state.Look([result], isIdle: false);
            return state.Firing("mean").Count > 0 ? 'F' : '.';
        }));
    }
}
