namespace Regen.Tests.Warmups;

public class WarmupTests
{
    private static readonly EstimatorOptions Auto = new() { Warmup = Warmup.Auto, Scope = Scope.All };

    [Theory]
    [InlineData("700", Weight.Equal)]
    [InlineData("700s", Weight.Equal)]
    [InlineData("700", Weight.Time)]
    [InlineData("700s", Weight.Time)]
    public void Given_IsAsIfTheSeriesBeganAfterIt_ButCountsInSeen(string warmup, Weight weight)
    {
        Observation[] path = [.. Decaying(9000, 1, 5, 200).Select((x, i) => At(i, x + (i >= 6000 ? 10 : 0)))];
        var options = new EstimatorOptions { Statistics = Stats("mean,p90,variance"), Weight = weight, Scope = Scope.All };

        var results = Fed(path, options with { Warmup = Warmup.Parse(warmup) }).EstimateAll();

        Assert.Equal(Fed(path[700..], options).EstimateAll().Select(result => After(700, result)), results);
        Assert.Equal((701, 9000), (results[0].Epochs[0].From, results[0].Seen));
    }

    [Fact]
    public void Given_CountsOnlyUsableValues_AndSaysWhenItHasTakenThemAll()
    {
        IntervalEstimate result = Fed([1, double.NaN, 2, 3], new() { Warmup = Warmup.OfCount(5) }).Estimate();

        Assert.Equal((Status.Collecting, 3, 3, 0, 1), (result.Status, result.Seen, result.Warmup, result.Observations, result.Skipped));
        Assert.Equal((null, null), (result.Overall, result.Latest));
        Assert.Contains("taken all 3 values", result.Explanation);
    }

    [Theory]
    [InlineData(5000)]
    [InlineData(250_000)]
    public void Auto_IsTheCountThatItReports(int count)
    {
        double[] path = Decaying(count, 1, 3, count / 30);
        var options = Auto with { Statistics = Stats("mean,p99") };

        var results = Fed(path, options).EstimateAll();

        Assert.InRange(results[0].Warmup, count / 10, Math.Min(count / 2, 100_000));
        Assert.Equal(Fed(path, options with { Warmup = Warmup.OfCount(results[0].Warmup) }).EstimateAll(), results);
    }

    [Fact]
    public void Auto_OnceChosen_HoldsNoValuesAndResumes()
    {
        double[] path = Decaying(260_000, 2, 3, 5000);
        var restored = RegenerativeEstimator.Restore(Fed(path[..150_000], Auto).Save(), Auto);
        restored.Add(path.AsSpan(150_000));

        Assert.Equal(Fed(path, Auto).Estimate(), restored.Estimate());
        Assert.InRange(restored.Save().Length, 1, 100_000);
    }

    [Theory]
    [InlineData(4000, 3, 200)]
    [InlineData(4000, -1, 300)]
    [InlineData(1000, 20, 40)]
    public void Auto_AfterADecayingStart_Covers(int count, double height, double time) =>
        RateIs(0.95, 400, seed => Fed(Decaying(count, seed, height, time), Auto).Estimate().Holds(0));

    [Fact]
    public void Auto_OfASteadyQueue_Covers() => RateIs(0.95, 400, seed => Fed(Waits(3000, seed, 0.5), Auto).Estimate().Holds(1));

    [Fact]
    public void Auto_OfAnyValues_LeavesOutAtMostHalf()
    {
        foreach (int seed in Enumerable.Range(1, 200))
        {
            var random = new Random(seed);
            double scale = Math.Pow(10, random.Next(-300, 300));
            double[] path = [.. Enumerable.Range(0, random.Next(400)).Select(i => scale * (random.NextDouble() - (seed % 3 * i)))];

            Assert.InRange(Fed(path, Auto).Estimate().Warmup, seed % 3 > 0 ? path.Length / 40 * 10 : 0, path.Length / 2);
        }
    }

    [Fact]
    public void Auto_LeavesAnIncidentIn()
    {
        double[] path = [.. Decaying(10_000, 1, 0, 1).Select((x, i) => x + (i is >= 3000 and < 4000 ? 20 : 0))];

        IntervalEstimate result = Fed(path, Auto).Estimate();

        Assert.Equal(Status.Drifting, result.Status);
        Assert.InRange(result.Warmup, 0, 1000);
        Assert.DoesNotContain("--warmup", result.Explanation);
    }

    [Fact]
    public void Auto_OfAConstant_LeavesOutNothing() => Assert.Equal(0, Fed(Enumerable.Repeat(0.1, 1000), Auto).Estimate().Warmup);

    [Theory]
    [InlineData(300, 10, 20, true)]
    [InlineData(2000, 3, 200, true)]
    [InlineData(2000, 100, 50, false)]
    [InlineData(10_000, 5, 500, true)]
    [InlineData(10_000, 5, 500, false)]
    [InlineData(20_000, -30, 1000, true)]
    public void SlowStart_ThatSpoilsAResult_NamesTheFlag(int count, double height, double time, bool changes)
    {
        var options = new EstimatorOptions { Scope = Scope.All, Changes = changes };
        IntervalEstimate[] spoilt = [.. Enumerable.Range(1, 40)
            .Select(seed => Fed(Decaying(count, seed, height, time), options).Estimate())
            .Where(result => result.Status != Status.Ok)];

        Assert.NotEmpty(spoilt);
        Assert.All(spoilt, result => Assert.True(result.Explanation.Contains("--warmup"), $"{result}: {result.Explanation}"));
    }

    [Fact]
    public void SlowStart_ThatOnlyWidensAResult_NamesTheFlag()
    {
        IntervalEstimate[] widened = [.. Enumerable.Range(1, 40)
            .Select(seed => Fed(Decaying(10_000, seed, 5, 500), new() { Scope = Scope.All }).Estimate())
            .Where(result => result is { Status: Status.Ok, Widening: > 2 })];

        Assert.NotEmpty(widened);
        Assert.All(widened, result => Assert.Contains("--warmup", result.Explanation));
    }

    [Theory]
    [InlineData(1000, true)]
    [InlineData(7000, false)]
    public void ChangeOfLevel_NamesTheFlagOnlyIfItIsEarly(int at, bool isNamed)
    {
        IEnumerable<double> path = Decaying(10_000, 1, 0, 1).Select((x, i) => x + (i < at ? 10 : 0));

        IntervalEstimate result = Fed(path, new() { Scope = Scope.All }).Estimate();

        Assert.Equal((2, isNamed), (result.Epoch, result.Explanation.Contains("--warmup")));
    }

    [Fact]
    public void Stall_AtTheEnd_DoesNotNameTheFlag() =>
        Assert.All(Enumerable.Range(1, 20), seed =>
        {
            double[] path = [.. Waits(350, seed, 0.3), .. Enumerable.Repeat(80.0, 30)];

            IntervalEstimate result = Fed(path, AtZero with { Changes = false }).Estimate();

            Assert.Equal(Status.Stalled, result.Status);
            Assert.DoesNotContain("--warmup", result.Explanation);
        });

    [Fact]
    public void Skip_OnAShortSeries_PointsToTheWarmup() =>
        Assert.Matches(
            "--skip.*2,148.*--warmup", Fed(Waits(1000), new() { Cut = Cut.PseudoAtom(new() { Skip = 100 }) }).Estimate().Explanation);

    [Fact]
    public void Restore_WithAnotherWarmup_NamesIt() =>
        Assert.Contains(
            "warmup=auto", Assert.Throws<CheckpointException>(() => RegenerativeEstimator.Restore(Fed([1.0]).Save(), Auto)).Message);

    [Theory]
    [InlineData("-5")]
    [InlineData("1.5")]
    [InlineData("10%")]
    [InlineData("")]
    public void Parse_BadText_QuotesIt(string text) =>
        Assert.Contains($"'{text}'", Assert.Throws<FormatException>(() => Warmup.Parse(text)).Message);

    /// <summary>An AR(1) about 0, plus a start of some height that falls by e in some time.</summary>
    private static double[] Decaying(int count, int seed, double height, double time) =>
        [.. Model.AR1(0.5).Values(count, seed).Select((x, i) => x + (height * Math.Exp(-i / time)))];

    private static IntervalEstimate After(long warmup, IntervalEstimate result)
    {
        IntervalEstimate[] counted = [.. new[] { result, result.Present }.Select(one => one with
        {
            Seen = one.Seen + warmup,
            Warmup = warmup,
            Epochs = [.. one.Epochs.Select(epoch => epoch with { From = epoch.From + warmup, FoundAt = epoch.FoundAt + warmup })],
        })];
        return counted[0] with { Present = counted[1] };
    }
}
