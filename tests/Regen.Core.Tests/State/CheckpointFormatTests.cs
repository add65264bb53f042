namespace Regen.Tests.State;

public class CheckpointFormatTests
{
    private static readonly EstimatorOptions Options = new() { Statistics = Stats("mean,p95") };
    private static readonly byte[] Saved = Fed(Waits(3000), Options).Save();

    /// <summary>The fixture is what <c>Save</c> gave after the first 3,000 values, in format 1. It must never be written again.</summary>
    [Fact]
    public void Restore_Version1_CarriesOnAsIfItHadNeverStopped()
    {
        var options = AtZero with { Statistics = Stats("mean,variance,above:2,p95,gini") };
        double[] path = [.. Enumerable.Range(0, 4000).Select(i => Math.Max(0, (i * i % 101) - 30) / 10.0)];

        var restored = RegenerativeEstimator.Restore(File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "v1-estimator.regen")), options);
        restored.Add(path.AsSpan(3000));

        // The value before the first block is in the overall mean, but format 1 did not keep it for the other statistics.
        Assert.All(Fed(path, options).EstimateAll().Zip(restored.EstimateAll()), pair =>
        {
            Assert.Equal(pair.First with { Overall = null, Plain = null }, pair.Second with { Overall = null, Plain = null });
            Close(pair.First.Overall.Value, pair.Second.Overall, pair.First.Statistic == "mean" ? 0 : 1e-3);
        });
    }

    /// <summary>The same in format 2, with a change after 2,000 values.</summary>
    [Fact]
    public void Restore_Version2_CarriesOnAsIfItHadNeverStopped()
    {
        var options = AtZero with { Statistics = Stats("mean,variance,above:2,p95,gini"), Scope = Scope.All };
        double[] path = [.. Enumerable.Range(0, 4000).Select(i => Math.Max(0, (i * i % 101) - 30) / (i < 2000 ? 10.0 : 0.25))];

        var restored = RegenerativeEstimator.Restore(File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "v2-estimator.regen")), options);
        restored.Add(path.AsSpan(3000));

        Assert.Equal(2, restored.Estimate().Epoch);
        Assert.All(Fed(path, options).EstimateAll().Zip(restored.EstimateAll()), pair =>
        {
            Assert.Equal((pair.First.Status, pair.First.Blocks, pair.First.Seen), (pair.Second.Status, pair.Second.Blocks, pair.Second.Seen));
            Close(pair.First.Estimate.Value, pair.Second.Estimate);
            Close(pair.First.Upper.Value, pair.Second.Upper);
        });
    }

    [Fact]
    public void Restore_CutShortOrAltered_IsRefused()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            int place = trial < 100 ? trial / 2 : random.Next(Saved.Length);
            byte[] damaged = trial % 2 == 0 ? Saved[..place] : [.. Saved[..place], (byte)(Saved[place] ^ (1 << random.Next(8))), .. Saved[(place + 1)..]];

            Assert.Throws<CheckpointException>(() => RegenerativeEstimator.Restore(damaged, Options));
        }
    }

    [Fact]
    public void Restore_NewerVersion_SaysSo() =>
        Assert.Contains("version 4", Assert.Throws<CheckpointException>(() => RegenerativeEstimator.Restore((byte[])[.. Saved[..8], 4, .. Saved[9..]], Options)).Message);

    [Fact]
    public void Restore_OtherOptions_NamesTheDifference() =>
        Assert.Contains("seed=0 then, seed=5 now", Assert.Throws<CheckpointException>(() => RegenerativeEstimator.Restore(Saved, Options with { Seed = 5 })).Message);

    [Fact]
    public void Restore_OptionsThatOnlyReadTheState_GiveWhatTheyWouldHaveAllAlong()
    {
        EstimatorOptions[] others =
        [
            Options with { Statistics = Stats("p99,mean") }, Options with { Level = 0.8, Replicates = 199 },
            Options with { Method = IntervalMethod.Normal }, Options with { Scope = Scope.All }, Options with { Changes = false },
        ];

        Assert.All(others, other => Assert.Equal(Fed(Waits(3000), other).EstimateAll(), RegenerativeEstimator.Restore(Saved, other).EstimateAll()));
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
}
