namespace Regen.Tests.Signals;

public class SignalTests
{
    private static readonly EstimatorOptions Options = new()
    {
        Statistics = [Statistic.Errors, Statistic.Rate, Statistic.Growth],
        Scope = Scope.All,
        Replicates = 199,
    };

    [Fact]
    public void EstimateAll_ClusteredRequests_CoversTheTruth()
    {
        const int Runs = 100;

        // Half of the requests come in each state, so they are 0.11 s apart on average, and each adds 1 to the value.
        double[] truths = [0.05, 1 / 0.11, 1 / 0.11];
        IReadOnlyList<IntervalEstimate>[] results = [.. Enumerable.Range(1, Runs).Select(seed => Fed(Requests(seed)).EstimateAll())];

        foreach ((int i, double truth) in truths.Index())
        {
            // Three standard errors below 0.95. An interval that is far too wide fails by its width.
            Assert.InRange(results.Count(run => run[i].Lower <= truth && truth <= run[i].Upper), 88, Runs);
            Assert.InRange(results.Select(run => (run[i].Upper - run[i].Lower) / 2 / truth).Order().ElementAt(Runs / 2)!.Value, 0.05, 0.4);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void EstimateAll_GivesThePlainValuesOfAllTheRows_AlsoAcrossARestore(int seed)
    {
        Observation[] rows = Requests(seed);
        int cut = new Random(seed).Next(rows.Length);
        var resumed = RegenerativeEstimator.Restore(Fed(rows[..cut]).Save(), Options);
        Array.ForEach(rows[cut..], row => resumed.Add(row));

        IReadOnlyList<IntervalEstimate> results = Fed(rows).EstimateAll();

        double seconds = (rows[^1].Time - rows[0].Time)!.Value.TotalSeconds;
        Assert.Equal(rows.Average(row => row.IsError ? 1 : 0), results[0].Overall!.Value, 1e-12);
        Assert.Equal((rows.Length - 1) / seconds, results[1].Overall!.Value, 1e-9);
        Assert.Equal((rows[^1].Value - rows[0].Value) / seconds, results[2].Overall!.Value, 1e-9);
        Assert.Equal(
            results.Select(result => (result.Lower, result.Upper)), resumed.EstimateAll().Select(result => (result.Lower, result.Upper)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Estimate_RateOfAPacedLoad_HasANarrowIntervalWithinSeconds(int seed)
    {
        // Four workers each send a request every 20 ms, up to a millisecond late, for ten seconds.
        var random = new Random(seed);
        Observation[] rows = [.. Enumerable.Range(0, 2000).Select(row =>
            new Observation(1) { Time = DateTimeOffset.UnixEpoch.AddMilliseconds((row / 4 * 20) + random.NextDouble()) })];

        IntervalEstimate rate = Fed(rows).Estimate(Statistic.Rate);

        Assert.InRange(rate.Lower!.Value, 195, 200.5);
        Assert.InRange(rate.Upper!.Value, 199.5, 205);
    }

    private static RegenerativeEstimator Fed(Observation[] rows)
    {
        var estimator = new RegenerativeEstimator(Options);
        Array.ForEach(rows, row => estimator.Add(row));
        return estimator;
    }

    /// <summary>
    /// After each request the load flips with a chance of 1 in 20. Busy requests come ten times as fast, and a tenth fail.
    /// </summary>
    private static Observation[] Requests(int seed)
    {
        var random = new Random(seed);
        (bool isBusy, double time) = (random.Next(2) == 0, 0);
        return [.. Enumerable.Range(0, 4000).Select(count =>
        {
            isBusy ^= random.Next(20) == 0;
            time -= (isBusy ? 0.02 : 0.2) * Math.Log(1 - random.NextDouble());
            return new Observation(count) { Time = DateTimeOffset.UnixEpoch.AddSeconds(time), IsError = isBusy && random.Next(10) == 0 };
        })];
    }
}
