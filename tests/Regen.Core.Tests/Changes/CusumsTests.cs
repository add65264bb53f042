using Regen.Changes;

namespace Regen.Tests.Changes;

public class CusumsTests
{
    /// <summary>The numbers 0 to 31, in an order in which high and low ones alternate.</summary>
    private static readonly double[] Steady = [.. Enumerable.Range(0, 32).Select(i => (double)(i * 13 % 32))];

    [Fact]
    public void MoreOfTheSame_IsNoShift() => Assert.Null(Find(Steady, [.. Enumerable.Repeat(Steady, 50).SelectMany(x => x)]).Change);

    [Theory]
    [InlineData(29, 1)]
    [InlineData(2, -1)]
    public void UsualValuesAllOnOneSide_AreAShift(double mean, int direction) =>
        Assert.Equal(new Change(ChangeKind.Shift, direction), Find(Steady, [.. Enumerable.Repeat(mean, 200)]).Change);

    [Fact]
    public void FourExtremeSlices_AreAShift_ButThreeAreNot()
    {
        Assert.Equal((new Change(ChangeKind.ExtremeShift, 1), 4), Find(Steady, [1e6, 1e6, 1e6, 1e6]));
        Assert.Null(Find(Steady, [1e6, 1e6, 1e6, .. Steady]).Change);
    }

    [Fact]
    public void RareEvents_ThatComeTwentyTimesAsOften_AreFound()
    {
        static double[] OneIn(int every, int count) => [.. Enumerable.Range(1, count).Select(i => i % every == 0 ? 0.125 : 0)];

        Assert.Null(Find(OneIn(100, 2000), OneIn(100, 2000)).Change);
        Assert.Equal(new Change(ChangeKind.MoreEvents, 1), Find(OneIn(100, 2000), OneIn(5, 200)).Change);
    }

    private static (Change? Change, int Slices) Find(double[] before, double[] after)
    {
        (Reference reference, Dependence dependence, Cusums sums, long suspected) = (Reference.Of(before), default, default, 0);
        sums.Begin(before, isLikeAQueue: false, reference, ref dependence);
        sums.Renew(dependence, reference);
        foreach ((int index, double mean) in after.Index())
        {
            sums.Add([reference.BinOf(mean)], ref reference, ref dependence, ref suspected);
            if (sums.Found() is { } change)
            {
                return (change, index + 1);
            }
        }

        return default;
    }
}
