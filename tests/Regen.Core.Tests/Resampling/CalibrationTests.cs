using MathNet.Numerics.Distributions;

namespace Regen.Tests.Resampling;

public class CalibrationTests
{
    [Fact]
    public void Interval_OfManyPaths_FollowsTheManualsFormulas()
    {
        List<(bool Neighbours, bool Extrapolated, bool Wander)> repairs = [];
        for (int seed = 1; seed <= 24; seed++)
        {
            double[] path = seed % 2 == 0 ? Model.Bursty().Values(6000, seed) : Waits(6000, seed, 0.6);
            List<double[]> blocks = BlocksOf(path);
            double length = blocks.Sum(block => block.Length), mean = InBlocks(path).Average();
            double[] z = [.. blocks.Select(block => block.Sum(x => x - mean) / length)];
            double[] t = [.. blocks.Select((block, j) => (blocks.Take(j).Sum(b => b.Length) + (block.Length / 2.0)) / length)];
            double[] Terms(int q) => [.. z.Zip(t, (residual, time) => Math.Sqrt(2) * residual * Math.Cos(Math.PI * q * time))];
            double Power(int q) => Math.Pow(Terms(q).Sum(), 2);

            double plain = Math.Sqrt(z.Sum(x => x * x));
            double ratio = Math.Sqrt(Enumerable.Range(1, 24).Sum(q => (25 - q) * Power(q)) / 300) / plain;
            double error = plain * double.Lerp(1, ratio, Math.Clamp((ratio - 1.1) / 0.3, 0, 1));
            double freedom = 2 / (z.Sum(x => Math.Pow(x / plain, 4)) - (3.0 / z.Length));
            double reach = StudentT.InvCDF(0, 1, freedom, 0.975), read = Math.Min(reach, Normal.InvCDF(0, 1, 0.99));
            double excess = Enumerable.Range(1, 4).Sum(q => Power(q) / Terms(q).Sum(x => x * x) / q) * 12 / 25;
            double weight = Math.Clamp((excess - 1.5) / 2.75, 0, 1), slow = Math.Sqrt(Enumerable.Range(1, 3).Average(Power));

            var estimator = Fed(path, AtZero with { MaxBlocks = 10_000, Changes = false });
            double Arm(int side) => Math.Abs(error * estimator.Distribution().Quantile(Normal.CDF(0, 1, -side * read))) * reach / read;
            double Widened(int side) => double.Lerp(Arm(side), Math.Max(Arm(side), 1.7 * 3.182446 * slow), weight);
            double lower = Math.Max(0, mean - Widened(-1)), upper = mean + Widened(1);
            IntervalEstimate result = estimator.Estimate();

            Close(double.Lerp(error, Math.Max(error, slow), weight), result.StandardError);
            Assert.Equal(lower, result.Lower.Value, 1e-3);
            Close(upper, result.Upper, 1e-3);
            Close((upper - lower) / (Arm(1) + Math.Min(mean, Arm(-1))), result.Widening, 1e-3);
            repairs.Add((error > plain, reach > read, result.Widening > 1));
        }

        Assert.All(
            [repairs.Count(made => made.Neighbours), repairs.Count(made => made.Extrapolated), repairs.Count(made => made.Wander)],
            count => Assert.InRange(count, 1, repairs.Count - 1));
    }

    /// <summary>The slowest waves' excess is then a weighted mean of four independent squared normals.</summary>
    [Fact]
    public void Widening_OfIndependentValues_IsAsRareAsChanceSays()
    {
        double chance = Normal.Samples(new Random(1), 0, 1).Take(400_000).Chunk(4)
            .Average(normals => normals.Select((x, i) => x * x / (i + 1)).Sum() * 12 / 25 > 1.5 ? 1 : 0);

        RateIs(chance, 1000, seed => Fed(Waits(4000, seed, 0.1), AtZero).Estimate().Widening > 1);
    }

    [Theory]
    [InlineData("mean", null)]
    [InlineData("mean", 4000)]
    [InlineData("p90", null)]
    [InlineData("p90", 4000)]
    [InlineData("above:1", null)]
    public void Wander_UnderNoise_MakesNeighbouringStretchesDifferFarLess(string statistic, int? window)
    {
        var options = new EstimatorOptions { Statistics = Stats(statistic), Changes = false };
        options = options with { Window = window is { } count ? Window.OfCount(count) : null };
        int Differing(IntervalMethod method) => Enumerable.Range(1, 150).Count(seed =>
        {
            double[] path = [.. Model.AR1(0).Values(8000, seed).Zip(Model.AR1(0.9999).Values(8000, -seed), (x, y) => x + (y / 500))];
            IntervalEstimate early = Fed(path[..4000], options with { Method = method }).Estimate();
            IntervalEstimate late = Fed(window is null ? path[4000..] : path, options with { Method = method }).Estimate();
            return early.Upper < late.Lower || late.Upper < early.Lower;
        });

        Assert.InRange(Differing(IntervalMethod.Calibrated), 0, Differing(IntervalMethod.Rbb) / 2);
    }

    /// <summary>The wander's arm is set so that this holds. A walk has no regenerations, so a 0 follows each value.</summary>
    [Fact]
    public void Wander_OfARandomWalk_MakesNeighbouringStretchesAgreeAtTheLevel() => RateIs(0.95, 2000, seed =>
    {
        double position = 0;
        double[] walk = [.. Model.AR1(0).Values(800, seed).Select(step => position += step)];
        (double Mean, double Arm) Of(double[] stretch)
        {
            IntervalEstimate result = Fed(stretch.SelectMany(x => (double[])[1000 + x, 0]), AtZero with { Changes = false }).Estimate();
            return (result.Estimate.Value, result.Upper.Value - result.Estimate.Value);
        }

        var (early, late) = (Of(walk[..400]), Of(walk[400..]));
        return Math.Abs(early.Mean - late.Mean) < double.Hypot(early.Arm, late.Arm);
    });

    [Fact]
    public void Widening_OfAnotherMethod_IsOne()
    {
        double[] path = [.. Waits(5000, 1, 0.3), .. Waits(5000, 2, 0.6)];
        var options = AtZero with { Changes = false, Statistics = Stats("mean,p90,variance,gini,wilcoxon,above:1,per-cycle") };

        Assert.All(Fed(path, options).EstimateAll(), result => Assert.True(result.Widening > 1.2, result.ToString()));
        Assert.All(Fed(path, options with { Method = IntervalMethod.Rbb }).EstimateAll(), result => Assert.Equal(1, result.Widening));
    }

    [Fact]
    public void Ok_IsNotSaidOfAnIntervalThatSpansHalfTheData()
    {
        var wide = Enumerable.Range(1, 300).Select(seed => Waits(1000, seed))
            .Select(path => (Range: path.Max(), Result: Fed(path, AtZero with { Changes = false }).Estimate()))
            .Where(run => run.Result is { Widening: 1, Lower: > 0 } result && result.Upper - result.Lower > run.Range / 2)
            .ToList();

        Assert.Contains(wide, run => run.Result.Upper < run.Range);
        Assert.DoesNotContain(wide, run => run.Result.Status == Status.Ok);
    }

    [Fact]
    public void Widening_OverOneAndAHalf_IsExplained()
    {
        IntervalEstimate[] results = [.. Enumerable.Range(1, 100).Select(seed => Fed(Model.AR1(0.5).Values(1000, seed)).Estimate())];

        Assert.Contains(results, result => result.Widening > 1.5);
        Assert.All(results, result => Assert.Equal(result.Widening > 1.5, result.Explanation?.Contains("wanders slowly") == true));
    }

    [Fact]
    public void Drifting_IsNotSaidOfAQuickCycle() =>
        Assert.All(Enumerable.Range(3, 40), period =>
        {
            IEnumerable<double> path = Enumerable.Range(0, 1500).Select(i => i % 2 == 0 ? 0.0 : 1 + (i / 2 % period));
            Assert.NotEqual(Status.Drifting, Fed(path, AtZero with { MaxBlocks = 1000 }).Estimate().Status);
        });
}
