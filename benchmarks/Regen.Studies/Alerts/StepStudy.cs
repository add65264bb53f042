using Regen.Measuring;
using Regen.Models;

namespace Regen.Studies;

/// <summary>The steps that anyone would see on a chart, and series with a daily cycle. All with the default options.</summary>
internal static class StepStudy
{
    private const int Runs = 200;
    private const int SecondsInADay = 86_400;

    [Run("steps", "Changes: how often a plain step is found and placed")]
    public static void Steps()
    {
        Table.Header("Step", "Near is within", $"Placed near, of {Runs}", "Median delay");
        Row("200 ± 3 becomes 245, after 60 values", 60, 2, seed => Noise(120, seed).Select((x, i) => (i < 60 ? 200 : 245) + (3 * x)));
        Row("Latency × 10, after 100", 100, 8, seed => Incident.Latencies(200, seed).Select((x, i) => i < 100 ? x : 10 * x));
        Row("Errors from 0.1% to 2%, after 20,000", 20_000, 300, seed => Errors(27_000, seed, i => i < 20_000 ? 0.001 : 0.02));
        Row("Errors from 0.2% to 10%, after 1,500", 1500, 60, seed => Errors(2000, seed, i => i < 1500 ? 0.002 : 0.1));
        Row("A gauge freezes at its mean", 3000, 0, seed => Noise(3500, seed).Select((x, i) => i < 3000 ? 50 + (5 * x) : 50));

        static void Row(string name, int at, int near, Func<int, IEnumerable<double>> path)
        {
            long[] delays = [.. Enumerable.Range(1, Runs).SelectMany(seed =>
            {
                var estimator = new RegenerativeEstimator();
                estimator.Add([.. path(seed)]);
                return estimator.Estimate().Epochs.Where(epoch => Math.Abs(epoch.From - 1 - at) <= near).Take(1);
            }).Select(epoch => (epoch.FoundAt ?? 0) - at).Order()];
            Table.Row(name, $"{near}", $"{delays.Length}", $"{delays.ElementAtOrDefault(delays.Length / 2)}");
        }
    }

    [Run("cycles", "Changes: the interval of a daily cycle after 14 days")]
    public static void Cycles()
    {
        const int CycleRuns = 1000;
        Table.Header("Cycle", "A value each", "Noise: deviation, lag-1 correlation", "Named", "One epoch", "Covers");
        Row("Sine of height 30", Sine, 3600, 5, 0.5);
        Row("Sine of height 30", Sine, 300, 5, 0.7);
        Row("Sine of height 30", Sine, 300, 10, 0.98);
        Row("Sine of height 30", Sine, 300, 5, 0.995);
        Row("Working hours, ±30", day => day < 0.5 ? 30 : -30, 120, 3, 0.5);

        static double Sine(double day) => 30 * Math.Sin(2 * Math.PI * day);

        static void Row(string name, Func<double, double> cycle, int step, double deviation, double correlation)
        {
            IntervalEstimate[] results = [.. ParallelEnumerable.Range(1, CycleRuns).Select(seed =>
            {
                var estimator = new RegenerativeEstimator(new() { Scope = Scope.All, Replicates = 99 });
                int perDay = SecondsInADay / step, phase = new Random(seed).Next(perDay);
                foreach ((int i, double x) in Noise(14 * perDay, seed, correlation).Index())
                {
                    double value = 100 + cycle((double)((i + phase) % perDay) / perDay) + (deviation * x);
                    estimator.Add(new Observation(value) { Time = DateTimeOffset.UnixEpoch.AddSeconds((double)i * step) });
                }

                return estimator.Estimate();
            })];
            string Share(Func<IntervalEstimate, bool> holds) => $"{(double)results.Count(holds) / CycleRuns:0.000}";
            Table.Row(name, $"{step} s", $"{deviation}, {correlation}", Share(result => result.Cut == "days"),
                Share(result => result.Epoch == 1), Share(result => result.Lower <= 100 && 100 <= result.Upper));
        }
    }

    private static IEnumerable<double> Noise(int count, int seed, double correlation = 0) =>
        Model.AR1(correlation).Values(count, seed).Select(x => x * Math.Sqrt(1 - (correlation * correlation)));

    private static IEnumerable<double> Errors(int count, int seed, Func<int, double> rate)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, count).Select(i => random.NextDouble() < rate(i) ? 1.0 : 0);
    }
}
