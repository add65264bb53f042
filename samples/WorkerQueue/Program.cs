// Watches a real worker queue: how long do jobs wait in a Channel<T> before the worker takes them?
// After six seconds, jobs start to come faster than they can be done.
using System.Diagnostics;
using System.Reactive.Subjects;
using System.Threading.Channels;
using Regen;
using Regen.Streaming;

var options = new MonitorOptions
{
    // No job ever waits exactly 0 ms, so the value cannot mark the regenerations. The state can: when a job
    // leaves the queue empty, what happens next owes nothing to what went before.
    Estimator = new EstimatorOptions { Cut = Cut.When<FinishedJob>(job => job.LeftQueueEmpty) },
    Refresh = Refresh.Every(TimeSpan.FromSeconds(1)),
    Alerts = [AlertRule.Parse("mean>50")],
};

using var finished = new Subject<FinishedJob>();
using IDisposable printing = finished
    .ConfidenceIntervals(job => job.Wait.TotalMilliseconds, options)
    .Subscribe(result => Console.WriteLine($"wait in ms: {result}"));

Channel<Job> queue = Channel.CreateBounded<Job>(100_000);
Task worker = Task.Run(async () =>
{
    await foreach (Job job in queue.Reader.ReadAllAsync())
    {
        TimeSpan wait = Stopwatch.GetElapsedTime(job.QueuedAt);
        Spin(job.Work);
        finished.OnNext(new FinishedJob(wait, LeftQueueEmpty: queue.Reader.Count == 0));
    }

    finished.OnCompleted();
});

var random = new Random(1);
Console.WriteLine("The worker is busy about half of the time.");
await SubmitAsync(load: 0.5, TimeSpan.FromSeconds(6));
Console.WriteLine("Now more work arrives than it can do.");
await SubmitAsync(load: 1.3, TimeSpan.FromSeconds(3));
queue.Writer.Complete();
await worker;

async Task SubmitAsync(double load, TimeSpan duration)
{
    TimeSpan meanWork = TimeSpan.FromMilliseconds(0.3);
    var clock = Stopwatch.StartNew();
    for (TimeSpan due = TimeSpan.Zero; due < duration; due += Exponential(meanWork / load))
    {
        while (due > clock.Elapsed)
        {
            Thread.Sleep(1);
        }

        await queue.Writer.WriteAsync(new Job(Stopwatch.GetTimestamp(), Exponential(meanWork)));
    }
}

TimeSpan Exponential(TimeSpan mean) => mean * -Math.Log(1 - random.NextDouble());

static void Spin(TimeSpan work)
{
    long started = Stopwatch.GetTimestamp();
    while (Stopwatch.GetElapsedTime(started) < work)
    {
        Thread.SpinWait(10);
    }
}

internal sealed record Job(long QueuedAt, TimeSpan Work);

internal sealed record FinishedJob(TimeSpan Wait, bool LeftQueueEmpty);
