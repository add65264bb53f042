using System.Reactive.Linq;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/streaming.md.</summary>
internal static class Streaming
{
    public static async Task Run()
    {
        double[] values = Model.MM1(0.8).Values(30_000, seed: 1);
        IObservable<Job> jobs =
            values.Select((wait, i) => new Job(i < 20_000 ? "mail" : "print", TimeSpan.FromMilliseconds(wait), wait == 0)).ToObservable();
        OneCall(values.ToObservable());
        OwnType(jobs);
        await Asynchronous(jobs.ToEnumerable().ToAsyncEnumerable());
        Stages(jobs);
        Keyed(jobs);
        await Pipeline(values);
    }

    private static void OneCall(IObservable<double> waits)
    {
        waits.ConfidenceIntervals(Refresh.Every(TimeSpan.FromSeconds(5)))
             .Subscribe(result => Console.WriteLine(result));
    }

    private static void OwnType(IObservable<Job> jobs)
    {
        var options = new MonitorOptions
        {
            Estimator = new EstimatorOptions
            {
                Cut = Cut.When<Job>(job => job.LeftQueueEmpty),
                Statistics = [Statistic.Mean, Statistic.Percentile(95)],
                Window = Window.OfDuration(TimeSpan.FromMinutes(15)),
            },
        };
        jobs.ConfidenceIntervals(job => job.Wait.TotalMilliseconds, options)
            .Subscribe(result => Console.WriteLine(result));
    }

    private static async Task Asynchronous(IAsyncEnumerable<Job> jobs)
    {
        await foreach (IntervalEstimate result in jobs.ConfidenceIntervals(job => job.Wait.TotalMilliseconds, new MonitorOptions()))
        {
            Console.WriteLine(result);
        }
    }

    private static void Stages(IObservable<Job> jobs)
    {
        var blocks = jobs.RegenerationBlocks(isAtom: job => job.LeftQueueEmpty, value: job => job.Wait.TotalMilliseconds);

        blocks.RunningStatistics()
              .LastAsync()
              .Subscribe(running => Console.WriteLine($"{running.Blocks} blocks, mean {running.Mean:F2}"));

        blocks.Bootstrap(new EstimatorOptions { Level = 0.9 }, Refresh.EveryObservations(10_000))
              .Subscribe(result => Console.WriteLine(result));
    }

    private static void Keyed(IObservable<Job> jobs)
    {
        var options = new MonitorOptions
        {
            MaxSeries = 500,
            IdleAfter = TimeSpan.FromMinutes(1),
            ExpireAfter = TimeSpan.FromHours(1),
        };
        jobs.ConfidenceIntervalsByKey(job => job.Queue, job => job.Wait.TotalMilliseconds, options)
            .Subscribe(result => Console.WriteLine(result));
    }

    private static async Task Pipeline(double[] waits)
    {
        await using var pipeline = new IntervalPipeline(new MonitorOptions());
        Task printing = Task.Run(async () =>
        {
            await foreach (IntervalEstimate result in pipeline.Results.ReadAllAsync())
            {
                Console.WriteLine(result);
            }
        });

        foreach (double wait in waits)
        {
            await pipeline.WriteAsync("mail", wait);
        }

        await pipeline.CompleteAsync();
        await printing;
    }

    private sealed record Job(string Queue, TimeSpan Wait, bool LeftQueueEmpty);
}
