using Regen.Measuring;
using Regen.Streaming;

namespace Regen.Studies;

/// <summary>Threshold rules beside Prometheus-style ones, whose rolling range and <c>for:</c> are both one or five minutes.</summary>
internal static class PagingStudy
{
    private const int Runs = 21;
    private const int Weeks = 10;
    private const double EvaluationSeconds = 15;

    private static readonly double[] Ranges = [5 * Trouble.Minute, Trouble.Minute];

    [Run("paging", "Alerts: minutes to the page, and false pages")]
    public static void Run()
    {
        Console.WriteLine($"Minutes to the page (pages, if not one), as medians of {Runs} runs:\n");
        Table.Header("Trouble", "Rule", "Regen", "Minutes to clear", "Five minutes", "One minute");
        Trouble[] troubles =
        [
            Trouble.Gauge, Trouble.GaugeAgain, Trouble.Cycle, Trouble.Disk, Trouble.Lag, Trouble.Errors, Trouble.Flapping, Trouble.Tail,
            Trouble.OnAndOff,
        ];
        foreach (Trouble trouble in troubles)
        {
            (double Delay, int Pages, double Clearing)[][] scores = Scores(trouble, Runs);
            string[] cells =
                [.. scores.Select(runs => Cell(Median(runs.Select(run => run.Delay)), Median(runs.Select(run => 1.0 * run.Pages))))];
            string clearing = double.IsFinite(trouble.To) ? $"{Median(scores[0].Select(run => run.Clearing)):0.0}" : "";
            Table.Row([trouble.Name, $"`{trouble.Rule}`", cells[0], clearing, .. cells[1..]]);
        }

        Console.WriteLine($"\nPages with nothing wrong, as means of {Weeks} runs of a week:\n");
        Table.Header("Series", "Regen", "Five minutes", "One minute");
        Trouble[] calm = [Trouble.SteadyGauge, Trouble.SteadyErrors, Trouble.SteadyTail, Trouble.Pauses, Trouble.BusyQueue];
        foreach (Trouble steady in calm)
        {
            Table.Row([steady.Name, .. Scores(steady, Weeks).Select(runs => $"{runs.Average(run => run.Pages):0.#}")]);
        }

        double[] bytes = [BytesOfSeries(), BytesOfSeries("mean>900"), BytesOfSeries("mean>900", "mean>901")];
        Console.WriteLine($"\nBytes for a series' first threshold rule: {bytes[1] - bytes[0]:0}. For each other: {bytes[2] - bytes[1]:0}.");
    }

    private static double BytesOfSeries(params string[] rules)
    {
        const int Count = 5000;
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var options = new MonitorOptions { Refresh = Refresh.AtEnd, Alerts = [.. rules.Select(AlertRule.Parse)] };
        var set = new SeriesSet(options, TimeProvider.System, _ => { });
        Trouble.Add(set, Enumerable.Range(0, 20 * Count).Select(i => new Trouble.Row(15 * (i / Count), 100, Key: $"{i % Count}")));
        return (GC.GetTotalMemory(forceFullCollection: true) - before) / (double)set.Count;
    }

    private static (double Delay, int Pages, double Clearing)[][] Scores(Trouble trouble, int runs)
    {
        Func<int, double[]>[] monitors =
            [trouble.Run, .. Ranges.Select(range => (Func<int, double[]>)(seed => Rival(trouble, range, seed)))];
        return [.. monitors.Select(monitor => ParallelEnumerable.Range(1, runs).Select(seed => trouble.Score(monitor(seed))).ToArray())];
    }

    /// <summary>The seconds at which a Prometheus-style rule fired and cleared, in turn.</summary>
    private static double[] Rival(Trouble trouble, double range, int seed)
    {
        AlertRule rule = AlertRule.Parse(trouble.Rule).For(new IntervalEstimate { Statistic = "errors" });
        var window = new Queue<Trouble.Row>();
        List<double> times = [];
        (double now, double pendingSince) = (0, double.NaN);
        foreach (Trouble.Row row in trouble.Rows(seed))
        {
            for (; now < row.Second; now += EvaluationSeconds)
            {
                while (window.TryPeek(out Trouble.Row oldest) && oldest.Second <= now - range)
                {
                    window.Dequeue();
                }

                bool isPast = window.Count > 0 && rule.IsPassedBy(StatisticOf(window, rule.Estimated!));
                pendingSince = !isPast ? double.NaN : double.MinNumber(pendingSince, now);
                if (now - pendingSince >= range != (times.Count % 2 == 1))
                {
                    times.Add(now);
                }
            }

            window.Enqueue(row);
        }

        return [.. times];
    }

    private static double StatisticOf(Queue<Trouble.Row> rows, Statistic statistic) => statistic.Kind switch
    {
        StatisticKind.Errors => rows.Average(row => row.IsError ? 1 : 0),
        StatisticKind.Percentile =>
            rows.Select(row => row.Value).Order().ElementAt((int)Math.Ceiling(statistic.Parameter * rows.Count) - 1),
        _ => rows.Average(row => row.Value),
    };

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(Runs / 2);

    private static string Cell(double minutes, double pages) =>
        pages == 0 ? "never" : pages == 1 ? $"{minutes:0.0}" : $"{minutes:0.0} ({pages})";
}
