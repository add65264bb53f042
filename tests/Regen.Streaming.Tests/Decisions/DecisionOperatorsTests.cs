using System.Reactive.Linq;
using System.Reactive.Subjects;
using Regen.Models;

namespace Regen.Streaming.Tests.Decisions;

public sealed class DecisionOperatorsTests
{
    private static readonly Tolerance TenPercent = Tolerance.Parse("10%");
    private static readonly double[] Waits = Model.MM1(0.5).Values(200_000, seed: 1);
    private static readonly MonitorOptions Counted = new() { Refresh = Refresh.EveryObservations(1000) };

    [Fact]
    public async Task UntilPrecise_AnEndlessSource_CompletesWithANarrowInterval_AndUnsubscribes()
    {
        long taken = 0;
        IntervalEstimate last = await Model.MM1(0.5).Observations(seed: 1).Select(wait => wait.Value).ToObservable()
            .Do(_ => taken++).UntilPrecise(TenPercent).SingleAsync();

        // The asymptotic variance is 29 times the squared mean, so ±10% takes 11,141 values.
        Assert.Equal((Status.Ok, taken, null), (last.Status, last.Seen, last.Needed));
        Assert.InRange((last.Upper.Value - last.Lower.Value) / 2, 0, 0.1 * last.Estimate.Value);
        Assert.InRange(last.Seen, 11_141, 4 * 11_141);
    }

    [Fact]
    public async Task Precision_StopsAtTheSameValue_WhateverTheRefreshOrPath()
    {
        IntervalEstimate alone = await Waits.ToObservable().UntilPrecise(TenPercent);
        MonitorOptions often = new() { Refresh = Refresh.EveryObservations(777), Precision = TenPercent };

        Assert.Equal(alone, await Waits.ToObservable().ConfidenceIntervals(often));
        Assert.Equal(alone, await Waits.Select(wait => new Observation(wait)).ToObservable().ConfidenceIntervals(often));
    }

    [Fact]
    public void Precision_StopsAtTheSameValue_AfterARestart()
    {
        MonitorOptions options = new() { Refresh = Refresh.AtEnd, Precision = TenPercent };
        SeriesSet Open() => new(options, TimeProvider.System, _ => { }) { ClosesWhenEnough = true };
        SeriesSet whole = Open(), first = Open(), second = Open();
        whole.Get("").Add(Waits);
        int stop = (int)whole.Get("").Estimator.Seen;
        first.Get("").Add(Waits.AsSpan(0, stop - 5));
        second.Restore(first.Save([]));
        second.Get("").Add(Waits.AsSpan(stop - 5));

        Assert.Equal((false, true, stop), (first.HasEnough, second.HasEnough, second.Get("").Estimator.Seen));
    }

    [Fact]
    public async Task UntilPrecise_ASourceThatEndsFirst_SaysWhatIsNeeded()
    {
        IntervalEstimate last = await Waits[..20_000].ToObservable().UntilPrecise(Tolerance.Parse("2%"));

        Assert.InRange(last.Needed.Value, 278_516, 3 * 278_516);
    }

    [Fact]
    public async Task Requirements_AreJudgedOnAllTheValues_UnderTheCurrentScope()
    {
        double[] path = [.. Waits[..5000], .. Waits[5000..10_000].Select(wait => wait + 100), .. Waits[10_000..40_000]];
        IntervalEstimate last = await path.ToObservable().ConfidenceIntervals(
            Counted with { Requirements = [Requirement.Parse("mean<5")] });

        Assert.InRange(last.Estimate.Value, 0.8, 1.2);
        Assert.Equal([new("mean<5", RequirementOutcome.Fail)], last.Requirements);
    }

    [Fact]
    public async Task CompareWith_ColdSources_AreComparedByBlocks()
    {
        Comparison last = await Model.MM1(0.6).Values(50_000, seed: 2).ToObservable(System.Reactive.Concurrency.Scheduler.Immediate)
            .CompareWith(Waits[..50_000].ToObservable(System.Reactive.Concurrency.Scheduler.Immediate), Counted);

        Assert.Equal((ComparisonBasis.Blocks, ComparisonVerdict.Better), (last.Basis, last.Verdict));
        Assert.InRange(-1.0 / 3, last.Lower.Value, last.Upper.Value);
    }

    [Fact]
    public void CompareWith_InterleavedSources_ArePaired_AndPassOnErrorsAndDisposal()
    {
        Subject<double> baseline = new(), candidate = new();
        List<Comparison> seen = [];
        Exception failure = null;
        using IDisposable subscription = baseline.CompareWith(candidate, Counted).Subscribe(seen.Add, error => failure = error);
        foreach ((string side, double value) in CanaryTests.Requests(30_000, 1.3))
        {
            (side == "v1" ? baseline : candidate).OnNext(value);
        }

        Assert.Equal((ComparisonBasis.Paired, ComparisonVerdict.Worse), (seen[^1].Basis, seen[^1].Verdict));
        candidate.OnError(new TimeoutException());
        Assert.IsType<TimeoutException>(failure);
        Assert.False(baseline.HasObservers);
    }

    [Fact]
    public async Task CompareBy_NoCandidate_IsUnsure_AndNoValuesGiveNothing()
    {
        Comparison last = await Waits[..5000].ToObservable().CompareBy(_ => "v1", "v1", wait => wait, Counted);

        Assert.Equal((ComparisonVerdict.Unsure, 0), (last.Verdict, last.Candidate.Runs));
        Assert.Empty(await Observable.Empty<double>().CompareBy(_ => "v1", "v1", wait => wait, Counted).ToList());
    }

    [Fact]
    public void BadArguments_ThrowAtTheCall()
    {
        IObservable<double> source = Observable.Never<double>();

        Assert.Throws<ArgumentNullException>(() => source.UntilPrecise(null));
        Assert.Throws<ArgumentException>(() => source.UntilPrecise(Tolerance.OfShare(0)));
        Assert.Throws<ArgumentNullException>(() => source.CompareWith(null, Counted));
        Assert.Throws<ArgumentNullException>(() => source.CompareBy(_ => "v1", null, wait => wait, Counted));
        Assert.Throws<ArgumentException>(() => source.ConfidenceIntervals(Counted with { Requirements = [Requirement.Parse("p95<1")] }));
    }
}
