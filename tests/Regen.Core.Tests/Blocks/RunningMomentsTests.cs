namespace Regen.Tests.Blocks;

public class RunningMomentsTests
{
    [Theory]
    [InlineData(null)]
    [InlineData(1000)]
    public void RunningStatistics_MatchTwoPassesOverAllBlocks(int? window)
    {
        double[] path = Waits(50_000).Select(x => x + 3).ToArray();
        var blocks = BlocksOf(path, x => x == 3);
        double length = blocks.Sum(b => b.Length), mean = blocks.Sum(b => b.Sum()) / length;
        double[] z = [.. blocks.Select(b => b.Sum() - (mean * b.Length))];
        double variance = z.Sum(x => x * x) / length;
        double skewness =
            (z.Sum(x => x * x * x) - (3 * variance * z.Zip(blocks, (x, b) => x * b.Length).Sum())) / length / Math.Pow(variance, 1.5);

        var running = Fed(path, new() { Cut = Cut.At(3), Window = window is { } size ? Window.OfCount(size) : null }).RunningStatistics();

        Assert.Equal(((long)blocks.Count, (long)length), (running.Blocks, running.Length));
        Close(mean, running.Mean);
        Close(variance, running.AsymptoticVariance);
        Close(skewness, running.Skewness);
    }

    [Theory]
    [InlineData(1e9, 1)]
    [InlineData(-1e12, 1)]
    [InlineData(0, 1e150)]
    [InlineData(0, 1e-150)]
    public void Estimate_ShiftedOrScaled_LosesNothing(double shift, double scale)
    {
        // Multiples of 1/1024, so that the shifted input is itself exact.
        double[] path = [.. Waits(30_000).Select(x => Math.Round(x * 1024) / 1024)];
        var options = AtZero with { Statistics = Stats("mean,variance") };
        var plain = Fed(path, options);

        var moved = Fed(path.Select(x => shift + (x * scale)), options with { Cut = Cut.At(shift) });

        Close(plain.Estimate().StandardError.Value * scale, moved.Estimate().StandardError);
        Close(plain.Estimate().AsymptoticVariance.Value * scale * scale, moved.Estimate().AsymptoticVariance);
        Close(plain.RunningStatistics().Skewness.Value, moved.RunningStatistics().Skewness);
        Close(shift + (plain.Estimate().Upper.Value * scale), moved.Estimate().Upper, 1e-13);
        Close(plain.Estimate(Statistic.Variance).Estimate.Value * scale * scale, moved.Estimate(Statistic.Variance).Estimate);
        Close(plain.Estimate(Statistic.Variance).Upper.Value * scale * scale, moved.Estimate(Statistic.Variance).Upper, 1e-8);
    }

    [Fact]
    public void Estimate_WildValueBeforeTheFirstHit_CostsNoDigits() =>
        Assert.Equal(
            Fed([5, .. Waits(5000)], AtZero).Estimate().AsymptoticVariance,
            Fed([1e200, .. Waits(5000)], AtZero).Estimate().AsymptoticVariance);

    [Fact]
    public void Edgeworth_CorrectsTheNormalByTheSkewness()
    {
        var running = new RunningStatistics { Length = 100, Skewness = 3 };

        // Φ(0) + 3 / (6·10) · φ(0), and no correction where x² = 1.
        Close(0.5 + (0.05 / Math.Sqrt(2 * Math.PI)), running.Edgeworth(0));
        Close(0.841344746068543, running.Edgeworth(1));
        Assert.Null(new RunningStatistics().Edgeworth(0));
    }

    [Theory]
    [InlineData(5000)]
    [InlineData(1e15)]
    public void Estimate_WildValueAtTheFirstHit_CostsNoDigits(double wild)
    {
        IEnumerable<double> From(double first) => Fed(
            Model.AR1(0.5).Values(5000, 1).Select((x, i) => new Observation(i == 0 ? first : 10 + x) { State = i % 5 }),
            AtZero with { Statistics = Stats("mean,variance,gini") }).EstimateAll().Select(result => result.Estimate.Value);

        Assert.Equal(From(0), From(wild));
    }
}
