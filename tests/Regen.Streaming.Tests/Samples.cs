using Regen.Models;

namespace Regen.Streaming.Tests;

/// <summary>Data, options and comparisons that most tests share.</summary>
internal static class Samples
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static EstimatorOptions AtZero { get; } = new() { Cut = Cut.At(0), Replicates = 99 };

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static double[] Waits(int count, long seed = 1) => Model.MM1(0.5).Values(count, seed);

    /// <summary>10,000 latencies from 10 to 20, of which those from the 5,001st to the 7,000th are 300 more.</summary>
    public static double[] Incident(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(1, 10_000).Select(i => 10 + (10 * random.NextDouble()) + (i is > 5000 and <= 7000 ? 300 : 0))];
    }

    public static MonitorOptions Monitor(Refresh refresh, params string[] alerts) =>
        new() { Estimator = AtZero, Refresh = refresh, Alerts = [.. alerts.Select(AlertRule.Parse)] };

    public static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);

    /// <summary>What a bare estimator says of the values: the reference for every driver.</summary>
    public static IntervalEstimate Direct(ReadOnlySpan<double> values, EstimatorOptions? options = null, string series = "")
    {
        var estimator = new RegenerativeEstimator(options ?? AtZero, series);
        estimator.Add(values);
        return estimator.Estimate();
    }

    /// <summary>A result's numbers, to the last bit.</summary>
    public static string Numbers(this IntervalEstimate r) => string.Create(
        System.Globalization.CultureInfo.InvariantCulture,
        $"{r.Series} {r.Statistic} {r.Status} {r.Estimate:R} [{r.Lower:R}, {r.Upper:R}] se {r.StandardError:R} var "
        + $"{r.AsymptoticVariance:R} mean {r.SampleMean:R} n {r.Observations}/{r.Seen} blocks {r.Blocks} skipped {r.Skipped} "
        + $"epoch {r.Epoch}");

    public static string Everything(this IntervalEstimate r) =>
        $"{r.Numbers()} {r.Cut} {r.Unit} {r.Time:O} late {r.LateTimestamps} alerts {string.Join(',', r.Alerts)}";

    public static async Task Eventually(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(Patience);
        while (!condition())
        {
            await Task.Delay(5, deadline.Token);
        }
    }
}
