namespace Regen.Tests.Input;

public class TimeJumpsTests
{
    private const double Decades = 73 * 365 * 86_400.0;

    private static readonly EstimatorOptions Hourly = AtZero with { Window = Window.OfDuration(TimeSpan.FromHours(1)), Replicates = 99 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void FalseTimes_AreCountedAndTheirValuesKept(int many)
    {
        bool IsFalse(int i) => i >= 4000 && i < 4000 + many;

        var result = Timed(i => IsFalse(i) ? Decades : i).Estimate();

        Assert.Equal(Timed(i => IsFalse(i) ? 3999 : i).Estimate() with { FutureTimestamps = many }, result);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(3, 1)]
    [InlineData(4000, 50)]
    public void FalseTimesThatWereBelieved_AreTakenBack(int from, int many)
    {
        var result = Timed(i => i >= from && i < from + many ? Decades + i : i).Estimate();

        Assert.Equal((10_000, Start.AddSeconds(9999)), (result.Seen, result.Time));
        Assert.InRange(result.Observations, 3300, 3601);
        Assert.True(result.FutureTimestamps > 0);
    }

    [Fact]
    public void RealGap_EmptiesTheWindow()
    {
        var result = Timed(i => i < 9900 ? i : i + (30 * 86_400)).Estimate();

        Assert.Equal((100, 0, 0), (result.Observations, result.FutureTimestamps, result.LateTimestamps));
    }

    [Fact]
    public void FalseTime_WithTimeWeights_DoesNotOutweighTheRest()
    {
        var result = Timed(i => i == 4000 ? Decades : i, AtZero with { Weight = Weight.Time }).Estimate();

        Close(Waits(10_000).Average(), result.Overall, 1e-3);
    }

    /// <summary>Twenty seconds at 1 and twenty at 3. The last value before the step, and the last of all, last for no known time.</summary>
    [Theory]
    [InlineData(6)]
    [InlineData(600)]
    [InlineData(3600)]
    [InlineData(90_000)]
    public void ClockStepsBack_WithTimeWeights_GoesOnFromTheNewTime(int seconds)
    {
        var estimator = Fed(
            Enumerable.Range(0, 42).Select(i => i < 21 ? At(i, 1) : At(i - seconds, 3)), AtZero with { Weight = Weight.Time });

        var result = estimator.Estimate();

        Close(2, result.Overall);
        Assert.Equal((1, 0, Start.AddSeconds(41 - seconds)), (estimator.ClockStepsBack, result.LateTimestamps, result.Time));
    }

    [Fact]
    public void ClockStepsBack_JustAfterALongGap_IsFollowedAfterEightValues()
    {
        var estimator = Timed(i => i < 4000 ? i : i == 4000 ? 6000 : i + 1000, AtZero with { Weight = Weight.Time });

        Assert.Equal((1, 7), (estimator.ClockStepsBack, estimator.Estimate().LateTimestamps));
    }

    [Fact]
    public void Stragglers_WithTimeWeights_AreOnlyLate()
    {
        var estimator = Timed(i => i % 100 is 50 or 51 ? i - 30 : i, AtZero with { Weight = Weight.Time });

        Assert.Equal((0, 200), (estimator.ClockStepsBack, estimator.Estimate().LateTimestamps));
    }

    [Fact]
    public void Restart_WhileAJumpIsInDoubt_ChangesNothing()
    {
        Observation[] path = [.. Waits(5000).Select((wait, i) => At(i == 4000 ? Decades : i, wait))];
        var estimator = RegenerativeEstimator.Restore(Fed(path[..4001], Hourly).Save(), Hourly);

        Array.ForEach(path[4001..], observation => estimator.Add(observation));

        Assert.Equal(Fed(path, Hourly).Estimate(), estimator.Estimate());
    }

    /// <summary>
    /// The fixture is format 1, after 4,000 waits a second apart, one dated decades on, and 999 that were held at that time.
    /// </summary>
    [Fact]
    public void Version1_StuckInTheFuture_Recovers()
    {
        byte[] saved = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "v1-future.regen"));
        var estimator = RegenerativeEstimator.Restore(saved, Hourly);
        double[] waits = Waits(10_000);

        foreach (int i in Enumerable.Range(5000, 5000))
        {
            estimator.Add(At(i, waits[i]));
        }

        var result = estimator.Estimate();
        Assert.Equal((10_000, Start.AddSeconds(9999)), (result.Seen, result.Time));
        Assert.InRange(result.Observations, 3300, 3601);
        Close(waits[^(int)result.Observations..].Average(), result.Overall);
    }

    private static RegenerativeEstimator Timed(Func<int, double> seconds, EstimatorOptions options = null) =>
        Fed(Waits(10_000).Select((wait, i) => At(seconds(i), wait)), options ?? Hourly);
}
