using System.Runtime.CompilerServices;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Benchmarks;

internal static class IngestBenchmarks
{
    // Too long for the branch predictor to learn, and short enough to stay in cache, so that the plain sum is at its best.
    private const int Count = 100_000;
    private const int Passes = 10;

    public static readonly EstimatorOptions AtZero = new() { Cut = Cut.At(0) };
    public static readonly EstimatorOptions WithPercentiles =
        AtZero with { Statistics = [Statistic.Mean, Statistic.Percentile(50), Statistic.Percentile(95), Statistic.Percentile(99)] };

    [Run("ingest", "Span ingest, on M/M/1 waits at load 0.8 (the pseudo-atom on their sojourn times)")]
    public static void Ingest()
    {
        double[] waits = Model.MM1().Values(Count, 1), sojourns = Model.MM1Sojourn().Values(Count, 1);
        RegenerativeEstimator atom = new(AtZero), single = new(AtZero), pseudo = new(), percentiles = new(WithPercentiles),
            windowed = new(AtZero with { Window = Window.OfCount(Count) });
        (string Name, Action Work)[] cases =
        [
            ("Plain scalar sum", () => Sum(waits)),
            ("Welford's mean and variance", () => Welford(waits)),
            ("Mean at an atom", () => atom.Add(waits)),
            ("The same, a value at a time", () => Singly(single, waits)),
            ("Mean at a pseudo-atom", () => pseudo.Add(sojourns)),
            ("Mean, p50, p95 and p99", () => percentiles.Add(waits)),
            ("Mean in a window of 100,000", () => windowed.Add(waits)),
        ];
        double[] seconds = Timing.Medians(201, [.. cases.Select(one => Repeated(one.Work))]);
        Table.Header("Work", "ns a value", "× sum", "× mean at an atom", "Bytes allocated in 10^6 values");
        for (int i = 0; i < cases.Length; i++)
        {
            Table.Row(
                cases[i].Name,
                $"{seconds[i] * 1e9 / Count / Passes:F2}",
                $"{seconds[i] / seconds[0]:F2}",
                $"{seconds[i] / seconds[2]:F2}",
                $"{Timing.BytesAllocated(Repeated(cases[i].Work))}");
        }
    }

    [Run("state", "Memory that one series holds")]
    public static void State()
    {
        double[] waits = Model.MM1().Values(1_000_000, 1), continuous = Model.AR1().Values(100_000, 1);
        double[] suspect = MostSuspect();
        Table.Header("Series", "KB");
        Report("Mean at an atom, after 10^6 values", 100, () => Used(AtZero, waits));
        Report("The same, at the height of a suspicion", 20, () => Used(AtZero, suspect));
        Report("Learning, after 2,047 values", 100, () => Used(new(), continuous[..2047]));
        Report("Mean at a pseudo-atom, after 10^5 values", 100, () => Used(new(), continuous));
        Report("Mean in a window, after 10^6 values", 20, () => Used(AtZero with { Window = Window.OfCount(50_000) }, waits));
        Report("Mean, p50, p95 and p99, after 10^8 values", 1, () => Long(WithPercentiles, 100));

        static void Report(string name, int copies, Func<RegenerativeEstimator> make)
        {
            make();
            Table.Row(name, $"{Timing.BytesEach(copies, _ => make()) / 1024:F1}");
        }
    }

    /// <summary>An estimator after so many million waits at load 0.8.</summary>
    public static RegenerativeEstimator Long(EstimatorOptions options, int millions)
    {
        var estimator = new RegenerativeEstimator(options);
        for (int seed = 1; seed <= millions; seed++)
        {
            estimator.Add(Model.MM1().Values(1_000_000, seed));
        }

        return estimator;
    }

    /// <summary>Waits that grow by half, which takes long to find, up to where the series holds the most of them back.</summary>
    private static double[] MostSuspect()
    {
        const int Step = 100;
        double[] waits = [.. Model.MM1().Values(2 * Count, 1).Select((wait, i) => i < Count ? wait : 1.5 * wait)];
        var estimator = new RegenerativeEstimator(AtZero);
        return waits[..(Step * waits.Chunk(Step).Index().MaxBy(chunk =>
        {
            estimator.Add(chunk.Item);
            return estimator.Save().Length;
        }).Index)];
    }

    /// <summary>Fed singly, which also fills the buffer for single values, and then asked for a result.</summary>
    private static RegenerativeEstimator Used(EstimatorOptions options, double[] values)
    {
        var estimator = new RegenerativeEstimator(options);
        Singly(estimator, values);
        estimator.EstimateAll();
        return estimator;
    }

    private static Action Repeated(Action work) => () =>
    {
        for (int pass = 0; pass < Passes; pass++)
        {
            work();
        }
    };

    private static void Singly(RegenerativeEstimator estimator, double[] values)
    {
        foreach (double value in values)
        {
            estimator.Add(value);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Sum(double[] values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Welford(double[] values)
    {
        double count = 0, mean = 0, squares = 0;
        foreach (double value in values)
        {
            double step = value - mean;
            mean += step / ++count;
            squares += step * (value - mean);
        }

        return squares / count;
    }
}
