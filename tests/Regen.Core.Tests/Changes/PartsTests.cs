using Regen.Changes;
using Regen.Input;

namespace Regen.Tests.Changes;

/// <summary>The small parts that the tests of a change are built from.</summary>
public class PartsTests
{
    [Fact]
    public void Slices_OfARatio_DivideTheSums()
    {
        double[] values = [1, 2, 3, 4, 5, 6, 7, 8], denominators = [1, 1, 1, 1, 2, 2, 2, 2];

        Assert.Equal((4.5, 3), (Slices.MeanAt(values, [], 0), Slices.MeanAt(values, denominators, 0)));
    }

    /// <summary>Three means have the middle ranks ¼, ½ and ¾, whose normal scores are 0 and ±0.6745.</summary>
    [Fact]
    public void Reference_ScoresRanks_NotSizes()
    {
        var reference = Reference.Of([1, 2, 1000]);

        Assert.Equal([-0.674, 0, 0.674], ((double[])[1, 2, 1000]).Select(mean => Math.Round(reference.Score(reference.BinOf(mean)), 3)));
    }

    [Fact]
    public void Reference_CallsASliceExtreme_OnlyFarBeyondTheOthers()
    {
        var reference = Reference.Of([.. Enumerable.Range(-50, 101).Select(i => (double)i)]);

        Assert.Equal([-1, 0, 0, 1], ((double[])[-400, -150, 150, 400]).Select(mean => reference.ExtremeSide(reference.BinOf(mean))));
    }

    /// <summary>In runs of four, three neighbours in four agree: a correlation of ½, and a factor of (1 + ½) / (1 − ½).</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(4, 3)]
    public void Dependence_OfRunsOfEqualScores_IsThatOfTheirCorrelation(int run, double factor)
    {
        var dependence = new Dependence();
        for (int i = 0; i < 8000; i++)
        {
            dependence.Add(i / run % 2 == 0 ? 1 : -1);
        }

        Assert.Equal(factor, dependence.Near, 0.01);
    }

    [Fact]
    public void Extremes_Second_LeavesOutOneIncident()
    {
        var extremes = new Extremes();
        Array.ForEach([(2, 8), (-90, 9), (1, 500), (3, 7)], day => extremes.Add(day.Item1, day.Item2));

        Assert.Equal(((-90, 500), (1, 9)), (extremes.Outermost, extremes.Second));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(-1, -1)]
    [InlineData(0, 0)]
    public void Trend_IsTheWayOfSixtyFourSteps_UntilOneGoesBack(int slope, int direction)
    {
        var trend = new Trend();
        trend.Add([.. Enumerable.Range(1, 70).Select(i => (double)slope * i)], before: null);
        Assert.Equal(direction, trend.Direction);

        trend.Add([0], before: slope * 70);
        Assert.Equal(0, trend.Direction);
    }

    [Fact]
    public void FirstSlices_NearZero_AreLikeAQueue()
    {
        (FirstSlices waits, FirstSlices gauge) = (new(), new());
        waits.Add(mean: 3, lowest: 0, highest: 6);
        gauge.Add(mean: 103, lowest: 100, highest: 106);

        Assert.Equal((true, false), (waits.IsLikeAQueue, gauge.IsLikeAQueue));
    }

    [Fact]
    public void Placement_FindsTheExactValue_FromARoughGuessOrFromEvidence()
    {
        double[] values = [.. Enumerable.Range(0, 96).Select(i => (i < 43 ? 10.0 : 50) + (i % 3))];

        Assert.Equal(53, Placement.Near(values, after: 64));
        Assert.Equal(53, Placement.Of(new Batch(values), isRatio: false, mean => mean - 11, extreme: double.PositiveInfinity));
        Assert.Equal(43, Placement.BestSplit(values, direction: 1));
    }

    [Fact]
    public void Placement_OfEvents_LeavesAnEarlyStrayOneBehind()
    {
        double[] values = [.. Enumerable.Range(0, 4000).Select(i => i == 100 || (i >= 3003 && i % 50 == 3) ? 1.0 : 0)];

        Assert.Equal(997, Placement.OfEvents(new Batch(values), isRatio: false, usual: 0, slices: (2500, 36)));
    }

    [Fact]
    public void DayBlocks_StayBounded_AndLoseNothing()
    {
        var blocks = new DayBlocks();
        for (int day = 0; day < 1000; day++)
        {
            blocks.Add(new(10 * day, 10 * (day + 1), 1, Sum: day, Weight: 10));
        }

        Assert.Equal((48, 1000, 499_500), (blocks.All.Count, blocks.All.Sum(block => block.Days), blocks.All.Sum(block => block.Sum)));
        Assert.All(blocks.All.TakeLast(14), block => Assert.Equal(1, block.Days));
    }
}
