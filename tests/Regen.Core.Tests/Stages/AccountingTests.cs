using static Regen.Tests.Support.Incidents;

namespace Regen.Tests.Stages;

/// <summary>No observation is hidden: results are held to plain sums over the values themselves.</summary>
public class AccountingTests
{
    private static readonly EstimatorOptions Quick = new() { Replicates = 99, Statistics = Stats("mean,variance,above:5,p95") };

    public static TheoryData<string, string> CutsAndWindows =>
        new() { { "auto", null }, { "0", null }, { "auto", "2000" }, { "0", "300" } };

    [Theory]
    [MemberData(nameof(CutsAndWindows))]
    public void Overall_OfAnySeries_IsThePlainStatistic(string cut, string window) => ForAnySeries(cut, window, (path, estimator) =>
    {
        var (all, current) = (estimator.EstimateAll(Scope.All), estimator.EstimateAll(Scope.Current));
        double[] values = path[^(int)all[0].Observations..];

        int wanted = (int)Math.Min(path.Length, estimator.Options.Window?.Count ?? int.MaxValue);
        Assert.InRange(values.Length, 0.9 * wanted, wanted);
        Assert.Equal(path[^1], all[0].Latest);
        Assert.Equal(all.Select(result => result.Overall), current.Select(result => result.Overall));
        Assert.All(all, result => AssertPlain(values, result.Statistic, result.Overall.Value, result.Overall.Value));
    });

    [Theory]
    [MemberData(nameof(CutsAndWindows))]
    public void OkOrConstant_OfAnySeries_HoldsThePlainStatistic(string cut, string window) => ForAnySeries(cut, window, (path, estimator) =>
        Assert.All(
            estimator.EstimateAll(Scope.All).Concat(estimator.EstimateAll(Scope.Current))
                .Where(result => result.Status is Status.Ok or Status.Constant),
            result => AssertPlain(
                path[^(int)result.Observations..], result.Statistic, result.Lower ?? result.Estimate.Value,
                result.Upper ?? result.Estimate.Value)));

    [Fact]
    public void Epochs_OfAnySeries_TileItAndLieWithinTheBoundsOfAll() => ForAnySeries("auto", null, (path, estimator) =>
        Assert.All(estimator.EstimateAll(Scope.All).Zip(estimator.EstimateAll(Scope.Current)), pair =>
        {
            var (all, current) = pair;
            if (all.Epochs.Count == 0)
            {
                Assert.Equal(current, all);
                return;
            }

            Assert.Equal(
                [.. all.Epochs.Skip(1).Select(epoch => epoch.From), path.Length + 1],
                all.Epochs.Select(epoch => epoch.From + epoch.Observations));
            Assert.Equal((path.Length, all.Overall, all.Epochs[^1].Observations), (all.Observations, all.Estimate, current.Observations));
            Assert.Equal(current.Status == Status.Stalled ? Status.Stalled : Status.Drifting, all.Status);
            Assert.True(all.Holds(all.Overall)
                && all.Epochs.All(epoch => all.Holds(epoch.Lower ?? epoch.Estimate) && all.Holds(epoch.Upper ?? epoch.Estimate)));
        }));

    [Fact]
    public void Overall_WithTimeWeights_IsWeighted()
    {
        double[] values = Latencies(6000, seed: 1, factor: 17, from: 4000);
        static double Time(int i) => (i / 2 * 10) + (i % 2);

        var result = Fed(values.Select((value, i) => At(Time(i), value)), new() { Weight = Weight.Time, Scope = Scope.All }).Estimate();

        Assert.Equal(2, result.Epoch);
        Close(values[..^1].Select((value, i) => value * (Time(i + 1) - Time(i))).Sum() / Time(5999), result.Estimate);
    }

    [Fact]
    public void FewWildValuesAtTheEnd_AreStalledAndCounted()
    {
        double[] calm = Waits(5000), path = [.. calm[..(Array.LastIndexOf(calm, 0) + 1)], 1e4, 1e4, 1e4];

        var result = Fed(path, AtZero).Estimate();

        Assert.Equal((Status.Stalled, 1), (result.Status, result.Epoch));
        Assert.StartsWith("4 values are in no closed block", result.Explanation);
        Close(path.Average(), result.Overall);
    }

    [Fact]
    public void FewWildValuesAtTheStart_AreDrifting()
    {
        double[] calm = Waits(5000);

        Assert.Equal(Status.Drifting, Fed([1e4, 1e4, 1e4, .. calm[..(Array.LastIndexOf(calm, 0) + 1)]], AtZero).Estimate().Status);
    }

    [Fact]
    public void Overall_OfStatisticsWithNoPlainValue_IsNull() => Assert.All(
        Fed(Waits(500), AtZero with { Statistics = Stats("per-cycle,correlation:1") }).EstimateAll(), result =>
            Assert.Null(result.Overall));

    [Theory]
    [InlineData("variance", 1e200)]
    [InlineData("mean", 1e306)]
    public void SumsThatOverflow_AreImpreciseAndSayWhy(string statistic, double size)
    {
        var result = Fed(Waits(5000).Select(wait => wait * size), AtZero with { Statistics = Stats(statistic) }).Estimate();

        Assert.Equal((Status.Imprecise, null), (result.Status, result.Upper));
        Assert.Contains("overflow", result.Explanation);
    }

    private static void ForAnySeries(string cut, string window, Action<double[], RegenerativeEstimator> check) =>
        Assert.All(Enumerable.Range(0, 80), seed =>
    {
        double[] path = Any(new Random(seed));
        check(path, Fed(path, Quick with { Cut = Cut.Parse(cut), Window = window is null ? null : Window.Parse(window) }));
    });

    /// <summary>A percentile may be any value of the ranks next to its own, to the histogram's 1%.</summary>
    private static void AssertPlain(double[] values, string statistic, double lower, double upper)
    {
        double[] sorted = [.. values.Order()];
        double mean = values.Average(), variance = values.Average(x => (x - mean) * (x - mean)),
            share = values.Average(x => x > 5 ? 1.0 : 0);
        (double least, double most) = statistic switch
        {
            "mean" => (mean * (1 - 1e-9), mean * (1 + 1e-9)),
            "variance" => ((variance * (1 - 1e-6)) - 1e-12, (variance * (1 + (1.0 / Math.Max(1, values.Length - 1))) * (1 + 1e-6)) + 1e-12),
            "above:5" => (share - 1e-12, share + 1e-12),
            _ =>
                (sorted[Math.Max(0, (int)(0.95 * sorted.Length) - 1)] * 0.99, sorted[Math.Min(
                    sorted.Length - 1, (int)(0.95 * sorted.Length) + 1)] * 1.01),
        };
        Assert.True(lower <= most && least <= upper, $"{statistic} of {values.Length} is {least} to {most}, not within [{lower}, {upper}]");
    }
}
