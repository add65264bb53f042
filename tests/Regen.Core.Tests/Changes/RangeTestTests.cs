using Regen.Changes;

namespace Regen.Tests.Changes;

public class RangeTestTests
{
    [Theory]
    [InlineData(120, 1)]
    [InlineData(80, -1)]
    public void AbruptStep_IsFoundAtItsSixthSlice(double level, int direction) =>
        Assert.Equal((direction, 16), Find([.. At(100, 10), .. At(level, 10)]));

    [Fact]
    public void HugeStep_IsFoundAtItsFourthSlice() => Assert.Equal((1, 14), Find([.. At(100, 10), .. At(1000, 10)]));

    [Fact]
    public void FallByAFactor_IsFound_ThoughItIsUnderTwoRanges() =>
        Assert.Equal((-1, 16), Find([.. At(3, 10), .. Enumerable.Repeat(0.3, 80)]));

    [Fact]
    public void SmallStep_IsLeftToTheCusums() => Assert.Equal(0, Find([.. At(100, 10), .. At(103, 30)]).Direction);

    [Fact]
    public void ShortBurst_IsNoStep() => Assert.Equal(0, Find([.. At(100, 10), .. At(1000, 3), .. At(100, 10)]).Direction);

    [Fact]
    public void GradualClimb_IsNoStep() =>
        Assert.Equal(0, Find([.. At(100, 10), .. Enumerable.Range(101, 20).Select(x => (double)x), .. At(120, 10)]).Direction);

    [Fact]
    public void BusyPeriodOfAQueueThatHasBeenEmpty_IsNoStep() => Assert.Equal(0, Find([.. At(1, 10), .. At(15, 10)]).Direction);

    [Fact]
    public void EarlierSpikeOrIncident_DoesNotHideAStep()
    {
        Assert.Equal((1, 19), Find([.. At(100, 6), .. At(5000, 1), .. At(100, 6), .. At(120, 10)]));
        Assert.Equal((1, 1009), Find([.. At(100, 520), .. At(5000, 3), .. At(100, 480), .. At(110, 10)]));
    }

    /// <summary>Slices whose values lie 1 to either side of a level.</summary>
    private static IEnumerable<double> At(double level, int slices) =>
        Enumerable.Range(0, 8 * slices).Select(i => level - 1 + (2 * (i % 2)));

    private static (int Direction, int Slice) Find(double[] values)
    {
        var test = new RangeTest();
        foreach ((int index, double[] slice) in values.Chunk(8).Index())
        {
            if (test.IsYoung)
            {
                test.AddValues(slice);
            }

            test.Scan([slice.Average()]);
            if (test.Found != 0)
            {
                return (test.Found, index + 1);
            }
        }

        return default;
    }
}
