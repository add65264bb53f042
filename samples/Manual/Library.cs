using System.Reactive.Linq;
using System.Text.Json;
using System.Text.Json.Serialization;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/library.md.</summary>
internal static class Library
{
    public static void Run()
    {
        double[] waits = FirstInterval();
        SeveralStatistics(waits);
        Job[] jobs = [.. waits.Take(5_000).Select((wait, i) => new Job(wait, Size: 1 + (i % 3), FoundQueueEmpty: wait == 0))];
        OwnType(jobs);
        OwnStatistics(jobs);
        PapersProcedure();
        Json(Durations(waits.Select(TimeSpan.FromMilliseconds).ToObservable()).Wait());
    }

    private static IObservable<IntervalEstimate> Durations(IObservable<TimeSpan> latencies)
    {
        IObservable<IntervalEstimate> results = latencies.ConfidenceIntervals(new MonitorOptions
        {
            Estimator = new() { Statistics = [Statistic.Percentile(95)] },
            Requirements = [Requirement.Parse("p95<200ms")],
        });
        return results;
    }

    private static void Json(IntervalEstimate result)
    {
        string json = JsonSerializer.Serialize(result);
        IntervalEstimate? same = JsonSerializer.Deserialize<IntervalEstimate>(json);
        Console.WriteLine($"{same == result} {JsonSerializer.Serialize(result, AppJson.Default.IntervalEstimate)}");
    }

    private static double[] FirstInterval()
    {
        double[] waits = Model.MM1(load: 0.8).Values(100_000, seed: 1);

        var estimator = new RegenerativeEstimator();
        estimator.Add(waits);
        Console.WriteLine(estimator.Estimate());
        return waits;
    }

    private static void SeveralStatistics(double[] waits)
    {
        var estimator = new RegenerativeEstimator(new EstimatorOptions
        {
            Cut = Cut.At(0),
            Statistics = [Statistic.Mean, Statistic.Percentile(99), Statistic.Above(10)],
            Window = Window.OfCount(50_000),
        });
        estimator.Add(waits);
        foreach (IntervalEstimate result in estimator.EstimateAll())
        {
            Console.WriteLine(result);
        }

        BootstrapDistribution? bootstrap = estimator.Distribution(Statistic.Mean);
        RunningStatistics running = estimator.RunningStatistics();
        Console.WriteLine($"2.5% of t is below {bootstrap?.Quantile(0.025):F2}; the skewness is {running.Skewness:F1}");
    }

    private static void OwnType(Job[] jobs)
    {
        var estimator = new RegenerativeEstimator(new EstimatorOptions { Cut = Cut.When<Job>(job => job.FoundQueueEmpty) });
        foreach (Job job in jobs)
        {
            estimator.Add(new Observation(job.Wait * job.Size) { Item = job });
        }

        Console.WriteLine(estimator.Estimate());
    }

    private static void OwnStatistics(Job[] jobs)
    {
        Statistic shorter = Statistic.PairKernel<Job>("shorter-of-two", (a, b) => Math.Min(a.Wait, b.Wait));
        Statistic peak = Statistic.OfBlocks<Job>("mean-peak", blocks => blocks.Average(block => block.Max(job => job.Wait)));

        var estimator = new RegenerativeEstimator(new EstimatorOptions { Cut = Cut.At(0), Statistics = [shorter, peak] });
        foreach (Job job in jobs)
        {
            estimator.Add(new Observation(job.Wait) { Item = job });
        }

        Console.WriteLine(string.Join(Environment.NewLine, estimator.EstimateAll()));
    }

    private static void PapersProcedure()
    {
        var estimator = new RegenerativeEstimator(new EstimatorOptions
        {
            Cut = Cut.PseudoAtom(new PseudoAtomOptions { ConstantFloor = true, WholePath = true, Splittings = 50 }),
            Method = IntervalMethod.Rbb,
            TargetLength = TargetLength.All,
        });
        estimator.Add(Model.AR1(0.8).Values(1_000, seed: 1));
        PseudoAtomDiagnostics? fit = estimator.Diagnostics();
        Console.WriteLine($"{estimator.Estimate()}; radius {fit?.Radius:F2}, {fit?.ExpectedBlocks:F0} blocks expected");
    }

    private sealed record Job(double Wait, int Size, bool FoundQueueEmpty);
}

[JsonSerializable(typeof(IntervalEstimate))]
internal sealed partial class AppJson : JsonSerializerContext;
