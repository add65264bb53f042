using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies.Decisions;

internal static class PoolingStudy
{
    private const int Requests = 40_000;

    private static readonly EstimatorOptions Options =
        new() { Statistics = [Statistic.Mean, Statistic.Percentile(95)], KeepQuantiles = true };

    [Run("pool", "Pooling four replicas: coverage, and the median half-width")]
    public static void Pooling()
    {
        double[] even = [0.25, 0.25, 0.25, 0.25], lopsided = [0.9, 0.04, 0.03, 0.03], alike = [1, 1, 1, 1], oneSlow = [1, 1, 1, 3];
        Table.Header("Load", "Traffic", "Speeds", "Mean", "p95");
        foreach ((string name, Service service) in (ReadOnlySpan<(string, Service)>)[("Own queues", OwnQueues), ("Shared", SharedLoad)])
        {
            foreach ((double[] shares, double[] factors) in new[] { (even, alike), (even, oneSlow), (lopsided, alike), (lopsided, oneSlow) })
            {
                double OfFleet(Func<double, double> ofFactor) => shares.Zip(factors, (share, factor) => share * ofFactor(factor)).Sum();
                double mean = OfFleet(factor => factor * service.Mean);
                double p95 = Bisection.FindRoot(x => OfFleet(factor => service.ShareUnder(x / factor)) - 0.95, 0.01, 1000);
                var runs = Trial.Repeat(seed => Pool(service.Paths(shares, seed), factors));
                string Cell(int i, double truth) => Trial.Share(runs, run => run[i].Lower <= truth && truth <= run[i].Upper)
                    + $", ±{Trial.Median(runs, run => 50 * (run[i].Upper - run[i].Lower) / truth):F1}%";
                Table.Row(name, shares == even ? "Even" : "90% to one", factors == alike ? "Alike" : "One slow", Cell(0, mean), Cell(1, p95));
            }
        }
    }

    /// <summary>Each replica is an M/M/1 queue at load 0.7, whose times in the system are exponential.</summary>
    private static Service OwnQueues => new(1 / 0.3, x => 1 - Math.Exp(-0.3 * x), (shares, seed) =>
        [.. shares.Select((share, i) => Model.MM1Sojourn(0.7).Values((int)(share * Requests), Trial.Other(seed, i)))]);

    /// <summary>One slow path sets the latency of every request, and a balancer deals them out at random.</summary>
    private static Service SharedLoad => new(Math.Exp(0.125), x => LogNormal.CDF(0, 0.5, x), (shares, seed) =>
    {
        var balancer = new Categorical(shares, new Random(seed));
        ILookup<int, double> dealt = Model.AR1(0.95).Values(Requests, seed)
            .ToLookup(_ => balancer.Sample(), load => Math.Exp(0.5 * Math.Sqrt(1 - (0.95 * 0.95)) * load));
        return [.. shares.Select((_, i) => dealt[i].ToArray())];
    });

    private static IntervalEstimate[] Pool(double[][] paths, double[] factors)
    {
        var results = paths.Zip(factors, (path, factor) => Trial.Estimate(Array.ConvertAll(path, x => x * factor), Options)).ToList();
        return [.. Options.Statistics.Select((_, i) => Replicas.Pool(results.Select(replica => replica[i])))];
    }

    /// <param name="Mean">The true mean of a replica of ordinary speed.</param>
    /// <param name="ShareUnder">Its true distribution function.</param>
    /// <param name="Paths">Each replica's values, given their shares of the traffic and a seed.</param>
    private sealed record Service(double Mean, Func<double, double> ShareUnder, Func<double[], int, double[][]> Paths);
}
