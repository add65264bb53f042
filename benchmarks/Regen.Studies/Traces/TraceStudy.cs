using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Regen.Measuring;

namespace Regen.Studies.Traces;

/// <summary>No real series comes with its long-run mean, so this asks whether the quarters of one agree with each other.</summary>
internal static class TraceStudy
{
    private const int Seeds = 10;
    private const double Rise = 1.05;

    private delegate IntervalEstimate Method(double[] values, string name, int seed);

    [Run("traces", "Agreement between the quarters of the real series in a folder")]
    public static void Agreement(string folder)
    {
        List<(string Name, double[][] Series)> files = TraceFolder.Read(folder);
        double[][] all = [.. files.SelectMany(file => file.Series)];
        Table.Header("Series", "Statistic", "Method", "`ok`", "Differ", "Detects");
        files.ForEach(file => Row(file.Name, file.Series, "mean", "`calibrated`", Engine("mean")));
        Row("all", all, "mean", "`calibrated`", Engine("mean"));
        Row("all", all, "p95", "`calibrated`", Engine("p95"));
        Row("all", all, "mean", "`rbb`", Engine("mean", IntervalMethod.Rbb));
        Row("all", all, "mean", "10 batch means", BatchMeans);
    }

    [Run("seeds", "How often two seeds disagree about the mean of a real series in a folder")]
    public static void Steadiness(string folder)
    {
        double[][] all = [.. TraceFolder.Read(folder).SelectMany(file => file.Series)];
        Table.Header("Stretch", "Only one is `ok`", "One is over twice as wide");
        foreach ((string name, int parts) in ((string, int)[])[("Whole", 1), ("Quarter", 4)])
        {
            IntervalEstimate[][] bySeed = BySeed(all, parts, Engine("mean"));
            var pairs = (from second in Enumerable.Range(0, Seeds)
                         from first in Enumerable.Range(0, second)
                         from pair in bySeed[first].Zip(bySeed[second])
                         select pair).ToList();
            Table.Row(
                name,
                Share(pairs, pair => IsOk(pair.First) != IsOk(pair.Second)),
                Share(pairs, pair => Width(pair.First) / Width(pair.Second) is > 2 or < 0.5));
        }

        static double? Width(IntervalEstimate result) => result.Upper - result.Lower;
    }

    private static void Row(string name, double[][] series, string statistic, string methodName, Method method)
    {
        IntervalEstimate[] quarters = [.. BySeed(series, 4, method).SelectMany(results => results)];
        var neighbours = quarters.Chunk(4)
            .SelectMany(four => four.Zip(four.Skip(1)))
            .Where(pair => IsOk(pair.First) && IsOk(pair.Second))
            .ToList();
        Table.Row(
            $"{series.Length} {name}",
            $"`{statistic}`",
            methodName,
            Share(quarters, IsOk),
            Share(neighbours, pair => Rises(pair.First, pair.Second, 1) || Rises(pair.Second, pair.First, 1)),
            Share(neighbours, pair => Rises(pair.First, pair.Second, Rise)));
    }

    /// <summary>For each seed, the results of each series' parts in turn.</summary>
    private static IntervalEstimate[][] BySeed(double[][] series, int parts, Method method)
    {
        double[][] stretches = [.. series.SelectMany(values => values.Chunk(Math.Max(1, values.Length / parts))
            .Concat(Enumerable.Repeat<double[]>([], parts))
            .Take(parts))];
        return [.. Enumerable.Range(0, Seeds).AsParallel().AsOrdered()
            .Select(seed => stretches.Select((values, index) => method(values, $"{index}", seed)).ToArray())];
    }

    /// <summary>As <c>regen analyze</c> does it.</summary>
    private static Method Engine(string statistic, IntervalMethod method = IntervalMethod.Calibrated) => (values, name, seed) =>
    {
        var options = new EstimatorOptions { Statistics = [Statistic.Parse(statistic)], Method = method, Seed = seed, Scope = Scope.All };
        var estimator = new RegenerativeEstimator(options, name);
        estimator.Add(values);
        return estimator.Estimate();
    };

    private static IntervalEstimate BatchMeans(double[] values, string name, int seed)
    {
        const int Batches = 10;
        double[] means = [.. values.Chunk(Math.Max(1, values.Length / Batches)).Take(Batches).Select(batch => batch.Average())];
        (double mean, double deviation) = means.MeanStandardDeviation();
        double half = StudentT.InvCDF(0, 1, Batches - 1, 0.975) * deviation / Math.Sqrt(Batches);
        return new() { Status = half > 0 ? Status.Ok : Status.Constant, Estimate = mean, Lower = mean - half, Upper = mean + half };
    }

    /// <summary>Whether the second, times a factor, is above the first by more than their facing arms allow.</summary>
    private static bool Rises(IntervalEstimate first, IntervalEstimate second, double factor)
    {
        double arms = double.Hypot(factor * (second.Estimate - second.Lower) ?? 0, first.Upper - first.Estimate ?? 0);
        return (factor * second.Estimate) - first.Estimate > arms;
    }

    private static bool IsOk(IntervalEstimate result) => result.Status == Status.Ok;

    private static string Share<T>(IReadOnlyCollection<T> items, Func<T, bool> counts) =>
        items.Count == 0 ? "-" : $"{100.0 * items.Count(counts) / items.Count:F1}%";
}
