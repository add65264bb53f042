using MathNet.Numerics.Distributions;
using Regen.Cuts;

namespace Regen.Tests.Cuts;

public class PseudoAtomTests
{
    private static readonly EstimatorOptions Papers = new() { Cut = Cut.PseudoAtom(new() { Centre = 0, WholePath = true }) };

    [Fact]
    public void Auto_TakesACommonValueAsTheAtom_ElseAPseudoAtom()
    {
        string CutOf(int count, int every) => Fed(Model.AR1().Values(count, 1).Select((x, i) => i % every == 0 ? 7 : x)).Estimate().Cut;

        Assert.Equal(["atom 7", "atom 7"], [CutOf(5000, 20), CutOf(100, 10)]);
        Assert.All([CutOf(5000, 21), CutOf(90, 10)], cut => Assert.StartsWith("pseudo-atom", cut));
        Assert.Equal(Fed(Waits(9000), AtZero).Estimate(), Fed(Waits(9000)).Estimate());
    }

    [Fact]
    public void Estimate_AfterTwoHundredValues_HasAnInterval() =>
        Assert.InRange(Enumerable.Range(1, 100).Count(seed => Fed(Model.AR1().Values(200, seed)).Estimate().Lower is not null), 97, 100);

    [Fact]
    public void Density_MatchesTheEstimatorEvaluatedDirectly()
    {
        double[] path = Model.AR1().Values(2000, 1);
        double mean = path.Average(), h = TransitionGrid.Bandwidth(path) * Math.Sqrt(path.Average(x => Math.Pow(x - mean, 2)));

        var fit = Fed(path, Papers).Diagnostics();

        foreach (var (from, to) in new[] { (24, 24), (10, 15), (40, 30), (30, 40) })
        {
            double x = (fit.Edges[from] + fit.Edges[from + 1]) / 2, y = (fit.Edges[to] + fit.Edges[to + 1]) / 2;
            Close(path.Zip(path.Skip(1), (a, b) => Normal.PDF(a, h, x) * Normal.PDF(b, h, y)).Sum() / path.SkipLast(1)
                .Sum(a => Normal.PDF(a, h, x)), fit.Density[from][to], 0.02);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Diagnostics_DescribeTheCutThatIsMade(bool constantFloor)
    {
        var estimator = Fed(
            Model.AR1().Values(20_000, 1),
            new() { Cut = Cut.PseudoAtom(new() { ConstantFloor = constantFloor, LearnFrom = 20_000 }), KeepDiagnostics = true });
        var fit = RegenerativeEstimator.Restore(estimator.Save(), estimator.Options).Diagnostics();
        int[] set = [.. Enumerable.Range(0, 48).Where(cell => fit.Edges[cell] >= fit.Lower && fit.Edges[cell + 1] <= fit.Upper)];

        Assert.Equal(fit.ExpectedBlocks, estimator.Estimate().Blocks, 4 * Math.Sqrt(fit.ExpectedBlocks));
        Assert.Equal(fit.ExpectedBlocks, fit.BlocksByRadius.Max(point => point.Blocks));
        Assert.All(set, from => Assert.All(Enumerable.Range(0, 48), to => Assert.InRange(fit.Floor[to], 0, fit.Density[from][to])));
        Assert.Equal(constantFloor, fit.Floor.Where(floor => floor > 0).Distinct().Count() == 1);
        Assert.Null(Fed(Waits(500)).Diagnostics());
    }

    [Fact]
    public void PapersProcedure_OnTheirModel_PicksNearTheirRadius() =>
        Assert.Equal(
            0.83, Enumerable.Range(1, 200).Average(seed => Fed(Model.AR1(0.8).Values(200, seed), Papers).Diagnostics().Radius), 0.1);

    [Fact]
    public void GivenSet_IsUsedAndNeverReplaced()
    {
        var estimator = Fed(
            [.. Model.AR1().Values(3000, 1), .. Enumerable.Repeat(50.0, 9000)],
            new() { Cut = Cut.PseudoAtom(new() { Centre = 0.5, Radius = 0.75 }) });

        Assert.Equal(
            ("pseudo-atom -0.25..1.25", Status.Stalled, 2),
            (estimator.Estimate().Cut, estimator.Estimate().Status, estimator.Estimate().Epoch));
    }

    [Fact]
    public void LearnAndSkip_LeavesThoseValuesOutOfTheBlocks()
    {
        double[] path = Model.AR1().Values(6000, 1);
        var options = new EstimatorOptions { Cut = Cut.PseudoAtom(new() { ConstantFloor = true, LearnFrom = 3000, Skip = 500 }) };

        Assert.Equal(0, Fed(path[..3500], options).Estimate().Blocks);
        Assert.InRange(Fed(path, options).RunningStatistics().Length, 2400, 2500);
        Assert.Equal((1, Status.Ok), (Fed(path, options).Estimate().Epoch, Fed(path, options).Estimate().Status));
    }

    [Fact]
    public void RepeatedSplittings_PoolTheirReplicatesAndSteadyTheInterval()
    {
        double[] path = Model.AR1().Values(400, 1);
        EstimatorOptions With(int splittings, int seed) => new()
        {
            Cut = Cut.PseudoAtom(new() { Centre = 0, WholePath = true, Splittings = splittings }),
            Method = IntervalMethod.Rbb,
            Seed = seed,
        };
        double Scatter(int splittings) => MathNet.Numerics.Statistics.Statistics.StandardDeviation(
            Enumerable.Range(0, 30).Select(seed => Fed(path, With(splittings, seed)).Estimate().Upper));

        Assert.Equal(16 * 999, Fed(path, With(16, 0)).Distribution().Replicates.Count);
        Assert.InRange(Scatter(16) / Scatter(1), 0.125, 0.5);
    }

    [Theory]
    [InlineData(500, 1000, 0.001, false)]
    [InlineData(9000, -40, 1e6, false)]
    [InlineData(9000, 3, 0.1, true)]
    [InlineData(9000, 0, 1e-100, false)]
    public void ShiftAndScale_MoveTheIntervalAndNothingElse(int count, double shift, double scale, bool rounded)
    {
        double[] path = [.. Model.AR1().Values(count, 1).Select(x => rounded ? Math.Round(20 * x) : x)];
        var plain = Fed(path).Estimate();

        var moved = Fed(path.Select(x => shift + (scale * x))).Estimate();

        Assert.Equal((plain.Blocks, plain.Status), (moved.Blocks, moved.Status));
        Close(plain.Lower.Value, (moved.Lower - shift) / scale, 1e-6);
        Close(plain.Upper.Value, (moved.Upper - shift) / scale, 1e-6);
    }

    [Fact]
    public void LastingStall_WithChangesOff_StartsANewEpochAtTheNewLevel()
    {
        double[] before = Model.AR1(0.5).Values(5000, 1), after = [.. Model.AR1(0.5).Values(9000, 2).Select(x => x + 100)];

        var stalled = Fed([.. before, .. after[..1500]], new() { Changes = false }).Estimate();
        var result = Fed([.. before, .. after], new() { Changes = false }).Estimate();

        Assert.Equal((Status.Stalled, 1), (stalled.Status, stalled.Epoch));
        Assert.Equal((Status.Ok, 2, 14_000L), (result.Status, result.Epoch, result.Seen));
        Assert.InRange(result.Observations, 9000 - 2048, 9000 - 2000);
        Close(after.TakeLast((int)result.Observations).Average(), result.SampleMean);
        Close(100, result.Evidence.EpochEndValue, 0.03);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("pseudo")]
    [InlineData("papers")]
    public void AwkwardSeries_NeverThrow(string cut)
    {
        double[] noise = Model.AR1(0).Values(7000, 1);
        double level = 0;
        Func<double, int, double>[] shapes =
        [
            (x, _) => Math.Sign(x), (x, i) => i < 2100 ? 4 : x, (x, i) => i == 40 ? 1e300 : x, (x, i) => i == 3000 ? -1e300 : x,
            (_, i) => i, (x, _) => level += x, (x, i) => i % 2, (x, _) => x * 1e-320, (x, _) => Math.Sign(x) * double.MaxValue,
        ];
        var options = new EstimatorOptions
        {
            Cut = cut == "papers" ? Cut.PseudoAtom(new() { ConstantFloor = true }) : Cut.Parse(cut),
            Statistics = Stats("mean,variance,p90,gini,wilcoxon"),
        };

        foreach (double[] path in shapes.Select(shape => noise.Select(shape).ToArray()))
        {
            Assert.All([2, 12, 100, 2048, 7000], count => Assert.All(Fed(path[..count], options).EstimateAll(), result =>
                Assert.True(
                    result.Seen == count && !(result.Lower > result.Upper) && (result.Status != Status.Ok || result.Lower is not null),
                    result.ToString())));
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, -1)]
    [InlineData(5, 1)]
    [InlineData(20, 1)]
    public void Trend_IsNeverOk(double noise, double slope)
    {
        foreach (int seed in Enumerable.Range(1, 10))
        {
            var estimator = new RegenerativeEstimator();
            Assert.All(Model.AR1(0).Values(9000, seed).Select((x, i) => (slope * i) + (noise * x)).Chunk(193), chunk =>
            {
                estimator.Add(chunk);
                Assert.True(estimator.Estimate().Status != Status.Ok, $"Seed {seed}, at {estimator.Seen}: {estimator.Estimate()}");
            });
        }
    }

    [Fact]
    public void RandomWalk_PointsTheMeanToPerCycle()
    {
        var walks = Enumerable.Range(1, 100).Select(seed => Fed(Model.RandomWalk().Observations(seed).Take(20_000), AtZero));
        var hints = walks.Where(walk => walk.RunningStatistics().Length >= 1000).Select(walk => walk.Estimate().Explanation ?? "").ToList();

        // The sign is a heuristic, which a walk now and then escapes.
        Assert.InRange(hints.Count(hint => hint.Contains("per-cycle")), 0.9 * hints.Count, hints.Count);
        Assert.All(
            Enumerable.Range(1, 50),
            seed => Assert.DoesNotContain("per-cycle", Fed(Waits(10_000, seed), AtZero).Estimate().Explanation ?? ""));
        Assert.DoesNotContain("per-cycle", Fed([.. Waits(20_000), .. Enumerable.Repeat(9.0, 5000)], AtZero).Estimate().Explanation);
    }

    [Fact]
    public void Overload_ThroughManyEpochs_IsNeverTrusted()
    {
        var estimator = Fed(Waits(20_000, load: 1.2));

        Assert.All(Waits(60_000, load: 1.2)[20_000..].Chunk(211), chunk =>
        {
            estimator.Add(chunk);
            Assert.Contains(estimator.Estimate().Status, new[] { Status.Stalled, Status.Collecting, Status.Drifting });
        });
    }
}
