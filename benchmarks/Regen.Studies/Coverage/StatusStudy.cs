using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies.Coverage;

internal static class StatusStudy
{
    [Run("statuses", "Statuses at the end of steady and changing series, as `regen analyze` gives them")]
    public static void Statuses()
    {
        (string Name, Func<int, double[]> Path)[] cases =
        [
            ("M/M/1 load 0.8, n = 1,000", seed => Model.MM1(0.8).Values(1_000, seed)),
            ("M/M/1 load 0.8, n = 20,000", seed => Model.MM1(0.8).Values(20_000, seed)),
            ("Bursty arrivals, n = 20,000", seed => Model.Bursty().Values(20_000, seed)),
            ("AR(1) 0.8, n = 200", seed => Model.AR1(0.8).Values(200, seed)),
            ("AR(1) 0.95, n = 20,000", seed => Model.AR1(0.95).Values(20_000, seed)),
            ("Load 0.5, then 0.7; 10,000 each", seed => Shift(0.5, 0.7, seed)),
            ("Load 0.8, then 0.9; 10,000 each", seed => Shift(0.8, 0.9, seed)),
        ];
        Status[] statuses = [Status.Ok, Status.Imprecise, Status.Drifting, Status.Stalled, Status.Collecting];
        Table.Header(["Series", .. statuses.Select(status => $"`{Names.Of(status)}`")]);
        foreach ((string name, Func<int, double[]> path) in cases)
        {
            Status[] ends = [.. Enumerable.Range(1, Tally.Runs).AsParallel().Select(seed =>
            {
                var estimator = new RegenerativeEstimator(new() { Seed = seed, Scope = Scope.All });
                estimator.Add(path(seed));
                return estimator.Estimate().Status;
            })];
            Table.Row([name, .. statuses.Select(status => $"{ends.Count(end => end == status) / (double)ends.Length:F3}")]);
        }
    }

    private static double[] Shift(double before, double after, int seed) =>
        [.. Model.MM1(before).Values(10_000, seed), .. Model.MM1(after).Values(10_000, -seed)];
}
