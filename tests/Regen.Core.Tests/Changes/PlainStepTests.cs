using static Regen.Tests.Support.Incidents;

namespace Regen.Tests.Changes;

/// <summary>Steps that anyone would see on a chart. Each must be found and placed in four runs of five.</summary>
public class PlainStepTests
{
    private static readonly EstimatorOptions Quick = new() { Replicates = 99 };

    [Fact]
    public void NightlyBenchmark_ThatSlowsAfterSixtyRuns() =>
        IsPlaced(60, within: 2, seed => Noise(120, seed).Select((x, i) => (i < 60 ? 200 : 245) + (3 * x)));

    [Fact]
    public void Latency_TenfoldAfterAHundredValues() => IsPlaced(100, within: 8, seed => Latencies(200, seed, 10, from: 100));

    [Theory]
    [InlineData(0.001, 0.02, 20_000, 7000, 400)]
    [InlineData(0.002, 0.1, 1500, 500, 80)]
    public void RareErrors_ThatBecomeCommon(double before, double after, int at, int lasting, int within) => IsPlaced(at, within, seed =>
    {
        var random = new Random(seed);
        return Enumerable.Range(0, at + lasting).Select(i => random.NextDouble() < (i < at ? before : after) ? 1.0 : 0);
    });

    [Fact]
    public void Gauge_ThatFreezesAtItsOwnMean() => IsPlaced(3000, within: 0, seed => Gauge(3500, seed));

    [Theory]
    [InlineData(Scope.Current, Status.Constant)]
    [InlineData(Scope.All, Status.Drifting)]
    public void FrozenGauge_IsCalledFrozen_UntilItMovesAgain(Scope scope, Status status)
    {
        IntervalEstimate frozen = Fed(Gauge(3500, 1), Quick with { Scope = scope }).Estimate();
        IntervalEstimate thawed = Fed(Gauge(5000, 1), Quick with { Scope = scope }).Estimate();

        Assert.Equal(status, frozen.Status);
        Assert.Contains("frozen: its last 500 values", frozen.Explanation);
        Assert.Equal([1, 3001, 3501], thawed.Epochs.Select(epoch => epoch.From));
        Assert.DoesNotContain("frozen", thawed.Explanation ?? "");
    }

    private static double[] Noise(int count, int seed) => Model.AR1(0).Values(count, seed);

    private static IEnumerable<double> Gauge(int count, int seed) =>
        Noise(count, seed).Select((x, i) => i is >= 3000 and < 3500 ? 50 : 50 + (5 * x));

    private static void IsPlaced(int at, int within, Func<int, IEnumerable<double>> path) => Assert.InRange(
        Enumerable.Range(1, 100).Count(seed =>
            Fed(path(seed), Quick).Estimate().Epochs.Any(epoch => Math.Abs(epoch.From - 1 - at) <= within)),
        80,
        100);
}
