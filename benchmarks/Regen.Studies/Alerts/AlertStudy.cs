using Regen.Measuring;
using static Regen.Studies.AlertTrials;

namespace Regen.Studies;

/// <summary>How often alert rules fire when they should not. All with the default options.</summary>
internal static class AlertStudy
{
    private const int Observations = 400_000;
    private const int Runs = 500;
    private const int FewerRuns = 50;

    private static readonly double[] Loads = [0.5, 0.8];

    [Run("alerts", "Alerts: false alarms")]
    public static void Run()
    {
        Cumulative();
        Windows();
        string[] fired = AfterZeros(new EstimatorOptions(), zeros: 4 * 3_600);
        Console.WriteLine($"\nFired by hours of zeros and one small value: {(fired.Length == 0 ? "nothing" : string.Join(", ", fired))}.");
    }

    private static void Cumulative()
    {
        Console.WriteLine($"Runs that ever fire, of {Runs:N0}, with the true mean at the threshold:\n");
        Table.Header("Load", "Estimate > X", "Lower bound > X", "Upper bound < X", "`mean>X`", "`mean<X`", "`stalled`", "`drifting`");
        foreach (double load in Loads)
        {
            double truth = MeanWait(load);
            Func<IntervalEstimate, bool>[] conditions =
            [
                look => look.Estimate > truth, look => look.Lower > truth, look => look.Upper < truth,
                look => Fires(look, "mean>"), look => Fires(look, "mean<"), look => Fires(look, "stalled"), look => Fires(look, "drifting"),
            ];
            bool[][] ever = Repeat(Runs, seed => conditions.Select(Steady(new(), load, Observations, seed).Any).ToArray());
            Table.Row([$"{load}", .. conditions.Select((_, i) => Percent(ever.Count(run => run[i]), Runs))]);
        }
    }

    private static void Windows()
    {
        Console.WriteLine($"\nFalse alerts begun per 100 window lengths, over {FewerRuns} runs:\n");
        Table.Header("Load", "Window", "Estimate > X", "`mean>X`", "`mean<X`");
        foreach ((double load, int window) in from load in Loads from window in (int[])[10_000, 50_000] select (load, window))
        {
            Func<IntervalEstimate, bool>[] conditions =
                [look => look.Estimate > MeanWait(load), look => Fires(look, "mean>"), look => Fires(look, "mean<")];
            int[][] onsets = Repeat(FewerRuns, seed =>
            {
                List<IntervalEstimate> looks = Steady(new() { Window = Window.OfCount(window) }, load, Observations, seed);
                return conditions.Select(holds => looks.Where((look, i) => holds(look) && (i == 0 || !holds(looks[i - 1]))).Count())
                    .ToArray();
            });
            double hundreds = (double)FewerRuns * Observations / window / 100;
            Table.Row([$"{load}", $"{window:N0}", .. conditions.Select((_, i) => $"{onsets.Sum(run => run[i]) / hundreds:0.0}")]);
        }
    }

    private static T[] Repeat<T>(int runs, Func<int, T> run) => [.. ParallelEnumerable.Range(0, runs).Select(run)];

    private static string Percent(int count, int runs) => $"{100.0 * count / runs:0.0}%";
}
