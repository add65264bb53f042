using Regen.Changes;

namespace Regen.Tests.Changes;

public class FreezeTestTests
{
    private static readonly double[] Moving = [4, 6, 3, 7, 4, 6, 3, 7];

    [Fact]
    public void SixteenRepeats_AreAFreeze() => Assert.Equal(8 + 17, FoundAt(new(), [.. Moving, .. Enumerable.Repeat(5.0, 50)]));

    [Fact]
    public void SeriesThatHasPausedBefore_MustRestTenTimesAsLong() =>
        Assert.Equal(20 + 31, FoundAt(new(), [.. Moving, 5, 5, 5, 5, .. Moving, .. Enumerable.Repeat(5.0, 50)]));

    [Fact]
    public void RestAtTheLowestValue_IsIdleness() => Assert.Null(FoundAt(new(), [.. Moving, .. Enumerable.Repeat(0.0, 50)]));

    [Fact]
    public void SeriesThatHardlyMoved_CannotFreeze() => Assert.Null(FoundAt(new(), [1, 2, .. Enumerable.Repeat(5.0, 50)]));

    [Fact]
    public void FrozenEpoch_EndsAtTheFirstMove() => Assert.Equal(4, FoundAt(FreezeTest.Frozen, [5, 5, 5, 5.1, 5]));

    [Fact]
    public void Place_CountsTheRepeatsOrWhatFollowsThem()
    {
        Assert.Equal(3, new FreezeTest().Place([5, 4, 5, 5, 5]));
        Assert.Equal(2, FreezeTest.Frozen.Place([5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 6, 5]));
    }

    private static int? FoundAt(FreezeTest test, double[] means) => test.Scan(means) is var taken && test.HasFound ? taken : null;
}
