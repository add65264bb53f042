namespace Regen.Tests.Resampling;

public class PairStatisticTests
{
    private static readonly double[] Path = Waits(700, load: 0.7);

    public static TheoryData<string, double> Kernels =>
        new() { { "variance", 1e-10 }, { "gini", 1e-3 }, { "wilcoxon", 1e-10 }, { "correlation:1.5", 1e-10 } };

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Estimate_IsTheMeanOverAllPairs_WithTheErrorOfItsLinearPart(string name, double tolerance)
    {
        var (kernel, values) = (Kernel(name), InBlocks(Path));
        double G(double x) => values.Average(y => kernel(x, y));
        double centre = values.Average(G);

        var result = Fed(Path, AtZero with { Statistics = Stats(name), Method = IntervalMethod.Normal, MaxBlocks = 1000 }).Estimate();

        Close(U(values, kernel), result.Estimate, tolerance);
        Close(
            Math.Sqrt(BlocksOf(Path).Sum(b => Math.Pow(2 * b.Sum(x => G(x) - centre), 2))) / values.Length,
            result.StandardError,
            tolerance);
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Rbb_RecomputesTheStatisticAndItsJackknife(string name, double tolerance)
    {
        var (kernel, blocks) = (Kernel(name), BlocksOf(Path[..200]));
        double original = U(InBlocks(Path[..200]), kernel);
        var resamples = ResidualBootstrapTests.Resamples(blocks, blocks.Sum(b => b.Length), 19)
            .Select(r => (U: U([.. r.SelectMany(b => b)], kernel), Error: Jackknife(r, kernel))).ToList();
        var options = AtZero with { Statistics = Stats(name), MaxBlocks = 1000, Replicates = 19 };

        var studentised = Fed(Path[..200], options with { Method = IntervalMethod.Rbb });
        var percentile = Fed(Path[..200], options with { Method = IntervalMethod.Percentile });

        Close(Jackknife(blocks, kernel), studentised.Estimate().StandardError, tolerance);
        Assert.Equal(
            resamples.Select(r => (r.U - original) / r.Error).Order(),
            studentised.Distribution().Replicates,
            (a, b) => Math.Abs(a - b) < 100 * tolerance);
        Assert.Equal(resamples.Select(r => r.U).Order(), percentile.Distribution().Replicates, (a, b) => Math.Abs(a - b) < 10 * tolerance);
    }

    [Theory]
    [InlineData(IntervalMethod.Calibrated)]
    [InlineData(IntervalMethod.Rbb)]
    public void PairKernel_PlusAConstant_KeepsItsStandardError(IntervalMethod method)
    {
        IntervalEstimate With(double constant) =>
            Fed(
                Path,
                AtZero with { Method = method, Statistics = [Statistic.PairKernel<double>("h", (x, y) => Math.Min(x, y) + constant)] })
                    .Estimate();

        Close(U(InBlocks(Path), Math.Min), With(0).Estimate);
        Close(With(0).StandardError.Value, With(1e6).StandardError, 1e-8);
        Close(With(0).Upper.Value + 1e6, With(1e6).Upper, 1e-12);
    }

    [Fact]
    public void Wilcoxon_OfValuesOnBothSidesOfZero_MatchesAllPairs()
    {
        double[] path = [.. Model.AR1(0.5).Values(1500, 1).Select(x => Math.Abs(x) < 0.2 ? 0 : x + 0.1)];

        Assert.Equal(
            U(InBlocks(path), Kernel("wilcoxon")),
            Fed(path, AtZero with { Statistics = [Statistic.Wilcoxon] }).Estimate().Estimate.Value,
            5e-4);
    }

    [Fact]
    public void Gini_OfValuesFarFromZero_IsStillRight() =>
        Close(
            U(InBlocks(Path), Kernel("gini")),
            Fed(Path.Select(x => x + 1e9), new() { Cut = Cut.At(1e9), Statistics = [Statistic.Gini] }).Estimate().Estimate,
            1e-3);

    [Fact]
    public void Takens_AveragesOverTheNearPairs()
    {
        double[] values = InBlocks(Path);
        double logs = values.SelectMany(x => values.Select(y => Math.Abs(x - y))).Where(d => d is > 0 and < 0.8)
            .Average(d => Math.Log(d / 0.8));

        var result = Fed(Path, AtZero with { Statistics = Stats("takens:0.8") }).Estimate();

        Close(-1 / logs, result.Estimate);
        Assert.True(result.Holds(result.Estimate));
    }

    [Fact]
    public void Takens_OfPointsInASquare_IsNearTwo()
    {
        var random = new Random(1);
        var points = Enumerable.Range(0, 1500).Select(_ => new Observation(0) { Item = (random.NextDouble(), random.NextDouble()) });
        static double Distance((double X, double Y) a, (double X, double Y) b) => double.Hypot(a.X - b.X, a.Y - b.Y);

        var results = Fed(points, AtZero with
        {
            Level = 0.999,
            Statistics = [Statistic.Takens<(double, double)>(0.1, Distance), Statistic.Correlation<(double, double)>(0.1, Distance)],
        })
            .EstimateAll();

        // In the unit square C(r) = πr² − 8r³/3 + r⁴/2, and the dimension is C(r) over the integral of C(s)/s.
        double near = (Math.PI * 1e-2) - (8e-3 / 3) + (1e-4 / 2);
        Assert.True(results[0].Holds(near / ((Math.PI * 1e-2 / 2) - (8e-3 / 9) + (1e-4 / 8))), results[0].ToString());
        Assert.True(results[1].Holds(near), results[1].ToString());
        Assert.InRange(results[0].Upper.Value - results[0].Lower.Value, 0.02, 0.2);
    }

    [Fact]
    public void OfBlocks_WithTheMeanAndItsError_IsTheRbb()
    {
        static double Mean(IReadOnlyList<IReadOnlyList<double>> blocks) => blocks.Sum(b => b.Sum()) / blocks.Sum(b => b.Count);
        static double Error(IReadOnlyList<IReadOnlyList<double>> blocks)
        {
            double mean = Mean(blocks);
            return Math.Sqrt(blocks.Sum(b => Math.Pow(b.Sum() - (mean * b.Count), 2))) / blocks.Sum(b => b.Count);
        }

        var results = Fed(
            Path,
            AtZero with { Method = IntervalMethod.Rbb, Statistics = [Statistic.Mean, Statistic.OfBlocks<double>("own", Mean, Error)] })
                .EstimateAll();

        Close(results[0].Lower.Value, results[1].Lower);
        Close(results[0].Upper.Value, results[1].Upper);
    }

    [Fact]
    public void OfBlocks_SeesUnmergedBlocks()
    {
        var peak = Statistic.OfBlocks<double>("peak", blocks => blocks.Average(block => block.Max()));
        double[] peaks = [.. BlocksOf(Path).Select(block => block.Max())];

        var result = Fed(Path, AtZero with { MaxBlocks = 16, Statistics = [peak], Method = IntervalMethod.FixedCount }).Estimate();

        Close(peaks.Average(), result.Estimate);
        Close(Math.Sqrt(peaks.Sum(x => Math.Pow(x - peaks.Average(), 2))) / peaks.Length, result.StandardError, 0.15);
    }

    [Fact]
    public void Add_PastTheRetainedLimit_PointsToAWindowThatThenWorks()
    {
        var options = AtZero with { Statistics = Stats("correlation:1"), MaxRetainedValues = 500 };

        // The first wait is the first hit, and so in no block.
        var full = Fed(Path[..501], options);
        var before = full.Estimate();

        Assert.Contains("window", Assert.Throws<LimitExceededException>(() => full.Add(1)).Message);
        Assert.Equal(before, full.Estimate());

        double[] path = Waits(5000, load: 0.5);
        var result = Fed(path, options with { Window = Window.OfCount(500) }).Estimate();
        Close(
            U([.. BlocksOf(path).TakeLast((int)result.Blocks).SelectMany(b => b)], (x, y) => Math.Abs(x - y) <= 1 ? 1 : 0),
            result.Estimate);
    }

    [Fact]
    public void Add_OverloadInAWindow_NeverReachesTheRetainedLimit()
    {
        double[] path = [.. Path, .. Enumerable.Repeat(9.0, 3000), .. Waits(1000, load: 0.5)];

        Assert.All([Window.OfCount(300), Window.Parse("300s")], window =>
            Assert.NotNull(
                Fed(
                    path.Select((x, i) => At(i, x)),
                    AtZero with { Statistics = Stats("correlation:1"), MaxRetainedValues = 400, Window = window }).Estimate().Lower));
    }

    private static Func<double, double, double> Kernel(string name) => name switch
    {
        "variance" => (x, y) => (x - y) * (x - y) / 2,
        "gini" => (x, y) => Math.Abs(x - y),
        "wilcoxon" => (x, y) => x + y > 0 ? 1 : -1,
        _ => (x, y) => Math.Abs(x - y) <= 1.5 ? 1 : 0,
    };

    private static double U(double[] values, Func<double, double, double> kernel) =>
        values.SelectMany((x, i) => values.Take(i).Select(y => kernel(x, y))).Average();

    /// <summary>Equations 10 to 12 of "A renewal approach to Markovian U-statistics", on the centred kernel.</summary>
    private static double Jackknife(List<double[]> blocks, Func<double, double, double> kernel)
    {
        double count = blocks.Count, n = blocks.Sum(b => b.Length), u = U([.. blocks.SelectMany(b => b)], kernel);
        double[] others = [.. blocks.Select(
            (block, j) => blocks.Where((_, k) => k != j).Average(other => block.Sum(x => other.Sum(y => kernel(x, y) - u))))];
        return Math.Sqrt(4 * Math.Pow(count / n, 3) * others.Average(h => Math.Pow(h - others.Average(), 2)) / n);
    }
}
