namespace Regen.Tests.Changes;

/// <summary>Whole series with a daily cycle about a mean of 100.</summary>
public class DailyCycleTests
{
    private const int FiveMinutes = 288;
    private const int AMinute = 1440;

    private static readonly EstimatorOptions Quick = new() { Replicates = 99, Scope = Scope.All };

    [Fact]
    public void Cycle_IsNamed_AndItsMeanIsOfWholeDays()
    {
        double[] path = Cycle(14.3, FiveMinutes, seed: 1);

        IntervalEstimate result = Timed(path, FiveMinutes).Estimate();

        Assert.Equal((Status.Ok, 1, 14, "days"), (result.Status, result.Epoch, result.Blocks, result.Cut));
        Close(path[..(14 * FiveMinutes)].Average(), result.Estimate);
        Close(path.Average(), result.Overall);
        Assert.Contains("daily cycle, so this is the mean over 14 whole days", result.Explanation);
    }

    /// <summary>Days that alternate 1 above and below have no positive correlation. Student's quantile at 7 degrees is 2.364624.</summary>
    [Fact]
    public void Interval_IsStudentsOnTheDays()
    {
        double[] path = [.. Enumerable.Range(0, 8 * 24).Select(hour => (hour % 24 < 12 ? 50.0 : 150) + (hour / 24 % 2 == 0 ? 1 : -1))];

        Close(100 + (2.364624 / Math.Sqrt(7)), Timed(path, 24).Estimate().Upper, 1e-7);
    }

    [Fact]
    public void FewDays_SayHowManyMoreAreNeeded()
    {
        IntervalEstimate result = Timed(Cycle(4.5, FiveMinutes, seed: 1), FiveMinutes).Estimate();

        Assert.Equal((Status.Collecting, null), (result.Status, result.Lower));
        Assert.Contains("It needs 3 more days.", result.Explanation);
    }

    [Fact]
    public void Interval_WithDependentNoise_CoversAfterFourteenDays() =>
        RateIs(0.95, 400, seed => Timed(Cycle(14, 48, seed, memory: 0.9), 48).Estimate().Holds(100));

    [Fact]
    public void WorkingHours_AreChangesAtFirst_AndThenOneEpoch()
    {
        double[] path = WorkingHours(10);
        var options = Quick with { Statistics = Stats("mean,p50,max") };
        Assert.InRange(Timed(path[..(2 * AMinute)], AMinute).Estimate().Epoch, 2, 10);

        var results = Timed(path, AMinute, options).EstimateAll();

        Assert.All(results, result => Assert.Equal((1, 0, path.Length), (result.Epoch, result.Epochs.Count, result.Observations)));
        Assert.Equal((Status.Ok, path.Max()), (results[0].Status, results[2].Estimate));
        Assert.Contains("daily cycle, which this interval does not allow for", results[1].Explanation);
    }

    [Theory]
    [InlineData(5, 7.0)]
    [InlineData(5, 7.5)]
    [InlineData(2, 7.25)]
    [InlineData(0.3, 7.25)]
    public void LastingShift_IsOneChange_FoundWithinADay(double factor, double day) => Assert.All(Enumerable.Range(1, 5), seed =>
    {
        int at = (int)(day * FiveMinutes);
        double[] path = [.. Cycle(16, FiveMinutes, seed).Select((value, i) => i < at ? value : factor * value)];

        var epochs = Timed(path, FiveMinutes).Estimate().Epochs;

        Assert.Equal([Status.Ok, Status.Ok], epochs.Select(epoch => epoch.Status));
        Assert.InRange(epochs[1].From, at - 12, at + 12);
        Assert.InRange(epochs[1].FoundAt.Value, at, at + FiveMinutes);
    });

    [Fact]
    public void IncidentOfToday_IsNotHiddenByTheWholeDays()
    {
        double[] path = [.. Cycle(10.1, FiveMinutes, seed: 1), 1e5, 1e5];

        Assert.Equal(Status.Drifting, Timed(path, FiveMinutes).Estimate().Status);
    }

    [Fact]
    public void ShortWindow_KeepsItsOwnInterval()
    {
        IntervalEstimate result = Timed(Cycle(9, AMinute, 1), AMinute, Quick with { Window = Window.OfCount(300) }).Estimate();

        Assert.NotEqual("days", result.Cut);
        Assert.Contains("daily cycle", result.Explanation);
    }

    /// <summary>Shifts, freezes, gaps and cycles that stop, at random places.</summary>
    [Fact]
    public void Result_DoesNotDependOnLooksOrRestarts() => Assert.All(Enumerable.Range(1, 12), seed =>
    {
        var random = new Random(seed);
        double[] path = seed % 2 == 0 ? WorkingHours(12) : Cycle(12, AMinute, seed);
        (int at, int gapAt, double factor) = (random.Next(path.Length), random.Next(path.Length), Math.Pow(3, random.Next(-1, 3)));
        Observation[] all = [.. path.Select((value, i) => At(
            (60.0 * i) + (i > gapAt ? seed * 20_000 : 0),
            i < at ? value : factor == 1 ? 500 + (i % 7) : seed % 5 == 0 ? 100 : factor * value))];
        var estimator = new RegenerativeEstimator(Quick);
        foreach (Observation[] chunk in all.Chunk(random.Next(100, 900)))
        {
            Array.ForEach(chunk, observation => estimator.Add(observation));
            estimator = RegenerativeEstimator.Restore(estimator.Save(), Quick);
        }

        Assert.Equal(Fed(all, Quick).Estimate(), estimator.Estimate());
    });

    /// <summary>A sine of height 30, and an AR(1) of deviation 5.</summary>
    private static double[] Cycle(double days, int perDay, int seed, double memory = 0.7) =>
    [
        .. Model.AR1(memory).Values((int)(days * perDay), seed)
            .Select((x, i) => 100 + (30 * Math.Sin(2 * Math.PI * i / perDay)) + (5 * Math.Sqrt(1 - (memory * memory)) * x)),
    ];

    private static double[] WorkingHours(int days) =>
        [.. Model.AR1(0.5).Values(days * AMinute, 1).Select((x, i) => x + (i % AMinute is >= 480 and < 1200 ? 150 : 50))];

    private static RegenerativeEstimator Timed(double[] path, int perDay, EstimatorOptions options = null) =>
        Fed(path.Select((value, i) => At(86_400.0 * i / perDay, value)), options ?? Quick);
}
