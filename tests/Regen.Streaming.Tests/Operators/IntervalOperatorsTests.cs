using System.Diagnostics.Metrics;
using System.Reactive.Concurrency;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using Microsoft.Reactive.Testing;
using Regen.Models;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Operators;

public sealed class IntervalOperatorsTests
{
    private readonly TestScheduler _scheduler = new();
    private readonly List<IntervalEstimate> _results = [];

    [Fact]
    public async Task ConfidenceIntervals_NoOptionsAndNoAtom_LearnsAPseudoAtom()
    {
        double[] values = Model.AR1(0.8).Values(5_000, seed: 3);
        IntervalEstimate last = await values.ToObservable().ConfidenceIntervals(Refresh.Every(Seconds(5)));
        Assert.Contains("pseudo", last.Cut);
        Assert.Equal(Direct(values, new EstimatorOptions()).Everything(), last.Everything());
    }

    [Fact]
    public async Task ConfidenceIntervals_CutOnTheUsersType_SeesTheItem()
    {
        double[] waits = Waits(2_000);
        var options = new MonitorOptions { Estimator = AtZero with { Cut = Cut.When<Job>(job => job.FoundIdle) }, Refresh = Refresh.AtEnd };
        IObservable<Job> jobs = waits.Select(wait => new Job("", wait, wait == 0)).ToObservable();

        Assert.Equal(Direct(waits).Numbers(), (await jobs.ConfidenceIntervals(job => job.Wait, options)).Numbers());
        Assert.Equal(Direct(waits).Numbers(), (await jobs.ConfidenceIntervalsByKey(job => job.Queue, job => job.Wait, options)).Numbers());
        Assert.Equal(
            Direct(waits).Numbers(),
            (await jobs.ConfidenceIntervalsByKey(job => job.Queue, job => new Observation(job.Wait), options)).Numbers());
    }

    [Fact]
    public async Task Callbacks_ThatThrow_EndTheStreamWithTheirError()
    {
        IObservable<double> source = Waits(100).ToObservable();
        MonitorOptions options = Monitor(Refresh.AtEnd);
        MonitorOptions badCut = options with { Estimator = new() { Cut = Cut.When<double>(_ => throw new IOException()) } };

        await Assert.ThrowsAsync<IOException>(async () => await source.ConfidenceIntervals(_ => throw new IOException(), options));
        await Assert.ThrowsAsync<IOException>(
            async () => await source.ConfidenceIntervalsByKey(_ => throw new IOException(), x => x, options));
        await Assert.ThrowsAsync<IOException>(async () => await source.ConfidenceIntervals(badCut));
        await Assert.ThrowsAsync<IOException>(async () => await source.RegenerationBlocks(_ => throw new IOException(), x => x));
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await source.ConfidenceIntervalsByKey(_ => null!, x => x, options));
    }

    [Fact]
    public async Task ConfidenceIntervals_SchedulerThatBlocks_IsRefusedOnlyIfThereAreTimers()
    {
        var (source, counted) = (Observable.Return(1.0), new MonitorOptions { Refresh = Refresh.AtEnd });

        Assert.Throws<ArgumentException>("scheduler", () => source.ConfidenceIntervals(new MonitorOptions(), Scheduler.Immediate));
        Assert.Throws<ArgumentException>(
            "scheduler", () => source.ConfidenceIntervals(counted with { IdleAfter = TimeSpan.FromSeconds(1) }, Scheduler.CurrentThread));
        Assert.Equal(1, (await source.ConfidenceIntervals(counted, Scheduler.Immediate)).Seen);
    }

    [Fact]
    public void ConfidenceIntervalsByKey_OneKeyPassesTheLimit_TheOthersCarryOnAndTheStreamFailsAtItsEnd()
    {
        Exception? error = null;
        var options = new MonitorOptions { Estimator = AtZero with { Statistics = [Statistic.Correlation(1)], MaxRetainedValues = 100 } };

        Waits(500).Index().ToObservable()
            .ConfidenceIntervalsByKey(row => row.Index % 10 == 9 ? "quiet" : "busy", row => row.Item, options, _scheduler)
            .Subscribe(_results.Add, e => error = e);

        Assert.Equal([("busy", true), ("quiet", false)], _results.Select(result => (result.Series, result.Status == Status.Idle)));
        Assert.Equal(50, _results[1].Seen);
        Assert.Contains("'busy'", Assert.IsType<LimitExceededException>(error).Message);
    }

    [Fact]
    public void ConfidenceIntervals_LimitPassedOnTheTimer_EndsTheStreamWithThatError()
    {
        using var source = new Subject<double>();
        Exception? error = null;
        var options = new MonitorOptions { Estimator = AtZero with { Statistics = [Statistic.Correlation(1)], MaxRetainedValues = 100 } };
        source.ConfidenceIntervals(options, _scheduler).Subscribe(_results.Add, e => error = e);

        Array.ForEach(Waits(500), source.OnNext);
        _scheduler.Start();

        Assert.IsType<LimitExceededException>(error);
        Assert.False(source.HasObservers);
    }

    [Fact]
    public void ConfidenceIntervals_DurationWindow_RunsOnTheSchedulersClock()
    {
        var options =
            new MonitorOptions { Estimator = AtZero with { Window = Window.OfDuration(Seconds(1_000)) }, Refresh = Refresh.AtEnd };
        double[] waits = Waits(5_000);
        Observable.Interval(Seconds(1), _scheduler).Take(waits.Length).Select(i => waits[i]).ConfidenceIntervals(options, _scheduler)
            .Subscribe(_results.Add);
        _scheduler.Start();
        Assert.InRange(Assert.Single(_results).Observations, 950, 1_050);
    }

    [Fact]
    public void ConfidenceIntervals_Silence_IsIdleThenStartsAfreshAfterExpiry()
    {
        using var source = new Subject<double>();
        source.ConfidenceIntervals(
            Monitor(Refresh.EveryObservations(100)) with { IdleAfter = Seconds(10), ExpireAfter = Seconds(60) }, _scheduler)
            .Subscribe(_results.Add);

        Array.ForEach(Waits(30), source.OnNext);
        _scheduler.AdvanceBy(Seconds(100).Ticks);
        Array.ForEach(Waits(100), source.OnNext);

        Assert.Equal([(true, 30L), (false, 100L)], _results.Select(r => (r.Status == Status.Idle, r.Seen)));
    }

    [Fact]
    public void ConfidenceIntervalsByKey_KeysComeAndGo_AreCappedCountedAndExpired()
    {
        long refused = 0;
        int thread = Environment.CurrentManagedThreadId;
        using var listener = new MeterListener();
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => refused += thread == Environment.CurrentManagedThreadId ? count : 0);
        listener.EnableMeasurementEvents(OperatorMeter.Refused);
        using var jobs = new Subject<Job>();
        MonitorOptions options = Monitor(Refresh.Parse("5s"), "idle") with { MaxSeries = 2, ExpireAfter = Seconds(20) };
        jobs.ConfidenceIntervalsByKey(job => job.Queue, job => job.Wait, options, _scheduler).Subscribe(_results.Add);

        Array.ForEach(["a", "b", "c", "a"], queue => jobs.OnNext(new Job(queue, 0, true)));
        _scheduler.AdvanceBy(Seconds(30).Ticks);
        jobs.OnNext(new Job("c", 0, true));
        jobs.OnCompleted();

        Assert.Equal(
            ["a 2 ", "b 1 ", "a 2 idle", "b 1 idle", "c 1 "], _results.Select(r => $"{r.Series} {r.Seen} {string.Concat(r.Alerts)}"));
        Assert.Equal(1, refused);
    }

    [Theory]
    [InlineData("1000000")]
    [InlineData("1h")]
    public void ConfidenceIntervals_BetweenRefreshes_AllocatesNothingPerObservation(string refresh)
    {
        using var source = new Subject<double>();
        double[] waits = Waits(100_000);
        Action<double> push = source.OnNext;
        using IDisposable subscription = source.ConfidenceIntervals(Refresh.Parse(refresh)).Subscribe();
        Array.ForEach(waits, push);

        long before = GC.GetAllocatedBytesForCurrentThread();
        Array.ForEach(waits, push);

        // The store takes a few hundred bytes to merge its blocks, once each time that the series doubles.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000);
    }

    private sealed record Job(string Queue, double Wait, bool FoundIdle);
}
