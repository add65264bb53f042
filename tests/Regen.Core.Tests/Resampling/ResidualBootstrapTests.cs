using Regen.Resampling;

namespace Regen.Tests.Resampling;

/// <summary>Each method against the papers' steps, written out plainly on the blocks' values.</summary>
public class ResidualBootstrapTests
{
    private static readonly double[] Path = [.. Waits(400, load: 0.6), 1, 1, 1];
    private static readonly List<double[]> Blocks = BlocksOf(Path);
    private static readonly int Length = Blocks.Sum(block => block.Length);

    [Theory]
    [InlineData(IntervalMethod.Rbb, "blocks")]
    [InlineData(IntervalMethod.Rbb, "all")]
    [InlineData(IntervalMethod.Rbb, "150")]
    [InlineData(IntervalMethod.Percentile, "blocks")]
    [InlineData(IntervalMethod.FixedCount, "blocks")]
    [InlineData(IntervalMethod.Srbb, "blocks")]
    public void Interval_OnTheSameDraws_MatchesThePapers(IntervalMethod method, string target)
    {
        var (m, se) = MeanAndError(Blocks);
        var resamples = method is IntervalMethod.Rbb or IntervalMethod.Percentile
            ? Resamples(Blocks, target switch { "blocks" => Length, "all" => Path.Length, _ => 150 })
            : Resamples(Blocks, null);
        double[] roots = [.. resamples.Select(
            resample => (Blocks: resample, Sum: resample.Sum(b => b.Sum(x => x - m)), Length: resample.Sum(b => b.Length)))
            .Select(r => method switch
        {
            IntervalMethod.Rbb => (MeanAndError(r.Blocks).Mean - m) / MeanAndError(r.Blocks).Error,
            IntervalMethod.Percentile => MeanAndError(r.Blocks).Mean,
            IntervalMethod.FixedCount => r.Sum / (se * Length),
            _ => r.Sum / Math.Sqrt(r.Length) / (se * Math.Sqrt(Length)),
        }).Order()];
        double bias = method == IntervalMethod.Srbb ? roots.Average() : 0;

        var estimator = Fed(Path, AtZero with { Method = method, TargetLength = TargetLength.Parse(target) });

        Assert.Equal(roots.Select(root => root - bias), estimator.Distribution().Replicates, (a, b) => Math.Abs(a - b) < 1e-9);
        Close(method == IntervalMethod.Percentile ? roots[24] : m - (se * (roots[974] - bias)), estimator.Estimate().Lower);
        Close(method == IntervalMethod.Percentile ? roots[974] : m - (se * (roots[24] - bias)), estimator.Estimate().Upper);
    }

    [Theory]
    [InlineData(IntervalMethod.Rbb)]
    [InlineData(IntervalMethod.FixedCount)]
    public void PerCycle_OnTheSameDraws_MatchesTheNullRecurrentPaper(IntervalMethod method)
    {
        double mean = Blocks.Average(b => b.Sum()), deviation = Math.Sqrt(Blocks.Average(b => Math.Pow(b.Sum() - mean, 2)));
        var roots = Resamples(Blocks, method == IntervalMethod.Rbb ? Path.Length : null)
            .Select(r => Math.Sqrt(r.Count) * (r.Average(b => b.Sum()) - mean) / deviation).Order().ToList();

        var result = Fed(Path, AtZero with { Method = method, Statistics = [Statistic.PerCycle] }).Estimate();

        Close(mean, result.Estimate);
        Close(mean - (deviation / Math.Sqrt(Blocks.Count) * roots[24]), result.Upper);
    }

    [Fact]
    public void Normal_IsTheEstimatePlusAndMinusZErrors()
    {
        var (m, se) = MeanAndError(Blocks);
        var estimator = Fed(Path, AtZero with { Method = IntervalMethod.Normal, Level = 0.9 });

        Close(m + (1.6448536269514722 * se), estimator.Estimate().Upper);
        Assert.Null(estimator.Distribution());
    }

    [Fact]
    public void Draws_HaveTheLawOfIndependentOnes()
    {
        const int Replicates = 20_000;
        var (random, m) = (new Random(1), MeanAndError(Blocks).Mean);
        double[] reference = [.. Enumerable.Range(0, Replicates).Select(_ =>
        {
            int length = 0;
            var (mean, error) = MeanAndError(
                [.. Enumerable.Repeat(0, int.MaxValue).Select(_ => Blocks[random.Next(Blocks.Count)])
                    .TakeWhile(b => (length += b.Length) <= Length)]);
            return (mean - m) / error;
        }).Order()];

        var ours = Fed(Path, AtZero with { Method = IntervalMethod.Rbb, Replicates = Replicates }).Distribution();

        Assert.All(
            [0.01, 0.025, 0.5, 0.975],
            p => Assert.Equal(p, ours.Cdf(reference[(int)(p * Replicates)]), 4 * Math.Sqrt(2 * p * (1 - p) / Replicates)));
    }

    [Fact]
    public void Replicates_WithoutSpread_CountAsInfinite()
    {
        // A resample misses the one spike, and is then all zeros, about 1/e of the time.
        var replicates = Fed([.. new double[100], 5, .. new double[100]], AtZero with { Method = IntervalMethod.Rbb })
            .Distribution().Replicates;

        RateIs(Math.Exp(-1), replicates.Count, i => double.IsNegativeInfinity(replicates[i - 1]));
    }

    [Theory]
    [InlineData(999, 0.025)]
    [InlineData(19, 0.001)]
    [InlineData(100, 0.49)]
    [InlineData(5000, 0.1234)]
    public void Tails_AreTheSortedValuesAtTheirPositions(int count, double tail)
    {
        double[] values = [.. Enumerable.Range(1, count).Select(i => (double)i).Shuffle()];
        double position = Math.Max(1, tail * (count + 1));

        var (low, high) = OrderStatistics.Tails(values, tail);

        Close(position, low);
        Close(count + 1 - position, high);
    }

    [Theory]
    [InlineData(IntervalMethod.Calibrated, 500)]
    [InlineData(IntervalMethod.Rbb, 2000)]
    [InlineData(IntervalMethod.Percentile, 20_000)]
    public void Subsample_ShorterThanMergedBlocks_StillGivesTheUsualWidth(IntervalMethod method, int target)
    {
        var result = Fed(Waits(200_000, load: 0.5), AtZero with { Method = method, TargetLength = TargetLength.Of(target) }).Estimate();

        Close(2 * 1.96 * result.StandardError.Value, result.Upper - result.Lower, 0.25);
    }

    [Fact]
    public void Calibrated_AtAnExtremeLevel_GoesToTheRange() =>
        Assert.Equal(
            5, Fed([.. new double[100], 5, .. new double[100]], AtZero with { Level = 0.9999999, Replicates = 999 }).Estimate().Upper);

    /// <summary>The engine's own draws for the unnamed series at seed 0: up to a length, or a fixed count.</summary>
    internal static IEnumerable<List<T[]>> Resamples<T>(List<T[]> blocks, int? length, int replicates = 999)
    {
        var draws = new Draws(
            Seeds.ForResampling(Seeds.ForSeries(0, ""), blocks.Count),
            replicates,
            length ?? double.MaxValue,
            length is null ? blocks.Count : int.MaxValue);
        List<int> drawn = [];
        for (int replicate = 0; replicate < replicates; replicate++)
        {
            draws.List(replicate, [.. blocks.Select(block => (double)block.Length)], drawn);
            yield return drawn.ConvertAll(block => blocks[block]);
        }
    }

    private static (double Mean, double Error) MeanAndError(List<double[]> blocks)
    {
        double length = blocks.Sum(block => block.Length), mean = blocks.Sum(block => block.Sum()) / length;
        return (mean, Math.Sqrt(blocks.Sum(block => Math.Pow(block.Sum() - (mean * block.Length), 2))) / length);
    }
}
