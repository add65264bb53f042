using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Regen.Measuring;
using Regen.Models;
using static Regen.Studies.Papers.Trials;

namespace Regen.Studies.Papers;

/// <summary>
/// The claim of Bertail and Clémençon's "Note on the regeneration-based bootstrap", which has no experiment: a fixed count of
/// blocks gets the skewness of T = √n·(mean − truth)/σ wrong, and the stationary bootstrap gets it right.
/// </summary>
internal static class SkewnessComparison
{
    private const double Load = 1.0 / 3;
    private const int BurnIn = 100;
    private const int Paths = 30_000;
    private const int BootstrappedPaths = 400;

    private static readonly Model Queue = Model.MM1(Load);
    private static readonly double[] Points = [-2, 0, 2];

    public static void Print()
    {
        // Daley's formula for the waits. Whether a customer waits is a renewal count, and the busy period's variance gives its own.
        double ofWaits = Load * (2 + (5 * Load) - (4 * Load * Load) + Math.Pow(Load, 3)) / Math.Pow(1 - Load, 4);
        var wait = new Measure("Wait", 500, value => value, Queue.TrueValue(Statistic.Mean)!.Value, ofWaits);
        Measure[] measures =
            [new("Had to wait", 500, value => value > 0 ? 1 : 0, Load, Load * (1 + Load)), wait, wait with { Length = 5_000 }];
        Table.Header(["Value", "Distribution", "Skewness", .. Points.Select(point => $"P(T ≤ {point})")]);
        foreach (Measure measure in measures)
        {
            Row($"{measure.Name}, n = {measure.Length:N0}", "true", True(measure));
            Row("", "`srbb`", Bootstrapped(measure, IntervalMethod.Srbb));
            Row("", "`fixed-count`", Bootstrapped(measure, IntervalMethod.FixedCount));
            Row("", "Edgeworth", Edgeworth(measure));
        }

        Row("Any", "normal", [0, .. Points.Select(point => Normal.CDF(0, 1, point))]);
    }

    private static void Row(string measure, string name, double[] figures) =>
        Table.Row([measure, name, $"{figures[0]:F2}", .. figures[1..].Select(share => $"{share:F3}")]);

    private static double[] True(Measure measure) =>
        Shape(
            new(Run(
                Paths, seed => (measure.Path(seed).Average() - measure.Mean) * Math.Sqrt(measure.Length / measure.AsymptoticVariance))));

    private static double[] Bootstrapped(Measure measure, IntervalMethod method) =>
        MeanOfEach(Run(BootstrappedPaths, seed => Shape(Fed(measure.Path(seed), AsPublished(method, seed)).Distribution()!)));

    private static double[] Edgeworth(Measure measure) => MeanOfEach(Run<double[]>(BootstrappedPaths, seed =>
    {
        RunningStatistics running = Fed(measure.Path(seed), new() { Cut = Cut.At(0) }).RunningStatistics();
        return [running.Skewness!.Value / Math.Sqrt(running.Length), .. Points.Select(point => running.Edgeworth(point)!.Value)];
    }));

    private static double[] Shape(BootstrapDistribution distribution) =>
        [distribution.Replicates.Skewness(), .. Points.Select(distribution.Cdf)];

    private sealed record Measure(string Name, int Length, Func<double, double> OfWait, double Mean, double AsymptoticVariance)
    {
        /// <summary>The claim is about a chain that starts in its steady state.</summary>
        public double[] Path(int seed) => Array.ConvertAll(Queue.Values(BurnIn + Length, seed)[BurnIn..], OfWait.Invoke);
    }
}
