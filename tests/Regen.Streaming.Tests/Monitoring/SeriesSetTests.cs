using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Monitoring;

public sealed class SeriesSetTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly List<IntervalEstimate> _results = [];

    [Fact]
    public void Add_SpanAcrossSeveralCounts_PublishesAtExactlyEachCount()
    {
        double[] waits = Waits(2_500);
        waits[10] = waits[1_000] = double.NaN;
        SeriesSet set = Create(Monitor(Refresh.EveryObservations(1_000)));

        set.Get("a")!.Add(waits);
        set.Complete();

        Assert.Equal([1_000, 2_000, 2_498], _results.Select(r => r.Seen));
        Assert.Equal(Direct(waits.AsSpan(0, 2_002), series: "a").Numbers(), _results[1].Numbers());
    }

    [Theory]
    [InlineData("5s")]
    [InlineData("1000")]
    public void Add_PastALimitAfterAResult_PublishesThatTheSeriesHasStopped(string refresh)
    {
        EstimatorOptions estimator = AtZero with { Statistics = [Statistic.Correlation(1)], MaxRetainedValues = 100 };
        SeriesSet set = Create(new MonitorOptions { Estimator = estimator, Refresh = Refresh.Parse(refresh) });

        foreach (double wait in Waits(200))
        {
            set.Get("busy")!.Add(wait);
            if (refresh == "5s")
            {
                set.Refresh();
            }
        }

        Assert.Same(_results[^1], Assert.Single(_results, result => result.Status == Status.Idle));
        Assert.Contains("has stopped", _results[^1].Explanation);
        Assert.Contains("'busy'", set.UnhandledLimit!.Message);
    }

    [Fact]
    public void Add_PastALimit_StopsThatSeriesUntilItExpires()
    {
        List<LimitExceededException> told = [];
        SeriesSet set = Create(new MonitorOptions
        {
            Estimator = AtZero with { Statistics = [Statistic.Correlation(1)], MaxRetainedValues = 100 },
            ExpireAfter = TimeSpan.FromMinutes(1),
            OnLimit = told.Add,
        });

        for (int minute = 0; minute < 3; minute++)
        {
            set.Get("busy")!.Add(Waits(minute < 2 ? 200 : 50));
            set.Refresh();
            _clock.Advance(TimeSpan.FromMinutes(1));
        }

        Assert.Single(told);
        Assert.Equal([true, false], _results.Select(r => r.Status == Status.Idle));
        Assert.Equal(50, _results[^1].Seen);
    }

    [Fact]
    public void Add_EveryBlocks_PublishesAtTheObservationThatClosesTheBlock()
    {
        double[] waits = Waits(1_000);
        int[] hits = [.. Enumerable.Range(1, waits.Length).Where(n => waits[n - 1] == 0)];

        Create(Monitor(Refresh.EveryBlocks(70))).Get("a")!.Add(waits);

        // The first hit only ends the stretch that is left out.
        Assert.Equal(hits.Where((_, i) => i > 0 && i % 70 == 0).Select(n => (long)n), _results.Select(r => r.Seen));
    }

    [Fact]
    public void Add_EveryBlocksWhileLearning_CountsObservationsUntilTheCutIsFrozen()
    {
        Create(new MonitorOptions { Refresh = Refresh.EveryBlocks(500) }).Get("a")!.Add(Waits(6_000));

        Assert.Equal([500, 1_000, 1_500, 2_000], _results.Take(4).Select(r => r.Seen));
        Assert.Equal([1_500, 2_000, 2_500], _results.Skip(5).Take(3).Select(r => r.Blocks));
    }

    [Fact]
    public void Complete_ResultJustPublished_IsNotRepeated()
    {
        SeriesSet set = Create(Monitor(Refresh.EveryObservations(100)));
        set.Get("whole")!.Add(Waits(100));
        set.Get("empty");
        set.Complete();
        Assert.Equal([("whole", 100L), ("empty", 0L)], _results.Select(r => (r.Series, r.Seen)));
    }

    [Fact]
    public void Refresh_ManySeries_PublishesTheChangedOnesInFirstSeenOrder()
    {
        SeriesSet set = Create(Monitor(Refresh.Parse("5s")));
        string[] keys = [.. Enumerable.Range(0, 300).Select(i => $"k{i * 7 % 300}")];
        foreach ((int i, string key) in keys.Index())
        {
            set.Ingest.Find(key.AsSpan())!.Add(Waits(200, i));
        }

        set.Refresh();
        Assert.Equal(keys.Select((key, i) => Direct(Waits(200, i), series: key).Numbers()), _results.Select(r => r.Numbers()));

        _results.Clear();
        set.Get("k7")!.Add(1.0);
        set.Refresh();
        Assert.Equal("k7", Assert.Single(_results).Series);
    }

    [Fact]
    public void Refresh_OneSeriesOfRubbish_LeavesTheOthersAlone()
    {
        SeriesSet set = Create(Monitor(Refresh.AtEnd));
        set.Get("bad")!.Add([double.NaN, double.PositiveInfinity, 0, double.MaxValue, 0, -double.MaxValue, 0]);
        set.Get("good")!.Add(Waits(500));
        set.Complete();
        Assert.Equal(2, _results[0].Skipped);
        Assert.Equal(Direct(Waits(500), series: "good").Numbers(), _results[1].Numbers());
    }

    [Fact]
    public void Get_PastTheCap_RefusesNewKeysOnly()
    {
        SeriesSet set = Create(Monitor(Refresh.AtEnd) with { MaxSeries = 2 });
        bool[] accepted = [.. "abcadb".Select(key => set.Get(key.ToString()) is not null)];
        Assert.Equal([true, true, false, true, false, true], accepted);
        Assert.Equal((2, 2L), (set.Count, set.Refused));
    }

    [Fact]
    public void Sweep_SilentSeries_IsIdleOnceWithItsLastIntervalAndThenRecovers()
    {
        SeriesSet set = Create(Monitor(Refresh.EveryObservations(500), "idle") with { IdleAfter = Seconds(30) });
        set.Get("a")!.Add(Waits(500));
        SweepFor(set, seconds: 30);
        Assert.Single(_results);

        SweepFor(set, seconds: 100);
        set.Get("a")!.Add(Waits(500));

        Assert.Equal(3, _results.Count);
        Assert.Equal((_results[0] with { Status = Status.Idle }).Numbers(), _results[1].Numbers());
        Assert.Equal(["", "idle", ""], _results.Select(r => string.Concat(r.Alerts)));
        Assert.NotEqual(Status.Idle, _results[2].Status);
    }

    [Fact]
    public void Sweep_ExpiredSeries_PublishesWhatItHadAndMakesRoom()
    {
        var expired = new List<(string, int)>();
        var sink = new Sink(_results.Add, series => expired.Add((series.Name, _results.Count)));
        var set = new SeriesSet(Monitor(Refresh.AtEnd) with { ExpireAfter = Seconds(10), MaxSeries = 1 }, _clock, sink);
        set.Get("a")!.Add(Waits(77));

        SweepFor(set, seconds: 12);

        Assert.Equal((Status.Idle, 77), (Assert.Single(_results).Status, _results[0].Seen));
        Assert.Equal([("a", 1)], expired);
        Assert.Empty(set.All);
        Assert.Equal(0, set.Get("a")!.Estimator.Seen);
    }

    [Fact]
    public void Add_NoTimeOfItsOwn_TakesTheClocks()
    {
        SeriesSet set = Create(new MonitorOptions { Estimator = AtZero with { Weight = Weight.Time }, Refresh = Refresh.AtEnd });
        for (int i = 0; i < 50; i++)
        {
            set.Get("depth")!.Add(0.0);
            _clock.Advance(Seconds(99));
            set.Get("depth")!.Add([100.0]);
            _clock.Advance(Seconds(1));
        }

        set.Complete();

        Assert.Equal(1, _results[0].Estimate!.Value, 1e-9);
    }

    private SeriesSet Create(MonitorOptions options) => new(options, _clock, _results.Add);

    private void SweepFor(SeriesSet set, int seconds)
    {
        for (int i = 0; i < seconds; i++)
        {
            _clock.Advance(Seconds(1));
            set.Sweep();
        }
    }

    private sealed class Sink(Action<IntervalEstimate> publish, Action<SeriesIdentity> remove) : IResultSink
    {
        public void Publish(SeriesResult result) => publish(result.Estimate);

        public void Remove(SeriesIdentity series) => remove(series);
    }
}
