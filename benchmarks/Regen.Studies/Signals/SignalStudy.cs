using MathNet.Numerics.Statistics;
using Regen.Measuring;
using Regen.Streaming;
using Tally = Regen.Studies.Coverage.Tally;

namespace Regen.Studies.Signals;

internal static class SignalStudy
{
    private const int Day = 1440;

    private static readonly DateTimeOffset Start = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    [Run("signals", "Coverage of errors, rate and growth, where load makes errors and arrivals cluster")]
    public static void Coverage()
    {
        Statistic[] statistics = [Statistic.Errors, Statistic.Rate, Statistic.Growth];
        Table.Header(["Traffic", "Requests", .. statistics.Select(statistic => $"`{statistic}`")]);
        foreach (Traffic traffic in Traffic.All)
        {
            Tally[] tallies = Tally.Of([traffic.Errors, traffic.Rate, traffic.Rate], runs: 500, run: seed =>
            {
                var estimator = new RegenerativeEstimator(new() { Statistics = statistics, Scope = Scope.All, Seed = seed });
                foreach (Observation request in traffic.Requests(seed))
                {
                    estimator.Add(request);
                }

                return estimator.EstimateAll().Select(result => (result.Lower, result.Upper));
            });
            Table.Row([traffic.Name, $"{traffic.Rate * traffic.Seconds:N0}", .. tallies.Select(tally => tally.ToString())]);
        }
    }

    [Run("disks", "time-to:100<4h on disks with a sawtooth")]
    public static void Disks()
    {
        const int Weeks = 4;
        Table.Header("Disk", "Pages a week", "Minutes of warning: median", "Least", "Share with 45 or more", "Minutes to full: median");
        foreach (Disk disk in Disk.All)
        {
            double pages = Enumerable.Range(1, 10).Average(seed => Pages(disk.Readings(seed).Take(Weeks * 7 * Day)).Count) / Weeks;
            (double Warning, double Length)[] runaways = [.. Enumerable.Range(1, 100).Select(seed => Runaway(disk, seed))];
            double[] warnings = [.. runaways.Select(runaway => runaway.Warning)];
            Table.Row(
                disk.Name, $"{pages:F2}", $"{warnings.Median():F0}", $"{warnings.Min():F0}",
                $"{warnings.Average(minutes => minutes >= 45 ? 1 : 0):F2}", $"{runaways.Select(runaway => runaway.Length).Median():F0}");
        }
    }

    /// <summary>A runaway that starts on the fourth day, and alone would use the mean room in two to three hours.</summary>
    private static (double Warning, double Length) Runaway(Disk disk, int seed)
    {
        var random = new Random(-seed - 1000);
        int start = (3 * Day) + random.Next(Day);
        double speed = (100 - disk.Floor - (disk.Tooth / 2)) / random.Next(120, 180);
        double[] readings = [.. disk.Readings(seed, start, speed).TakeWhile((use, minute) => minute <= start || use < 100)];
        return (readings.Length - Pages(readings).FirstOrDefault(minute => minute >= start, readings.Length), readings.Length - start);
    }

    /// <summary>The minutes at which the rule fires.</summary>
    private static List<int> Pages(IEnumerable<double> readings)
    {
        var pager = new Pager();
        var options = new MonitorOptions
        {
            Estimator = new() { Statistics = [Statistic.Parse("time-to:100")] },
            Alerts = [AlertRule.Parse("time-to:100<4h")],
            Refresh = Refresh.AtEnd,
        };
        Series series = new SeriesSet(options, TimeProvider.System, pager).Get("")!;
        foreach ((int minute, double value) in readings.Index())
        {
            series.Add(new Observation(value) { Time = Start.AddMinutes(minute) });
        }

        return pager.Minutes;
    }

    private sealed class Pager : IResultSink
    {
        public List<int> Minutes { get; } = [];

        public void Publish(SeriesResult result)
        {
        }

        public void Announce(SeriesEvent news)
        {
            if (news is { Kind: SeriesEventKind.Fired, Time: { } time })
            {
                Minutes.Add((int)(time - Start).TotalMinutes);
            }
        }
    }
}
