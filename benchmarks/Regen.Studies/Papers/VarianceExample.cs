using Regen.Measuring;
using Regen.Models;
using Regen.Studies.Coverage;
using static Regen.Studies.Papers.Trials;

namespace Regen.Studies.Papers;

/// <summary>
/// Section 5 of Bertail and Clémençon (2011): the variance of 5,000 waits, with arrivals at rate 0.2 and service at rate 0.8.
/// </summary>
internal static class VarianceExample
{
    private const int Length = 5_000;

    private static readonly Model Queue = Model.MM1(0.25, serviceRate: 0.8);
    private static readonly double Truth = Queue.TrueValue(Statistic.Variance)!.Value;

    /// <summary>The paper's figures are of one path, so they are set against the spread of ours.</summary>
    public static void Estimates()
    {
        IntervalEstimate[] results = Run(Tally.Runs, seed =>
            Fed(Queue.Values(Length, seed), AsPublished(IntervalMethod.Normal, seed) with { Statistics = [Statistic.Variance] })
                .Estimate());
        Table.Header("", "Published, one path", "Our median", "5% to 95% of ours", "Share of ours below it");
        Row($"Estimate (true value {Truth:F3})", 1.407, [.. results.Select(result => result.Estimate!.Value)]);
        Row("√`asymptoticVariance`", 5.462, [.. results.Select(result => Math.Sqrt(result.AsymptoticVariance!.Value))]);

        static void Row(string name, double published, double[] ours)
        {
            double[] spread = Quantiles(ours, [50, 5, 95]);
            Table.Row(
                name,
                $"{published}",
                $"{spread[0]:F2}",
                $"{spread[1]:F2} to {spread[2]:F2}",
                $"{ours.Average(figure => figure < published ? 1 : 0):F2}");
        }
    }

    /// <summary>On the default store: recomputing the statistic on 3,750 unmerged blocks in every replicate would cost far more.</summary>
    public static void Coverage()
    {
        IntervalMethod[] methods = [IntervalMethod.Normal, IntervalMethod.Percentile, IntervalMethod.Rbb, IntervalMethod.Calibrated];
        Tally[] tallies = Tally.Of([.. methods.Select(_ => Truth)], seed =>
        {
            double[] path = Queue.Values(Length, seed);
            return methods.SelectMany(method => Tally.Intervals(
                path,
                new()
                {
                    Cut = Cut.At(0),
                    Statistics = [Statistic.Variance],
                    Method = method,
                    Seed = seed,
                    Replicates = method == IntervalMethod.Calibrated ? null : 199,
                }));
        });
        Table.Header(["95% interval", .. methods.Select(method => $"`{Names.Of(method)}`")]);
        Table.Row(
            ["Coverage", .. tallies.Zip(methods, (tally, method) => tally + (method == IntervalMethod.Percentile ? " (0.912)" : ""))]);
    }
}
