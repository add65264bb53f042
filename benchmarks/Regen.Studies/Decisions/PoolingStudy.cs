using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies.Decisions;

internal static class PoolingStudy
{
    private const int Requests = 20_000;
    private const double Slowness = 3;

    private static readonly EstimatorOptions Options =
        new() { Statistics = [Statistic.Mean, Statistic.Percentile(95)], KeepQuantiles = true };

    [Run("pool", "Pooling four replicas: coverage, and the median half-width")]
    public static void Pooling()
    {
        Table.Header("Load", "Share of the busiest", "Mean", "p95", "Mean, one slow", "p95, one slow");
        foreach (Service service in (Service[])[OwnQueues, SharedLoad])
        {
            foreach (double[] shares in (double[][])[[0.25, 0.25, 0.25, 0.25], [0.9, 0.04, 0.03, 0.03]])
            {
                double[] truths = [.. Truths(service, shares, factor: 1), .. Truths(service, shares, Slowness)];
                var runs = Trial.Repeat(seed => Pool(service.Paths(shares, seed)));
                Table.Row([service.Name, $"{shares[0]}", .. truths.Select((truth, i) =>
                    Trial.Share(runs, run => run[i].Lower <= truth && truth <= run[i].Upper)
                    + $", ±{Trial.Median(runs, run => 50 * (run[i].Upper - run[i].Lower) / truth):F1}%")]);
            }
        }
    }

    /// <summary>Each replica is an M/M/1 queue at load 0.7, whose times in the system are exponential.</summary>
    private static Service OwnQueues => new("Independent", 1 / 0.3, x => 1 - Math.Exp(-0.3 * x), (shares, seed) =>
        [.. shares.Select((share, i) => Model.MM1Sojourn(0.7).Values((int)(share * Requests), Trial.Other(seed, i)))]);

    /// <summary>One slow path sets the latency of every request, and a balancer deals them out at random.</summary>
    private static Service SharedLoad => new("Shared", Math.Exp(0.125), x => LogNormal.CDF(0, 0.5, x), (shares, seed) =>
    {
        var balancer = new Categorical(shares, new Random(seed));
        ILookup<int, double> dealt = Model.AR1(0.95).Values(Requests, seed)
            .ToLookup(_ => balancer.Sample(), load => Math.Exp(0.5 * Math.Sqrt(1 - (0.95 * 0.95)) * load));
        return [.. shares.Select((_, i) => dealt[i].ToArray())];
    });

    /// <summary>The mean and p95 of all the requests, if the last replica's take longer by a factor.</summary>
    private static double[] Truths(Service service, double[] shares, double factor)
    {
        double OfFleet(Func<double, double> ofFactor) => ((1 - shares[^1]) * ofFactor(1)) + (shares[^1] * ofFactor(factor));
        double p95 = Bisection.FindRoot(x => OfFleet(each => service.ShareUnder(x / each)) - 0.95, 0.01, 1000);
        return [OfFleet(each => each * service.Mean), p95];
    }

    /// <summary>Each statistic of replicas that are alike, and then each with the last replica slowed down.</summary>
    private static IntervalEstimate[] Pool(double[][] paths)
    {
        IReadOnlyList<IntervalEstimate>[] alike = [.. paths.Select(path => Trial.Estimate(path, Options))];
        IReadOnlyList<IntervalEstimate>[] oneSlow = [.. alike[..^1], Trial.Estimate([.. paths[^1].Select(x => x * Slowness)], Options)];
        return [.. new[] { alike, oneSlow }.SelectMany(_ => Enumerable.Range(0, 2), (fleet, i) => Replicas.Pool(fleet.Select(r => r[i])))];
    }

    /// <param name="Name">For the table.</param>
    /// <param name="Mean">The true mean of a replica of ordinary speed.</param>
    /// <param name="ShareUnder">Its true distribution function.</param>
    /// <param name="Paths">Each replica's values, given their shares of the traffic and a seed.</param>
    private sealed record Service(string Name, double Mean, Func<double, double> ShareUnder, Func<double[], int, double[][]> Paths);
}
