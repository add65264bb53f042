using Regen.Measuring;
using Regen.Models;
using Regen.Studies.Coverage;
using static Regen.Studies.Papers.Trials;

namespace Regen.Studies.Papers;

/// <summary>
/// Section 4.2 of Fernández (2024): intervals for the per-cycle mean of 1/k² on the ±1 walk. The paper gives only a plot.
/// </summary>
internal static class RandomWalkCoverage
{
    public static void Print()
    {
        Model walk = Model.RandomWalk();
        IntervalMethod[] methods = [IntervalMethod.Normal, IntervalMethod.FixedCount, IntervalMethod.Rbb, IntervalMethod.Calibrated];
        Table.Header(["n", "Runs with an interval", .. methods.Select(method => $"`{Names.Of(method)}`")]);
        foreach (int length in (int[])[10_000, 1_000_000])
        {
            Tally[] tallies = Tally.Of([.. methods.Select(_ => walk.TrueValue(Statistic.PerCycle)!.Value)], seed =>
            {
                // The value is 0 only at position 0, so the cut needs no separate state.
                double[] path = walk.Values(length, seed);
                return methods.SelectMany(
                    method => Tally.Intervals(path, Options(method, seed) with { Statistics = [Statistic.PerCycle] }));
            });
            Table.Row(
                [$"{length:N0}", $"{tallies[0].Given:F3}", .. tallies.Select(
                    tally => (tally with { Coverage = tally.Coverage / tally.Given }).ToString())]);
        }
    }

    private static EstimatorOptions Options(IntervalMethod method, int seed) =>
        method == IntervalMethod.Calibrated ? new() { Cut = Cut.At(0), Seed = seed } : AsPublished(method, seed);
}
