using static Regen.Tests.Support.Incidents;

namespace Regen.Tests.Changes;

public class SegmenterTests
{
    private static readonly EstimatorOptions Quick = new() { Replicates = 99 };

    [Theory]
    [InlineData("auto", null)]
    [InlineData("auto", "1000")]
    [InlineData("90..110", null)]
    public void Outage_IsAnEpochFromItsFirstValueToItsLast(string cut, string? window)
    {
        var options = Quick with { Cut = Cut.Parse(cut), Window = window is null ? null : Window.Parse(window) };
        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            double[] path = Latencies(10_000, seed, factor: 17, from: 3003, to: 5501);

            var epochs = Fed(path, options).Estimate().Epochs;

            Assert.Equal([(1, 3003), (3004, 2498), (5502, 4499)], epochs.Select(epoch => (epoch.From, epoch.Observations)));
            Assert.Null(epochs[0].FoundAt);
            Assert.InRange(epochs[1].FoundAt.Value, 3003 + 16, 3003 + 150);
            Assert.InRange(epochs[2].FoundAt.Value, 5501 + 16, 5501 + 400);
        });
    }

    [Theory]
    [InlineData(40, 17, 100)]
    [InlineData(150, 17, 100)]
    [InlineData(250, 17, 100)]
    [InlineData(500, 2, 2000)]
    [InlineData(1000, 0.5, 1000)]
    public void ChangeInAYoungSeries_IsFoundAndPlacedInNineRunsOfTen(int at, double factor, int within) => Assert.InRange(
        Enumerable.Range(1, 50).Count(seed =>
            Fed(Latencies(at + within, seed, factor, at), Quick).Estimate().Epochs is [_, var epoch] && Math.Abs(epoch.From - at) <= 32),
        45,
        50);

    [Fact]
    public void SlowTrend_IsFollowedEpochByEpoch() => Assert.All(Enumerable.Range(1, 10), seed =>
    {
        double[] path = [.. Latencies(20_000, seed).Select((value, i) => value * (1 + (i / 10_000.0)))];

        Assert.InRange(Fed(path, Quick).Estimate().Epoch, 3, 16);
    });

    [Fact]
    public void EndedEpoch_HasTheEstimateOfItsOwnValuesAlone()
    {
        double[] calm = Waits(20_000), path = [.. calm, .. Enumerable.Repeat(500.0, 300)];
        IntervalEstimate alone = Fed(calm, AtZero).Estimate(), result = Fed(path, AtZero).Estimate();

        EpochEstimate first = result.Epochs[0];
        Assert.Equal((alone.Estimate, alone.Lower, alone.Upper), (first.Estimate, first.Lower, first.Upper));
        Assert.Equal((2, 300, 500, "atom 0"), (result.Epoch, result.Observations, result.SampleMean, result.Cut));
    }

    [Fact]
    public void Ramp_BeginsAnEpochWhereItLeftTheOldLevel()
    {
        var result = Fed([.. Waits(20_000), .. Enumerable.Range(50, 500).Select(x => (double)x)], Quick).Estimate();

        Assert.InRange(result.Epochs[1].From, 19_990, 20_001);
        Assert.NotEqual(Status.Ok, result.Status);
    }

    [Fact]
    public void ShortIncident_HasAllOfItsValuesAndHardlyAnyOthers() => Assert.All(Enumerable.Range(1, 20), seed =>
    {
        var epochs = Fed(Latencies(6000, seed, 17, 5000, 5200), Quick).Estimate().Epochs;

        Assert.Equal(3, epochs.Count);
        Assert.InRange(epochs[1].From, 5001 - 8, 5001);
        Assert.InRange(epochs[2].From, 5201, 5201 + 8);
    });

    [Fact]
    public void Restart_AnywhereBetweenAChangeAndItsDiscovery_ChangesNothing()
    {
        double[] path = Latencies(9000, seed: 1, factor: 1.4, from: 6000);
        var options = Quick with { Statistics = Stats("mean,p95"), Scope = Scope.All };
        var whole = Fed(path, options).EstimateAll();
        var estimator = Fed(path[..5990], options);
        Assert.InRange(whole[0].Epochs[1].FoundAt.Value, 6100, 6900);

        foreach (double[] chunk in path[5990..].Chunk(37))
        {
            estimator = RegenerativeEstimator.Restore(estimator.Save(), options);
            estimator.Add(chunk);
        }

        Assert.Equal(whole, estimator.EstimateAll());
    }

    [Fact]
    public void Epochs_OfAnySeries_DoNotDependOnChunksOrRestarts()
    {
        foreach (int seed in Enumerable.Range(0, 60))
        {
            var random = new Random(seed);
            double[] path = Any(random);
            var options = Quick with { Scope = Scope.All, Window = seed % 3 == 0 ? Window.OfCount(1500) : null };
            var estimator = new RegenerativeEstimator(options);
            foreach (double[] chunk in path.Chunk(random.Next(50, 900)))
            {
                estimator.Add(chunk);
                estimator = RegenerativeEstimator.Restore(estimator.Save(), options);
            }

            Assert.Equal(Fed(path, options).Estimate(), estimator.Estimate());
        }
    }

    [Fact]
    public void ManyChanges_ListTheLatestSixteenAndStillBoundThemAll()
    {
        double[] path = [.. Enumerable.Range(0, 30).SelectMany(i => Latencies(1000, i, factor: i == 1 ? 1000 : i % 2 == 0 ? 1 : 20))];

        var result = Fed(path, Quick with { Scope = Scope.All }).Estimate();

        Assert.Equal((30, 16, 14_001), (result.Epoch, result.Epochs.Count, result.Epochs[0].From));
        Assert.InRange(result.Upper.Value, 100_000, 120_000);
        Close(path.Average(), result.Estimate);
    }

    [Fact]
    public void Epoch_HasTheTimeOfItsFirstValue()
    {
        var options = Quick with { Window = Window.OfDuration(TimeSpan.FromDays(1)) };

        var epochs = Fed(Latencies(4000, 1, 17, from: 3000).Select((value, i) => At(i, value)), options).Estimate().Epochs;

        Assert.Equal([Start, Start.AddSeconds(3000)], epochs.Select(epoch => epoch.Time));
    }

    [Fact]
    public void ChangesOff_FindsNoneButStillCountsEveryValue()
    {
        double[] path = [.. Waits(5000), .. Waits(5000, seed: 2).Select(wait => 9 * wait)];

        var result = Fed(path, AtZero with { Changes = false }).Estimate();

        Assert.Equal((1, 0), (result.Epoch, result.Epochs.Count));
        Close(path.Average(), result.Overall);
    }

    /// <summary>
    /// The promise is 3% in 200,000 values, and most false changes come early. At 3%, 7 in 100 would be a chance of one in 30.
    /// </summary>
    [Fact]
    public void SteadySeries_SeldomShowsAChange()
    {
        Func<int, double[]>[] models =
        [
            seed => Waits(50_000, seed),
            seed => Waits(50_000, seed, 0.9),
            seed => Latencies(50_000, seed),
            seed => Model.AR1(0.95).Values(50_000, seed),
        ];

        Assert.All(models, model =>
            Assert.InRange(Enumerable.Range(1, 100).Count(seed => Fed(model(seed), Quick).Estimate().Epoch > 1), 0, 6));
    }
}
