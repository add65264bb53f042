using System.Reactive.Subjects;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Operators;

/// <summary>A timed refresh on real threads, racing its producer.</summary>
public sealed class TimedRefreshThreadingTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RacingTheProducer_ResultsAreSerialOrderedAndExact(bool keyed)
    {
        double[] waits = Waits(400_000);
        using var source = new Subject<double>();
        var results = new List<IntervalEstimate>();
        int inside = 0, overlaps = 0, published = 0;
        using IDisposable subscription = Intervals(source, Monitor(Refresh.Parse("1ms")), keyed).Subscribe(result =>
        {
            overlaps += Interlocked.Increment(ref inside) - 1;
            results.Add(result);
            Interlocked.Increment(ref published);
            Interlocked.Decrement(ref inside);
        });

        foreach ((int round, double[] chunk) in waits.Chunk(40_000).Index())
        {
            Array.ForEach(chunk, source.OnNext);
            Assert.True(round == 9 || SpinWait.SpinUntil(() => Volatile.Read(ref published) > round, Patience));
        }

        source.OnCompleted();

        Assert.Equal(0, overlaps);
        Assert.Equal(results.Select(r => r.Seen).Distinct().Order(), results.Select(r => r.Seen));
        Assert.Equal(waits.Length, results[^1].Seen);
        Assert.All(results.TakeLast(20), r => Assert.Equal(Direct(waits.AsSpan(0, (int)r.Seen)).Numbers(), r.Numbers()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task WhileResampling_TheProducerCarriesOnAndTheLastResultComesLast(bool keyed)
    {
        using var resampling = new ManualResetEventSlim();
        using var release = new ManualResetEventSlim();
        int producer = Environment.CurrentManagedThreadId;
        Statistic slow = Statistic.PairKernel<double>("slow", (x, y) =>
        {
            if (Environment.CurrentManagedThreadId != producer && !release.IsSet)
            {
                resampling.Set();
                release.Wait(Patience);
            }

            return Math.Abs(x - y);
        });
        using var source = new Subject<double>();
        var seen = new List<long>();
        var options = new MonitorOptions { Estimator = AtZero with { Statistics = [slow] }, Refresh = Refresh.Parse("1ms") };
        using IDisposable subscription = Intervals(source, options, keyed).Subscribe(result => seen.Add(result.Seen));

        Array.ForEach(Waits(100), source.OnNext);
        Assert.True(resampling.Wait(Patience, Cancellation));
        Array.ForEach(Waits(1_200), source.OnNext);
        Assert.DoesNotContain(seen, count => count >= 100);

        Task completing = Task.Run(source.OnCompleted, Cancellation);
        release.Set();
        await completing.WaitAsync(Patience, Cancellation);

        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1_300, seen[^1]);
    }

    private static IObservable<IntervalEstimate> Intervals(IObservable<double> source, MonitorOptions options, bool keyed) =>
        keyed ? source.ConfidenceIntervalsByKey(_ => "", x => x, options) : source.ConfidenceIntervals(options);
}
