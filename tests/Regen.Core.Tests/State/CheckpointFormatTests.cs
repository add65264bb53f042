namespace Regen.Tests.State;

public class CheckpointFormatTests
{
    private static readonly EstimatorOptions Options = new() { Statistics = Stats("mean,p95") };
    private static readonly byte[] Saved = Fed(Waits(3000), Options).Save();

    /// <summary>The fixture is what <c>Save</c> gave after the first 3,000 values, in format 1. It must never be written again.</summary>
    /// <summary>The figures are what release 1.0 gave. It made its intervals in another way, so they are not compared.</summary>
    [Fact]
    public void Restore_Version1_GivesWhatItsReleaseGave()
    {
        IReadOnlyList<IntervalEstimate> results = CarryOn("v1-estimator.regen", Scope.Current, divisor: 10);

        Assert.All(results, result => Assert.Equal((4000, 1384), (result.Seen, result.Blocks)));
        Assert.Equal([2.50960961, 5.991437044, 0.4954954955, 6.6, 2.723950033], results.Select(result => result.Estimate!.Value), Near);
    }

    /// <summary>The series changed after 2,000 values. The figures are what release 1.1 gave.</summary>
    [Fact]
    public void Restore_Version2_GivesWhatItsReleaseGave()
    {
        IReadOnlyList<IntervalEstimate> results = CarryOn("v2-estimator.regen", Scope.All, divisor: 0.25);

        Assert.All(results, result => Assert.Equal((4000, 1383, 2), (result.Seen, result.Blocks, result.Epoch)));
        Assert.Equal([51.4232, 7191.993325, 0.5745, 232, 77.73245229], results.Select(result => result.Estimate!.Value), Near);
        Assert.Equal([2.396571722, 5.862351316, 0.4749510912, 6.6, 2.701388236], results.Select(result => result.Lower!.Value), Near);
        Assert.Equal([105.138069, 9811.977231, 0.6727959217, 264, 109.8345861], results.Select(result => result.Upper!.Value), Near);
    }

    [Fact]
    public void Restore_CutShortOrAltered_IsRefused()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            int place = trial < 100 ? trial / 2 : random.Next(Saved.Length);
            byte[] damaged = trial % 2 == 0
                ? Saved[..place]
                : [.. Saved[..place], (byte)(Saved[place] ^ (1 << random.Next(8))), .. Saved[(place + 1)..]];

            Assert.Throws<CheckpointException>(() => RegenerativeEstimator.Restore(damaged, Options));
        }
    }

    [Fact]
    public void Restore_NewerVersion_SaysSo() =>
        Assert.Contains(
            "version 4",
            Assert.Throws<CheckpointException>(
                () => RegenerativeEstimator.Restore((byte[])[.. Saved[..8], 4, .. Saved[9..]], Options)).Message);

    [Fact]
    public void Restore_OtherOptions_NamesTheDifference() =>
        Assert.Contains(
            "seed=0 then, seed=5 now",
            Assert.Throws<CheckpointException>(() => RegenerativeEstimator.Restore(Saved, Options with { Seed = 5 })).Message);

    [Fact]
    public void Restore_OptionsThatOnlyReadTheState_GiveWhatTheyWouldHaveAllAlong()
    {
        EstimatorOptions[] others =
        [
            Options with { Statistics = Stats("p99,mean") }, Options with { Level = 0.8, Replicates = 199 },
            Options with { Method = IntervalMethod.Normal }, Options with { Scope = Scope.All }, Options with { Changes = false },
        ];

        Assert.All(
            others,
            other => Assert.Equal(Fed(Waits(3000), other).EstimateAll(), RegenerativeEstimator.Restore(Saved, other).EstimateAll()));
    }

    [Fact]
    public void Restore_StatisticThatTheStateLacks_StartsFromNow()
    {
        double[] waits = Waits(9000);
        var estimator = RegenerativeEstimator.Restore(Saved, Options with { Statistics = Stats("mean,above:3") });

        estimator.Add(waits.AsSpan(3000));

        var (mean, share) = (estimator.EstimateAll()[0], estimator.EstimateAll()[1]);
        Assert.Equal(Stats("above:3"), estimator.StartedAfresh);
        Assert.Equal(Fed(waits).Estimate(), mean);
        Assert.InRange(share.Observations, 6000, 6000 + Regen.Cuts.Backlog.Usual);
        Close(waits[^(int)share.Observations..].Average(wait => wait > 3 ? 1.0 : 0), share.Overall);
    }

    [Fact]
    public void Save_ItemsThatAreNotNumbers_SaysSo()
    {
        var estimator = Fed([new Observation(1) { Item = "a" }], new() { Cut = Cut.Splitting<string>((_, _) => 1) });

        Assert.Contains("String", Assert.Throws<NotSupportedException>(estimator.Save).Message);
        Assert.Equal(estimator.Estimate(), estimator.Copy().Estimate());
    }

    private static bool Near(double expected, double actual) => Math.Abs(actual - expected) <= 1e-8 * expected;

    /// <summary>Restores a fixture that has had 3,000 values, and adds the next 1,000.</summary>
    private static IReadOnlyList<IntervalEstimate> CarryOn(string fixture, Scope scope, double divisor)
    {
        var restored = RegenerativeEstimator.Restore(
            File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", fixture)),
            AtZero with { Statistics = Stats("mean,variance,above:2,p95,gini"), Scope = scope });
        restored.Add([.. Enumerable.Range(3000, 1000).Select(i => Math.Max(0, (i * i % 101) - 30) / divisor)]);
        return restored.EstimateAll();
    }
}
