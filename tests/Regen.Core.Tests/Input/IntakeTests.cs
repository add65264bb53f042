namespace Regen.Tests.Input;

public class IntakeTests
{
    private static readonly EstimatorOptions ByTime = AtZero with { Weight = Weight.Time };

    [Fact]
    public void TimeWeights_EachValueHoldsUntilTheNext()
    {
        var path = Enumerable.Range(0, 50).SelectMany(cycle => new[] { At(100 * cycle, 0), At((100 * cycle) + 99, 100) })
            .Append(At(5000, 0));

        var results = Fed(path, ByTime with { Statistics = Stats("mean,variance,above:50,p98,p99.5,per-cycle") }).EstimateAll();

        Assert.Equal((1.0, 101L, 101L), (results[0].SampleMean, results[0].Observations, results[0].Seen));
        Assert.All(new double[] { 1, 99, 0.01, 0, 100, 100 }.Zip(results), pair => Close(pair.First, pair.Second.Estimate));
    }

    [Fact]
    public void TimeWeights_EvenSteps_AreEqualWeightsInSeconds()
    {
        double[] waits = Waits(5000);
        var equal = Fed(waits[..^1], AtZero).Estimate();

        var weighted = Fed(waits.Select((x, i) => At(2 * i, x)), ByTime).Estimate();

        Close(equal.Upper.Value, weighted.Upper);
        Close(2 * equal.AsymptoticVariance.Value, weighted.AsymptoticVariance);
    }

    [Fact]
    public void Time_SteppingBack_IsHeldAtTheLatestAndCounted()
    {
        var result = Fed([At(0, 1), At(10, 2), At(4, 3), At(20, 4)], ByTime).Estimate();

        Assert.Equal((1L, Start.AddSeconds(20), 2.0), (result.LateTimestamps, result.Time, result.SampleMean));
    }

    [Fact]
    public void TimeWeights_NoTimePassing_GiveNoEstimate()
    {
        var results = Fed(Waits(500)
            .Select(x => At(0, x)), ByTime with { Statistics = Stats("mean,variance,p50,gini,above:1,correlation:1") }).EstimateAll();

        Assert.All(results, result => Assert.Equal((Status.Collecting, null, null), (result.Status, result.Estimate, result.SampleMean)));
    }

    [Fact]
    public void Add_WithoutATimeThatIsNeeded_Throws() =>
        Assert.Contains("Time", Assert.Throws<InvalidOperationException>(() => new RegenerativeEstimator(ByTime).Add(1)).Message);

    [Fact]
    public void Ratio_IsTheRatioOfTwoSumsOverTheBlocks()
    {
        var random = new Random(1);
        Observation[] path = [.. Waits(900, load: 0.7).Select(x => new Observation(x + 1) { State = x, Denominator = random.Next(4) })];
        var blocks = BlocksOf(path, o => o.State == 0)
            .Select(b => (Top: b.Sum(o => o.Value), Bottom: b.Sum(o => o.Denominator.Value))).ToList();
        double bottom = blocks.Sum(b => b.Bottom), ratio = blocks.Sum(b => b.Top) / bottom;

        var result = Fed(
            path.Append(new(1) { Denominator = -1 }),
            AtZero with { Statistics = [Statistic.Ratio], Method = IntervalMethod.Rbb, MaxBlocks = 1000 }).Estimate();

        Close(ratio, result.Estimate);
        Close(Math.Sqrt(blocks.Sum(b => Math.Pow(b.Top - (ratio * b.Bottom), 2))) / bottom, result.StandardError);
        Assert.Equal((true, 1L), (result.Holds(ratio), result.Skipped));
    }

    [Fact]
    public void TimeWeights_InAWindow_CountOnlyTheTimeInsideIt()
    {
        var options = ByTime with { Window = Window.Parse("100s") };
        var afterSilence =
            Fed(Waits(500, load: 0.5).Select((x, i) => At(i / 10.0, x)).Append(At(50, 7)).Append(At(9000, 0)), options).Estimate();

        Close(1, Fed([At(0, 0), At(1000, 100), At(1001, 0)], options).Estimate().SampleMean);
        Assert.Equal((Status.Collecting, 0L, 7.0), (afterSilence.Status, afterSilence.Blocks, afterSilence.SampleMean));
    }
}
