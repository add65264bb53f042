namespace Regen.Tests;

public class RegenerativeEstimatorTests
{
    [Fact]
    public void Estimate_SmallPath_MatchesTheArithmetic()
    {
        // Blocks (2, 4, 0), (0) and (6, 0): m = 12/6, and the residuals are 0, −2 and 2.
        var result = Fed([9, 0, 2, 4, 0, 0, 6, 0, 15], AtZero).Estimate();

        Assert.Equal(
            (Status.Collecting, 2.0, 3L, 9L, 4.0, "atom 0"),
            (result.Status, result.Estimate, result.Blocks, result.Observations, result.SampleMean, result.Cut));
        Close(8.0 / 6, result.AsymptoticVariance);
        Close(Math.Sqrt(8) / 6, result.StandardError);
        Assert.Null(result.Lower ?? result.Upper);
    }

    [Fact]
    public void Estimate_NoInput_KnowsNothing()
    {
        var result = new RegenerativeEstimator().Estimate();

        Assert.Equal((Status.Collecting, 0L, 1), (result.Status, result.Observations, result.Epoch));
        Assert.Null(result.Estimate ?? result.SampleMean ?? result.Lower ?? result.StandardError ?? result.AsymptoticVariance);
        Assert.Equal("mean unknown, 0 blocks, collecting", result.ToString());
    }

    [Fact]
    public void Estimate_SingleValue_HasOnlyASampleMean()
    {
        var result = Fed([7.5]).Estimate();

        Assert.Equal((Status.Collecting, 7.5, null), (result.Status, result.SampleMean, result.Estimate));
    }

    [Theory]
    [InlineData(0.0, "0")]
    [InlineData(0.0, "auto")]
    [InlineData(0.1, "auto")]
    [InlineData(-3e9, "pseudo")]
    public void Estimate_OneValueRepeated_IsConstant(double value, string atom)
    {
        var results =
            Fed(Enumerable.Repeat(value, 5000), new() { Cut = Cut.Parse(atom), Statistics = Stats("mean,p99,variance,gini,above:1") })
                .EstimateAll();

        Assert.All(results, result => Assert.Equal((Status.Constant, null, value), (result.Status, result.Lower, result.SampleMean)));
        Assert.Equal([value, value, 0, 0, 0], results.Select(result => result.Estimate.Value));
    }

    [Fact]
    public void Estimate_PeriodicSeries_IsConstantDespiteRounding()
    {
        var result = Fed(Enumerable.Range(0, 100_001).Select(i => i % 7 * 0.1), AtZero).Estimate();

        Assert.Equal((Status.Constant, 0.0), (result.Status, result.AsymptoticVariance));
        Close(0.3, result.Estimate);
    }

    [Theory]
    [InlineData(100, Status.Collecting)]
    [InlineData(101, Status.Stalled)]
    public void Estimate_AtomNeverHit_StallsAfterAHundred(int count, Status status)
    {
        var result = Fed(Enumerable.Range(1, count).Select(i => (double)i), AtZero).Estimate();

        Assert.Equal((status, null, (count + 1) / 2.0), (result.Status, result.Estimate, result.SampleMean));
    }

    [Fact]
    public void Estimate_OverloadWithChangesOff_IsStalledWithTheIntervalOfTheClosedBlocks()
    {
        double[] steady = [.. Waits(20_000, load: 0.5), 0];
        var before = Fed(steady, AtZero).Estimate();

        var result = Fed([.. steady, .. Enumerable.Range(1, 50_000).Select(i => (double)i)], AtZero with { Changes = false }).Estimate();

        Assert.Equal(
            (Status.Stalled, before.Estimate, before.Lower, before.Upper, 1),
            (result.Status, result.Estimate, result.Lower, result.Upper, result.Epoch));
        Close(25_000.5, result.Evidence.OpenValue);
    }

    [Fact]
    public void Estimate_RareSpike_IsImpreciseWithinTheRange()
    {
        var result = Fed([.. new double[300], 5, .. new double[300]], AtZero).Estimate();

        Assert.Equal((Status.Imprecise, 5.0), (result.Status, result.Upper));
        Assert.InRange(result.Lower.Value, 0, 5.0 / 600);
    }

    [Fact]
    public void Add_NonFinite_IsSkippedAndCounted()
    {
        double[] clean = Waits(3000);
        var dirty = Fed(
            clean.SelectMany((x, i) => i % 1000 == 77 ? [double.NaN, x, double.PositiveInfinity, double.NegativeInfinity] : new[] { x }),
            AtZero);
        dirty.Add(new Observation(1) { State = double.NaN });

        Assert.Equal(Fed(clean, AtZero).Estimate() with { Skipped = 10, MissingShare = 10.0 / 3010 }, dirty.Estimate());
    }

    [Fact]
    public void Add_SumsThatOverflow_GiveUnknownsNotNaN()
    {
        var results = Fed(Waits(3000).Select(x => x * 3e306), AtZero with { Statistics = Stats("mean,variance,gini,p50") }).EstimateAll();

        Assert.All(results, r => Assert.All(
            [r.Estimate, r.Lower, r.Upper, r.StandardError, r.AsymptoticVariance, r.SampleMean],
            x => Assert.True(double.IsFinite(x ?? 0))));
    }

    [Fact]
    public void Add_WithAState_CutsOnItAndMeasuresTheValue()
    {
        double[] states = Waits(4000), values = Model.AR1().Values(4000, 2);
        Observation[] path = [.. states.Zip(values, (state, value) => new Observation(value) { State = state })];

        Close(
            BlocksOf(path, o => o.State <= 0.5).SelectMany(block => block).Average(o => o.Value),
            Fed(path, new() { Cut = Cut.Parse("..0.5") }).Estimate().Estimate);
    }

    [Fact]
    public void Add_WithAPredicate_CutsOnTheItem()
    {
        double[] waits = Waits(4000);
        var jobs = waits.Select(wait => new Observation(wait) { Item = wait == 0 ? "idle" : "busy" });

        Assert.Equal(
            Fed(waits, AtZero).Estimate() with { Cut = "predicate" },
            Fed(jobs, new() { Cut = Cut.When<string>(state => state == "idle") }).Estimate());
        Assert.Contains(
            "String", Assert.Throws<InvalidOperationException>(() => Fed(waits, new() { Cut = Cut.When<string>(_ => true) })).Message);
    }

    [Fact]
    public void DiscardOpenBlock_LeavesOutAllUpToTheNextHit()
    {
        var estimator = Fed([0, 2, 0, 100], AtZero);
        estimator.DiscardOpenBlock();
        estimator.Add([200, 0, 4, 0]);

        var result = estimator.Estimate();

        Assert.Equal((2L, 1.5, 8L, 306.0 / 8), (result.Blocks, result.Estimate, result.Observations, result.SampleMean));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void Add_Span_AllocatesNothingOnceTheStoreHasFilled(bool pseudo, bool changes)
    {
        double[] values = pseudo ? Model.AR1().Values(100_000, 1) : Waits(100_000);
        var estimator = Fed(values, new() { Changes = changes });
        estimator.Add(values.AsSpan(0, 10));
        estimator.Add(values);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int round = 0; round < 10; round++)
        {
            estimator.Add(values);
        }

        // While a change is suspected, the backlog borrows from the shared pool, which may have to make each of its arrays once.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, changes ? 2 * 4096 * 9 : 0);
    }

    [Fact]
    public void Estimate_StatisticNotAskedFor_Throws() =>
        Assert.Contains(
            "p99", Assert.Throws<ArgumentException>(() => new RegenerativeEstimator().Estimate(Statistic.Percentile(99))).Message);

    [Theory]
    [InlineData(0.8, 200, Status.Drifting)]
    [InlineData(0.8, 50_000, Status.Ok)]
    [InlineData(1.2, 500, Status.Stalled)]
    public void DiscardOpenBlock_Often_HidesNeitherBiasNorOverload(double load, int every, Status status)
    {
        var estimator = Fed(Waits(20_000), AtZero);
        foreach (double[] chunk in Waits(100_000, 2, load).Chunk(every))
        {
            estimator.DiscardOpenBlock();
            estimator.Add(chunk);
        }

        Assert.Equal(status, estimator.Estimate().Status);
    }
}
