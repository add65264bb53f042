namespace Regen.Tests.Signals;

public class CounterTests
{
    private static readonly EstimatorOptions Options = new() { Counter = true, Statistics = [Statistic.Mean, Statistic.Min] };

    [Fact]
    public void Add_TotalThatResets_DescribesItsRiseInASecond()
    {
        var estimator = new RegenerativeEstimator(Options);
        foreach (var (second, total) in new[] { (0, 1000.0), (10, 1050), (20, 30), (20, 35), (30, double.NaN), (40, 110) })
        {
            estimator.Add(Reading(second, total));
        }

        // The rises are 50 in 10 s, 30 in 10 s after the reset, and 80 in 20 s.
        var results = estimator.EstimateAll();
        Assert.Equal((4.0, 3.0, 3L, 1L), (results[0].Overall, results[1].Estimate, results[0].Seen, results[0].Skipped));
    }

    [Fact]
    public void Restore_BetweenTwoReadings_KeepsTheRise()
    {
        var estimator = new RegenerativeEstimator(Options);
        estimator.Add(Reading(0, 1000));
        estimator = RegenerativeEstimator.Restore(estimator.Save(), Options);
        estimator.Add(Reading(10, 1070));

        Assert.Equal(7, estimator.Estimate().Overall);
    }

    [Fact]
    public void Add_WithoutATime_Throws() =>
        Assert.Throws<InvalidOperationException>(() => new RegenerativeEstimator(Options).Add(1));

    private static Observation Reading(int second, double total) => new(total) { Time = DateTimeOffset.UnixEpoch.AddSeconds(second) };
}
