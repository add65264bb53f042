using Regen.Changes;

namespace Regen.Tests.Changes;

public class ReturnTestTests
{
    private static readonly Reference Before = Reference.Of([.. Enumerable.Range(0, 200).Select(i => (double)i)]);

    /// <summary>The incident scores 2.5 and the median 0. Each slice adds 1.25, and the limit is 36 / 2.5, so it takes 12.</summary>
    [Fact]
    public void OldLevel_AfterAnIncident_IsAReturnAtItsTwelfthSlice()
    {
        Assert.False(After((5000, 10), (100, 11)).HasFound);
        Assert.Equal((true, -1), (After((5000, 10), (100, 12)).HasFound, After().Direction));
    }

    [Fact]
    public void LullInAnIncident_IsForgotten() => Assert.False(After((5000, 10), (100, 8), (5000, 10)).IsSuspected);

    [Fact]
    public void LevelsThatOverlap_NeverReturn() => Assert.False(After((150, 10), (100, 100)).IsSuspected);

    private static ReturnTest After(params (double Mean, int Slices)[] stretches)
    {
        var test = new ReturnTest(Before, dependence: 1, new(ChangeKind.Shift, 1));
        foreach (double mean in stretches.SelectMany(stretch => Enumerable.Repeat(stretch.Mean, stretch.Slices)))
        {
            test.Add(mean);
        }

        return test;
    }
}
