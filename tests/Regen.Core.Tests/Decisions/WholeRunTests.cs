namespace Regen.Tests.Decisions;

/// <summary>A finished run is judged on all of its values, and its first number is of all of them.</summary>
public class WholeRunTests
{
    [Fact]
    public void ACandidate_ThatWasSlowForAThirdOfItsRun_IsNotAcceptable()
    {
        RegenerativeEstimator baseline = Run(seed: 1, _ => 1), candidate = Run(seed: 2, at => at is >= 10_000 and < 20_000 ? 8 : 1);

        Assert.True(baseline.CompareWith(Run(seed: 2, _ => 1))[0].IsAcceptable);
        Assert.False(baseline.CompareWith(candidate)[0].IsAcceptable);
        Assert.False(baseline.Estimate().CompareWith(candidate.Estimate()).IsAcceptable);
    }

    [Fact]
    public void ASide_ShowsTheMeanOfAllItsValues_EvenThoseInNoClosedBlock()
    {
        RegenerativeEstimator candidate = Run(seed: 2, at => at < 29_990 ? 1 : 1000);

        Comparison comparison = Run(seed: 1, _ => 1).CompareWith(candidate)[0];

        Assert.Equal(candidate.Estimate().Overall.Value, comparison.Candidate.Estimate.Value, 9);
        Assert.InRange(comparison.Change.Value, 0.28, 0.39);
        Assert.False(comparison.IsAcceptable);
    }

    [Fact]
    public void AnIntervalAcrossRuns_OfALatency_IsNeverNegative() =>
        Assert.Equal(0, Runs.Combine([Run(1, _ => 1).Estimate(), Run(2, _ => 30).Estimate()]).Lower);

    [Fact]
    public void ARequirement_FromAFactory_EqualsItsText_AndHeedsItsSelector()
    {
        IntervalEstimate pay = Run(1, _ => 1).Estimate() with { Labels = new Dictionary<string, string> { ["route"] = "/pay" } };

        Assert.Equal(Requirement.Parse("p95<200ms"), Requirement.Below(Statistic.Percentile(95), TimeSpan.FromSeconds(0.2)));
        Assert.Equal(Requirement.Parse("mean>0.5"), Requirement.Above(Statistic.Mean, 0.5));
        Assert.False(Requirement.TryParse("mean{route<5", out _) || Requirement.TryParse(null, out _));
        Assert.True(Requirement.TryParse("mean{route=/pay}<20", out Requirement picked));
        Assert.Equal(RequirementOutcome.Pass, picked.Check(pay));
        Assert.False(Requirement.Parse("mean{route!=/pay}<20").AppliesTo(pay));
    }

    private static RegenerativeEstimator Run(long seed, Func<int, double> factor)
    {
        var estimator = new RegenerativeEstimator();
        estimator.Add([.. Model.AR1(0.5).Values(30_000, seed).Select((noise, at) => (10 + noise) * factor(at))]);
        return estimator;
    }
}
