using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies.Coverage;

internal static class WarmupStudy
{
    private const int Length = 10_000;

    [Run("warmup", "Coverage of the mean of 10,000 values, with and without an automatic warm-up")]
    public static void Automatic()
    {
        (string Name, double Mean, Func<int, double[]> Path)[] cases =
        [
            ("AR(1) 0.7 + 5·exp(−i / 500)", 0, seed => Started(seed, i => 5 * Math.Exp(-i / 500.0))),
            ("AR(1) 0.7 + exp(−i / 1,000)", 0, seed => Started(seed, i => Math.Exp(-i / 1000.0))),
            ("AR(1) 0.7, plus 2 for 1,000 values", 0, seed => Started(seed, i => i < 1000 ? 2 : 0)),
            ("AR(1) 0.7, steady", 0, seed => Started(seed, _ => 0)),
            ("M/M/1 load 0.8, steady", 4, seed => Model.MM1(0.8).Values(Length, seed)),
        ];
        Table.Header("Series", "No warm-up", "`auto`");
        foreach ((string name, double mean, Func<int, double[]> path) in cases)
        {
            Tally[] tallies = Tally.Of([mean, mean], seed =>
            {
                (double[] values, var options) = (path(seed), new EstimatorOptions { Seed = seed, Scope = Scope.All });
                return Tally.Intervals(values, options).Concat(Tally.Intervals(values, options with { Warmup = Warmup.Auto }));
            });
            Table.Row([name, .. tallies.Select(tally => tally.ToString())]);
        }
    }

    private static double[] Started(int seed, Func<int, double> start) =>
        [.. Model.AR1(0.7).Values(Length, seed).Select((x, i) => x + start(i))];
}
