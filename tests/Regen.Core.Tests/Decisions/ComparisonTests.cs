namespace Regen.Tests.Decisions;

public class ComparisonTests
{
    private const double Z = 1.959963984540054;

    [Fact]
    public void NormalSides_GiveTheTextbookDifference_AndFiellersRatio()
    {
        Comparison found = Normal(40, 1).CompareWith(Normal(50, 2));

        // Fieller: (50 − 40r)² = z²(4 + r²).
        double a = 1600 - (Z * Z), c = 2500 - (4 * Z * Z), root = Math.Sqrt((2000 * 2000) - (a * c));
        Assert.Equal(10 - (Z * Math.Sqrt(5)), found.DifferenceLower.Value, 9);
        Assert.Equal(10 + (Z * Math.Sqrt(5)), found.DifferenceUpper.Value, 9);
        Assert.Equal(0.25, found.Change.Value, 12);
        Assert.Equal(((2000 - root) / a) - 1, found.Lower.Value, 9);
        Assert.Equal(((2000 + root) / a) - 1, found.Upper.Value, 9);
    }

    [Theory]
    [InlineData(100, 90, "5%", false, ComparisonVerdict.Better)]
    [InlineData(100, 101, "5%", false, ComparisonVerdict.NoWorse)]
    [InlineData(100, 105, "5%", false, ComparisonVerdict.Unsure)]
    [InlineData(100, 110, "5%", false, ComparisonVerdict.Worse)]
    [InlineData(100, 110, "5%", true, ComparisonVerdict.Better)]
    [InlineData(100, 99, "5%", true, ComparisonVerdict.NoWorse)]
    [InlineData(100, 90, "5%", true, ComparisonVerdict.Worse)]
    [InlineData(100, 110, "15", false, ComparisonVerdict.NoWorse)]
    [InlineData(100, 110, "0.005s", false, ComparisonVerdict.Worse)]
    [InlineData(-100, -90, "5%", false, ComparisonVerdict.Worse)]
    [InlineData(-100, -110, "5%", false, ComparisonVerdict.Better)]
    [InlineData(0, 50, "5%", false, ComparisonVerdict.Worse)]
    [InlineData(0, 0, "5%", false, ComparisonVerdict.Unsure)]
    [InlineData(0, 0, "3", false, ComparisonVerdict.NoWorse)]
    public void Verdict_FollowsWhereTheIntervalLies(
        double before, double after, string threshold, bool higherIsBetter, ComparisonVerdict verdict)
    {
        var options = new ComparisonOptions { Threshold = Tolerance.Parse(threshold), HigherIsBetter = higherIsBetter };
        Comparison found = Normal(before, 0.5).CompareWith(Normal(after, 0.5), options);

        Assert.Equal(verdict, found.Verdict);
        Assert.Equal(before == 0, found is { Change: null, Lower: null, Upper: null });
    }

    [Theory]
    [InlineData(Status.Stalled)]
    [InlineData(Status.Idle)]
    public void ASideWithAnOldInterval_IsNeverAcceptable_ButMayBeWorse(Status status)
    {
        Assert.Equal(ComparisonVerdict.Unsure, Normal(100, 1).CompareWith(Normal(50, 1) with { Status = status }).Verdict);
        Assert.Equal(ComparisonVerdict.Unsure, (Normal(100, 1) with { Status = status }).CompareWith(Normal(50, 1)).Verdict);
        Comparison worse = Normal(100, 1).CompareWith(Normal(200, 1) with { Status = status });
        Assert.Equal(ComparisonVerdict.Worse, worse.Verdict);
        Assert.Contains($"candidate is {Names.Of(status)}", worse.Explanation);
    }

    [Fact]
    public void ACandidateWhoseIntervalLeavesValuesOut_IsJudgedWithThem() => Assert.Equal(
        ComparisonVerdict.Unsure,
        Normal(100, 1).CompareWith(Normal(90, 1) with { Status = Status.Drifting, Overall = 400 }).Verdict);

    [Fact]
    public void ConstantSides_ShowHarm_ButSafetyOnlyAsShares()
    {
        static IntervalEstimate Constant(double value, string statistic = "mean") =>
            Normal(value, 1) with { Statistic = statistic, Status = Status.Constant, Lower = null, Upper = null, StandardError = 0 };
        var onePercent = new ComparisonOptions { Threshold = Tolerance.OfAmount(0.01) };

        Assert.Equal(ComparisonVerdict.Unsure, Normal(100, 1).CompareWith(Constant(0)).Verdict);
        Assert.Equal(ComparisonVerdict.Worse, Constant(0).CompareWith(Normal(100, 1)).Verdict);
        Comparison shares = Constant(0, "above:500").CompareWith(Constant(0, "above:500"), onePercent);
        Assert.Equal((ComparisonVerdict.NoWorse, 3.0 / 10_000), (shares.Verdict, shares.DifferenceUpper));
    }

    [Fact]
    public void Unsure_SaysHowMuchDataWouldSettleIt()
    {
        // The arm is z·√2 = 2.77 and the threshold 1 away, so it takes 7.68 times the data.
        Comparison found = Normal(100, 1).CompareWith(Normal(104, 1), new() { Threshold = Tolerance.OfAmount(5) });

        Assert.Equal((ComparisonVerdict.Unsure, 77_000), (found.Verdict, found.Needed));
        Assert.Contains("about 7.7 times the data", found.Explanation);
    }

    [Fact]
    public void SidesInDifferentUnits_AreBroughtToTheBaselines()
    {
        Comparison found = Normal(100, 1).CompareWith(Normal(0.12, 0.001) with { Unit = "s" });

        Assert.Equal(0.2, found.Change.Value, 12);
        Assert.Throws<UnitException>(() => Normal(100, 1).CompareWith(Normal(100, 1) with { Unit = "KiB" }));
    }

    [Fact]
    public void Runs_AreComparedByWelchsIntervalOnTheirLogs()
    {
        // Both sides' logs have a deviation of 0.1, so there are 4 degrees of freedom, whose quantile is 2.776445.
        static IntervalEstimate Side(double level) =>
            Runs.Combine([.. new[] { -0.1, 0, 0.1 }.Select(step => Normal(level * Math.Exp(step), 1))]);
        Comparison found = Side(100).CompareWith(Side(150));

        double arm = 2.776445 * 0.1 * Math.Sqrt(2.0 / 3);
        Assert.Equal((ComparisonBasis.Runs, 3, ComparisonVerdict.Worse), (found.Basis, found.Candidate.Runs, found.Verdict));
        Assert.Equal((1.5 * Math.Exp(-arm)) - 1, found.Lower.Value, 5);
        Assert.Equal((1.5 * Math.Exp(arm)) - 1, found.Upper.Value, 5);
    }

    [Fact]
    public void Runs_GiveStudentsInterval_AndNoneFromOne()
    {
        IntervalEstimate across = Runs.Combine([Normal(9, 0.01), Normal(10, 0.01), Normal(11, 0.01)]);

        Assert.Equal((Status.Ok, 10, 3, 30_000), (across.Status, across.Estimate, across.Runs, across.Observations));
        Assert.Equal(10 + (4.302653 / Math.Sqrt(3)), across.Upper.Value, 5);
        Assert.Equal(ComparisonVerdict.Unsure, across.CompareWith(Runs.Combine([Normal(1, 0.01)])).Verdict);
    }

    [Fact]
    public void ARunWithNoValue_KeepsItsSideFromBeingAcceptable()
    {
        IntervalEstimate dead = new() { Statistic = "mean", Level = 0.95, Status = Status.Collecting };
        Comparison found = Runs.Combine([Normal(100, 1), Normal(101, 1), Normal(102, 1)])
            .CompareWith(Runs.Combine([Normal(50, 1), Normal(51, 1), Normal(52, 1), dead]));

        Assert.Equal(ComparisonVerdict.Unsure, found.Verdict);
        Assert.Contains("1 run with no value", found.Explanation);
    }

    [Fact]
    public void SwappingTheSides_InvertsTheRatio_AndTheDifferenceAgreesWithIt()
    {
        var random = new Random(1);
        IntervalEstimate Skewed()
        {
            double value = 50 + (20 * random.NextDouble()), error = 1 + (4 * random.NextDouble());
            return Normal(value, error) with
            {
                Lower = value - (error * (1.5 + random.NextDouble())),
                Upper = value + (error * (2 + (3 * random.NextDouble()))),
            };
        }

        for (int round = 0; round < 200; round++)
        {
            (IntervalEstimate first, IntervalEstimate second) = (Skewed(), Skewed());
            (Comparison there, Comparison back) = (first.CompareWith(second), second.CompareWith(first));

            Assert.Equal(1, (1 + there.Lower.Value) * (1 + back.Upper.Value), 6);
            Assert.Equal(-there.DifferenceLower.Value, back.DifferenceUpper.Value, 9);
            Assert.Equal((there.Lower > 0, there.Upper < 0), (there.DifferenceLower > 0, there.DifferenceUpper < 0));
        }
    }

    [Fact]
    public void TwoQueues_AreCoveredAsOftenAsPromised()
    {
        const int Trials = 400;
        int held = Enumerable.Range(1, Trials).Count(seed =>
        {
            RegenerativeEstimator before = new(new() { Cut = Cut.At(0), Scope = Scope.All }), after = new(before.Options);
            before.Add(Model.MM1(0.5).Values(4000, seed));
            after.Add(Model.MM1(0.6).Values(4000, -seed));
            return before.CompareWith(after)[0] is { Lower: <= 0.5, Upper: >= 0.5 };
        });

        // Three standard errors about 0.96, the middle of what is promised.
        Assert.InRange(held / (double)Trials, 0.96 - (3 * Math.Sqrt(0.96 * 0.04 / Trials)), 0.96 + (3 * Math.Sqrt(0.96 * 0.04 / Trials)));
    }

    [Fact]
    public void RepeatedLooks_StretchTheArms_AsAConfidenceSequenceDoes()
    {
        Comparison found = Normal(100, 1).CompareWith(Normal(100, 1), new() { RepeatedLooks = true });

        // At 10,000 observations u is 4.1.
        Assert.Equal(Math.Sqrt(2) * Math.Sqrt((1 + (1 / 4.1)) * Math.Log(5.1 / 0.0025)), found.DifferenceUpper.Value, 9);
    }

    internal static IntervalEstimate Normal(double value, double error) => new()
    {
        Statistic = "mean",
        Estimate = value,
        Overall = value,
        Lower = value - (Z * error),
        Upper = value + (Z * error),
        StandardError = error,
        Level = 0.95,
        Observations = 10_000,
        Seen = 10_000,
        Epoch = 1,
        Unit = "ms",
    };
}
