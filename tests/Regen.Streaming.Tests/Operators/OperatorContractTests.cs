using System.Reactive;
using System.Reactive.Concurrency;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using Microsoft.Reactive.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Operators;

/// <summary>The same round of cases for every way from values to intervals.</summary>
public sealed class OperatorContractTests : ReactiveTest
{
    private static readonly Dictionary<string, Func<IObservable<double>, MonitorOptions, IScheduler, IObservable<IntervalEstimate>>> Ways =
        new()
        {
            ["values"] = (source, options, scheduler) => source.ConfidenceIntervals(options, scheduler),
            ["items"] = (source, options, scheduler) => source.ConfidenceIntervals(x => x, options, scheduler),
            ["observations"] = (source, options, scheduler) =>
                source.Select(x => new Observation(x)).ConfidenceIntervals(options, scheduler),
            ["keyed"] = (source, options, scheduler) => source.ConfidenceIntervalsByKey(_ => "", x => x, options, scheduler),
            ["staged"] = (source, options, scheduler) => source.RegenerationBlocks(x => x == 0, x => x).Bootstrap(options, scheduler),
        };

    private static readonly long Second = TimeSpan.TicksPerSecond;
    private readonly TestScheduler _scheduler = new();

    public static TheoryData<string> Names => [.. Ways.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void BadArguments_ThrowAtTheCall(string way)
    {
        IObservable<double> never = Observable.Never<double>();
        Assert.Throws<ArgumentNullException>(() => Ways[way](null!, new MonitorOptions(), _scheduler));
        Assert.Throws<ArgumentNullException>(() => Ways[way](never, null!, _scheduler));
        Assert.Throws<ArgumentNullException>(() => Ways[way](never, new MonitorOptions(), null!));
        Assert.Contains(
            "Level",
            Assert.ThrowsAny<ArgumentException>(
                () => Ways[way](never, new MonitorOptions { Estimator = new() { Level = 95 } }, _scheduler)).Message);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Empty_CompletesWithAStatusForItsSeries(string way)
    {
        ITestableObserver<IntervalEstimate> results = Watch(way, Observable.Empty<double>(), Refresh.Parse("5s"));
        Assert.Equal(way == "keyed" ? ["0 end"] : ["0 seen 0", "0 end"], Story(results));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Timed_PublishesChangesAndALastResult(string way)
    {
        ITestableObservable<double> source = _scheduler.CreateHotObservable(
            OnNext(1 * Second, 0.0), OnNext(2 * Second, 0.0), OnNext(16 * Second, 0.0), OnNext(21 * Second, 3.0),
            OnCompleted<double>(22 * Second));
        ITestableObserver<IntervalEstimate> results = Watch(way, source, Refresh.Parse("5s"));

        // This returns only if the timer has been stopped.
        _scheduler.Start();

        Assert.Equal(["5 seen 2", "20 seen 3", "22 seen 4", "22 end"], Story(results));
        source.Subscriptions.AssertEqual(Subscribe(0, 22 * Second));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Counted_PublishesAsTheLastObservationArrives(string way)
    {
        ITestableObservable<double> source = _scheduler.CreateHotObservable(
            [.. Enumerable.Range(1, 6).Select(i => OnNext(i * Second, 0.0)), OnCompleted<double>(9 * Second)]);
        ITestableObserver<IntervalEstimate> results = Watch(way, source, Refresh.EveryObservations(3));
        _scheduler.Start();
        Assert.Equal(["3 seen 3", "6 seen 6", "9 end"], Story(results));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void SourceError_IsPassedOnAndStopsTheTimer(string way)
    {
        ITestableObservable<double> source = _scheduler.CreateHotObservable(
            OnNext(Second, 0.0), OnError<double>(2 * Second, new IOException()));
        ITestableObserver<IntervalEstimate> results = Watch(way, source, Refresh.Parse("5s"));
        _scheduler.Start();
        Assert.Equal(["2 IOException"], Story(results));
        source.Subscriptions.AssertEqual(Subscribe(0, 2 * Second));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Dispose_LeavesTheSourceAndStopsTheTimer(string way)
    {
        ITestableObservable<double> source = _scheduler.CreateHotObservable(OnNext(Second, 0.0), OnNext(8 * Second, 0.0));
        ITestableObserver<IntervalEstimate> results = _scheduler.CreateObserver<IntervalEstimate>();
        IDisposable subscription = Ways[way](source, Monitor(Refresh.Parse("5s")), _scheduler).Subscribe(results);
        _scheduler.Schedule(Seconds(3), subscription.Dispose);
        _scheduler.Start();
        Assert.Empty(results.Messages);
        source.Subscriptions.AssertEqual(Subscribe(0, 3 * Second));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task EndlessSynchronousSource_StopsWhenEnoughIsTaken(string way)
    {
        IObservable<double> endless = Observable.Repeat(0.0);
        IList<IntervalEstimate> results = await Ways[way](endless, Monitor(Refresh.EveryObservations(10)), _scheduler).Take(2).ToList();
        Assert.Equal([10, 20], results.Select(r => r.Seen));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task EachSubscription_HasItsOwnStateAndTheEstimatorsNumbers(string way)
    {
        double[] waits = Waits(3_000);
        IObservable<IntervalEstimate> intervals = Ways[way](waits.ToObservable(), Monitor(Refresh.EveryObservations(700)), _scheduler);
        Assert.Equal(Direct(waits).Numbers(), (await intervals).Numbers());
        Assert.Equal(Direct(waits).Numbers(), (await intervals).Numbers());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void SubscriberThrows_ReachesTheProducerAndIsNotHandedBack(string way)
    {
        using var source = new Subject<double>();
        bool handedBack = false;
        using IDisposable subscription = Ways[way](source, Monitor(Refresh.EveryObservations(1)), _scheduler)
            .Subscribe(_ => throw new FormatException(), _ => handedBack = true);
        Assert.Throws<FormatException>(() => source.OnNext(0));
        Assert.False(handedBack);
        Assert.False(source.HasObservers);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void SubscriberEndsTheSourceFromAResult_CountsNothingTwice(string way)
    {
        using var source = new Subject<double>();
        ITestableObserver<IntervalEstimate> results = _scheduler.CreateObserver<IntervalEstimate>();
        Ways[way](source, Monitor(Refresh.EveryObservations(2)), _scheduler).Do(results).Subscribe(_ => source.OnCompleted());
        source.OnNext(0);
        source.OnNext(0);
        Assert.Equal(["0 seen 2", "0 end"], Story(results));
    }

    private static string[] Story(ITestableObserver<IntervalEstimate> results) =>
        [.. results.Messages.Select(m => $"{m.Time / Second} " + m.Value.Kind switch
    {
        NotificationKind.OnNext => $"seen {m.Value.Value.Seen}",
        NotificationKind.OnError => m.Value.Exception!.GetType().Name,
        _ => "end",
    })];

    private ITestableObserver<IntervalEstimate> Watch(string way, IObservable<double> source, Refresh refresh)
    {
        ITestableObserver<IntervalEstimate> results = _scheduler.CreateObserver<IntervalEstimate>();
        Ways[way](source, Monitor(refresh), _scheduler).Subscribe(results);
        return results;
    }
}
