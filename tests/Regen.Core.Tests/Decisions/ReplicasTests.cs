using MathNet.Numerics.Distributions;

namespace Regen.Tests.Decisions;

public class ReplicasTests
{
    private static readonly EstimatorOptions Options = new() { Statistics = [Statistic.Mean, Statistic.Percentile(95)] };

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(0.5, true)]
    [InlineData(0.9, false)]
    [InlineData(0.9, true)]
    public void Intervals_Cover_WhetherOrNotReplicasShareTheirLoad(double shareOfFirst, bool sharesLoad)
    {
        // Each replica is normal with a variance of 4/3, and the second is higher by 3. Shared load is one path, sampled by both.
        const int Trials = 150, Count = 6000;
        int first = (int)(shareOfFirst * Count), every = first / (Count - first);
        double ShareUnder(double x) =>
            (shareOfFirst * Normal.CDF(0, Math.Sqrt(4.0 / 3), x)) + ((1 - shareOfFirst) * Normal.CDF(3, Math.Sqrt(4.0 / 3), x));
        int[] held = [0, 0];
        for (int seed = 1; seed <= Trials; seed++)
        {
            double[] path = Model.AR1(0.5).Values(first, seed), other = sharesLoad ? path : Model.AR1(0.5).Values(first, -seed);
            IReadOnlyList<IntervalEstimate> pooled =
                Replicas.Pool([Fed(path), Fed(other.Where((_, i) => i % every == 0).Select(value => value + 3))]);
            held[0] += pooled[0].Lower <= 3 * (1 - shareOfFirst) && pooled[0].Upper >= 3 * (1 - shareOfFirst) ? 1 : 0;
            held[1] += ShareUnder(pooled[1].Lower.Value) <= 0.95 && ShareUnder(pooled[1].Upper.Value) >= 0.95 ? 1 : 0;
            Assert.InRange(pooled[1].Upper.Value - pooled[1].Lower.Value, 0.05, 1.5);
        }

        // The intervals are meant to be too wide for independent replicas, so their width is bounded above, and not their coverage.
        Assert.All(held, count => Assert.InRange(count / (double)Trials, 0.95 - (3 * Math.Sqrt(0.95 * 0.05 / Trials)), 1));
    }

    [Fact]
    public void SavedEstimators_GiveTheStatisticsOfAllTheValues()
    {
        EstimatorOptions options = new() { Statistics = [Statistic.Mean, Statistic.Percentile(99), Statistic.Count, Statistic.Min] };
        double[][] waits = [Model.MM1(0.5).Values(18_000, 1), [.. Model.MM1(0.5).Values(2000, 2).Select(wait => 5 + (10 * wait))]];
        double[] all = [.. waits.SelectMany(each => each).Order()];

        IReadOnlyList<IntervalEstimate> pooled =
            Replicas.Pool(waits.Select(each => RegenerativeEstimator.Restore(Fed(each, options).Save(), options)));

        Assert.Equal(all.Average(), pooled[0].Estimate.Value, 9);
        Assert.InRange(pooled[1].Estimate.Value / all[19_799], 0.98, 1.02);
        Assert.Equal((20_000, 0, 2), (pooled[2].Estimate, pooled[3].Estimate, pooled[3].Replicas));
    }

    [Fact]
    public void OneReplica_KeepsItsInterval()
    {
        RegenerativeEstimator only = Fed(Model.MM1(0.5).Values(20_000, 1));

        Assert.All(only.EstimateAll().Zip(Replicas.Pool([only])), pair =>
        {
            Assert.Equal(pair.First.Lower.Value, pair.Second.Lower.Value, 6);
            Assert.Equal(pair.First.Upper.Value, pair.Second.Upper.Value, 6);
        });
    }

    [Fact]
    public void APercentile_WithoutQuantiles_SpansTheReplicasOwn_AndSaysSo()
    {
        IntervalEstimate[] own =
            [.. new[] { 0.0, 3 }.Select(level => Fed(Model.AR1(0.5).Values(5000, 1).Select(x => x + level)).EstimateAll()[1])];

        IntervalEstimate pooled = Replicas.Pool(own);

        Assert.Equal((Status.Imprecise, own[0].Lower, own[1].Upper), (pooled.Status, pooled.Lower, pooled.Upper));
        Assert.Contains("KeepQuantiles", pooled.Explanation);
    }

    [Theory]
    [InlineData(5, true)]
    [InlineData(5000, false)]
    public void AReplica_WithNoInterval_CostsThePoolItsOwn_OnlyIfItHasMuchOfTheTraffic(long observations, bool hasInterval)
    {
        IntervalEstimate known = Fed(Model.MM1(0.5).Values(20_000, 1)).Estimate();
        IntervalEstimate young = known with { Status = Status.Collecting, Lower = null, Upper = null, Observations = observations };

        Assert.Equal(hasInterval, Replicas.Pool([known, young]).Upper is not null);
    }

    [Fact]
    public void ResultsThatDoNotBelongTogether_AreRefused()
    {
        IntervalEstimate mean = Fed([1, 2, 3]).Estimate();

        Assert.Throws<ArgumentException>(() => Replicas.Pool(Array.Empty<IntervalEstimate>()));
        Assert.Throws<ArgumentException>(() => Replicas.Pool([mean, mean with { Level = 0.9 }]));
        Assert.Throws<ArgumentException>(() => Replicas.Pool([mean with { Statistic = "variance" }]));
        Assert.Throws<UnitException>(() => Replicas.Pool([mean with { Unit = "ms" }, mean with { Unit = "MiB" }]));
    }

    private static RegenerativeEstimator Fed(IEnumerable<double> values, EstimatorOptions options = null)
    {
        var estimator = new RegenerativeEstimator(options ?? Options);
        estimator.Add([.. values]);
        return estimator;
    }
}
