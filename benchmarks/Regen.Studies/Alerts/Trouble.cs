using Regen.Models;
using Regen.Streaming;

namespace Regen.Studies;

/// <summary>A simulated series with timestamps, the rule that watches it, and the seconds at which its trouble begins and ends.</summary>
internal sealed record Trouble(string Name, string Rule, double From, double To, Func<int, IEnumerable<Trouble.Row>> Rows)
{
    public const double Minute = 60, Hour = 3600, Day = 86400, Week = 7 * Day;

    public static DateTimeOffset Start { get; } = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static Trouble Gauge { get; } = new("A gauge read every 15 s, ×15 for five minutes", "mean>300", Hour, Hour + 300, seed =>
        Latencies(15, 2 * Hour, seed, t => t is >= Hour and < Hour + 300 ? 15 : 1));

    public static Trouble GaugeAgain { get; } = new("The same, the second time in a day", "mean>300", 4 * Hour, (4 * Hour) + 300, seed =>
        Latencies(15, 5 * Hour, seed, t => t % (3 * Hour) is >= Hour and < Hour + 300 ? 15 : 1));

    // The cycle runs from 0.5 to 1.5 times its mean, and the trouble begins at the mean.
    public static Trouble Cycle { get; } = new("A daily cycle read every minute, ×4", "mean>225", 2 * Day, (2 * Day) + Hour, seed =>
        Latencies(60, (2 * Day) + (3 * Hour), seed,
            t => (1 + (0.5 * Math.Sin(2 * Math.PI * t / Day))) * (t is >= 2 * Day and < (2 * Day) + Hour ? 4 : 1), 0.1));

    public static Trouble Disk { get; } = new("A disk passes 90%, at 1% an hour", "mean>90", 2 * Hour, double.PositiveInfinity, seed =>
        Latencies(15, 4 * Hour, seed, t => (88 + (t / Hour)) / 100, spread: 0.00005));

    public static Trouble Lag { get; } = new("A lag that is far past from its first value", "mean>5000", 0, double.PositiveInfinity, seed =>
        Latencies(15, Hour, seed, t => 900 + t, spread: 0.01));

    public static Trouble Errors { get; } = new("Errors go from 0.2% to 8% in a series 150 s old", "errors>1%", 150, 750, seed =>
        Requests(10, Hour / 2, seed, errors: t => t is >= 150 and < 750 ? 0.08 : 0.002));

    public static Trouble Flapping { get; } = new("Ten bad seconds in every forty, for ten minutes", "p95>300", 600, 1170, seed =>
        Requests(10, Hour / 2, seed, slow: t => t is >= 600 and < 1200 && t % 40 < 10 ? 1 : 0));

    public static Trouble Tail { get; } = new("9% of requests ×8, for ten minutes", "p95>300", 600, 1200, seed =>
        Requests(10, Hour / 2, seed, slow: t => t is >= 600 and < 1200 ? 0.09 : 0));

    public static Trouble OnAndOff { get; } = new(
        "One minute bad and three good, for three hours", "mean>300", Hour, (4 * Hour) - 180, seed =>
        Latencies(15, 6 * Hour, seed, t => t is >= Hour and < 4 * Hour && t % 240 < 60 ? 30 : 1));

    public static Trouble SteadyGauge { get; } = Steady("A latency gauge, threshold 1.5 times its mean", "mean>157", seed =>
        Latencies(15, Week, seed, _ => 1));

    public static Trouble SteadyErrors { get; } = Steady("Errors at 0.3 of the threshold, a request every 5 s", "errors>1%", seed =>
        Requests(0.2, Week, seed, errors: _ => 0.003));

    public static Trouble SteadyTail { get; } = Steady("p99 with 0.3% past, a request every 5 s", "p99>300", seed =>
        Requests(0.2, Week, seed, slow: _ => 0.003));

    public static Trouble Pauses { get; } = Steady("A pause of four seconds each hour, for a day", "p95>300", seed =>
        Requests(2, Day, seed, slow: t => (t + 3) % Hour < 4 && t > Minute ? 1 : 0));

    // The mean wait is 4 service times.
    public static Trouble BusyQueue { get; } = Steady("A queue at load 0.8, threshold 3 times its mean wait", "mean>12", seed =>
        Model.MM1(0.8).Values((int)Week, seed).Select((wait, second) => new Row(second, wait)));

    /// <summary>Gives a rule some rows as a file would, and returns the events of its incidents.</summary>
    public static List<SeriesEvent> Replay(IEnumerable<Row> rows, string rule, MonitorOptions? options = null)
    {
        var sink = new Recorder();
        SeriesSet set = Open(sink, options, rule);
        Add(set, rows);
        set.Complete();
        return sink.Events;
    }

    public static SeriesSet Open(IResultSink sink, MonitorOptions? options, params string[] rules)
    {
        AlertRule[] alerts = [.. rules.Select(AlertRule.Parse)];
        options ??= new MonitorOptions { Refresh = Refresh.AtEnd, Estimator = new() { Scope = Scope.All } };
        Statistic[] statistics = [.. alerts.Select(rule => rule.Estimated ?? Statistic.Mean).Distinct()];
        options = options with { Alerts = alerts, Estimator = options.Estimator with { Statistics = statistics, Replicates = 199 } };
        var set = new SeriesSet(options, TimeProvider.System, sink);
        set.Alerts.IsLive = false;
        return set;
    }

    public static void Add(SeriesSet set, IEnumerable<Row> rows)
    {
        foreach (Row row in rows)
        {
            set.Get(row.Key)!.Add(new Observation(row.Value) { Time = Start.AddSeconds(row.Second), IsError = row.IsError });
        }
    }

    public static double SecondOf(DateTimeOffset? time) => (time!.Value - Start).TotalSeconds;

    /// <summary>Readings of 100·exp(spread·X), with X an AR(1) 0.7 of variance 1, times a factor that depends on the second.</summary>
    public static IEnumerable<Row> Latencies(double step, double seconds, int seed, Func<double, double> factor, double spread = 0.3) =>
        Model.AR1(0.7).Values((int)(seconds / step), seed)
            .Select((x, i) => new Row(i * step, 100 * Math.Exp(spread * Math.Sqrt(0.51) * x) * factor(i * step)));

    /// <summary>Requests that come at random and take 50 to 150, of which some shares fail or take eight times as long.</summary>
    public static IEnumerable<Row> Requests(
        double rate, double seconds, int seed, Func<double, double>? errors = null, Func<double, double>? slow = null)
    {
        var random = new Random(seed);
        for (double t = 0; t < seconds; t -= Math.Log(1 - random.NextDouble()) / rate)
        {
            double value = (50 + (100 * random.NextDouble())) * (random.NextDouble() < slow?.Invoke(t) ? 8 : 1);
            yield return new Row(t, value, random.NextDouble() < errors?.Invoke(t));
        }
    }

    /// <summary>The seconds at which the rule fired and cleared, in turn.</summary>
    public double[] Run(int seed) => [.. Replay(Rows(seed), Rule).Select(news => SecondOf(news.Time))];

    /// <summary>From those seconds: the minutes to the first page, the pages, and the minutes from recovery to the last clear.</summary>
    public (double Delay, int Pages, double Clearing) Score(double[] times)
    {
        double[] pages = [.. times.Where((time, i) => i % 2 == 0 && time >= From)];
        double cleared = times.Length % 2 == 0 && pages.Length > 0 ? times[^1] : double.PositiveInfinity;
        return ((pages.FirstOrDefault(double.PositiveInfinity) - From) / Minute, pages.Length, (cleared - To) / Minute);
    }

    private static Trouble Steady(string name, string rule, Func<int, IEnumerable<Row>> rows) =>
        new(name, rule, 0, double.PositiveInfinity, rows);

    internal readonly record struct Row(double Second, double Value, bool IsError = false, string Key = "a");

    /// <summary>Keeps the events of incidents that are new.</summary>
    internal sealed class Recorder : IResultSink
    {
        public List<SeriesEvent> Events { get; } = [];

        public void Publish(SeriesResult result)
        {
        }

        public void Announce(SeriesEvent news)
        {
            if (news is { IsRestored: false, Kind: not SeriesEventKind.Changed })
            {
                Events.Add(news);
            }
        }
    }
}
