using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Monitoring;

public sealed class SeriesSetCheckpointTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly List<IntervalEstimate> _results = [];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Restore_AtAnyPointWithAnyOptions_PublishesWhatNeverStoppingDoes(int seed)
    {
        var random = new Random(seed);
        (EstimatorOptions estimator, Observation[] data) = RandomCase.Of(random);
        string statistic = estimator.Statistics[0].Name;
        var options = new MonitorOptions
        {
            Estimator = estimator,
            Refresh = RandomCase.Pick(random, Refresh.EveryObservations(613), Refresh.EveryBlocks(450), Refresh.AtEnd),
            Alerts = [.. new[] { $"{statistic}>0.2", $"{statistic}<20", "stalled" }.Select(AlertRule.Parse)],
            MaxSeries = 2,
        };

        // Stops fall anywhere but at the very end, where a restored set would publish its last results again.
        HashSet<int> stops = [0, 1, .. Enumerable.Range(0, 6).Select(_ => random.Next(data.Length - 20))];

        Assert.Equal(Run(options, data, stops: []), Run(options, data, stops));
    }

    [Fact]
    public void Restore_KeepsTheLabelsInTheirOrder()
    {
        var set = new SeriesSet(Monitor(Refresh.AtEnd), _clock, _results.Add);
        set.Get("zone=a,host=b", new Dictionary<string, string> { ["zone"] = "a", ["host"] = "b" })!.Add(1);

        Restore(set.Save([]), Monitor(Refresh.AtEnd)).Complete();

        Assert.Equal([new("zone", "a"), new("host", "b")], Assert.Single(_results).Labels.ToArray());
    }

    [Fact]
    public void Restore_GivesBackThePositionAndPublishesEverySeriesOnce()
    {
        MonitorOptions options = Monitor(Refresh.Parse("5s"));
        SeriesSet set = Filled(options);
        set.Refresh();
        string[] before = [.. _results.Select(r => r.Everything())];
        _results.Clear();

        byte[] saved = set.Save([1, 2, 3]);
        set = new SeriesSet(options, _clock, _results.Add);
        byte[] position = set.Restore(saved);
        set.Refresh();
        set.Complete();

        Assert.Equal([1, 2, 3], position);
        Assert.Equal(before, _results.Select(r => r.Everything()));
    }

    [Fact]
    public void Restore_Silence_CarriesOnWithoutTheDowntime()
    {
        MonitorOptions options = Monitor(Refresh.AtEnd) with { ExpireAfter = Seconds(60) };
        SeriesSet set = Filled(options);
        set.Sweep();
        _clock.Advance(Seconds(40));
        byte[] checkpoint = set.Save([]);
        _clock.Advance(TimeSpan.FromDays(1));

        set = Restore(checkpoint, options);
        _clock.Advance(Seconds(19));
        set.Sweep();
        Assert.Equal(2, set.Count);
        _clock.Advance(Seconds(1));
        set.Sweep();
        Assert.Equal(0, set.Count);
    }

    [Fact]
    public void Restore_OtherRulesRefreshAndCap_KeepsTheSeriesAndTheRulesInCommon()
    {
        static MonitorOptions OneEpoch(MonitorOptions options) => options with { Estimator = options.Estimator with { Changes = false } };
        SeriesSet set = new(OneEpoch(Monitor(Refresh.EveryObservations(1_000), "mean>0.5", "mean>0.1")), _clock, _results.Add);
        set.Get("a")!.Add(Waits(20_000));
        set.Get("b");
        Assert.Equal(["mean>0.5", "mean>0.1"], _results[^1].Alerts);

        // The mean is now just over 0.5: too near to fire the rule anew, but not back.
        set.Get("a")!.Add(new double[(int)(Waits(20_000).Sum() / 0.501) - 20_000]);
        set = Restore(set.Save([]), OneEpoch(Monitor(Refresh.EveryObservations(1), "mean>0.4999", "mean>0.5")) with { MaxSeries = 1 });
        set.Get("a")!.Add(0.0);

        Assert.Equal(["mean>0.5"], _results[^1].Alerts);
        Assert.Equal(2, set.Count);
    }

    [Fact]
    public void Restore_OtherOptionsOrSource_NamesTheDifference()
    {
        MonitorOptions options = Monitor(Refresh.AtEnd);
        byte[] checkpoint = Filled(options).Save([], "column=wait");

        Assert.Contains("column", Refusal(options, "column=depth"));
        Assert.Contains(
            "window",
            Refusal(options with { Estimator = AtZero with { Window = Window.OfCount(500) } }, "column=wait"),
            StringComparison.OrdinalIgnoreCase);

        string Refusal(MonitorOptions other, string source) =>
            Assert.Throws<CheckpointException>(() => new SeriesSet(other, _clock, _results.Add).Restore(checkpoint, source)).Message;
    }

    [Fact]
    public void Restore_AnEstimatorsCheckpoint_IsRefused() =>
        Assert.Throws<CheckpointException>(() => Restore(new RegenerativeEstimator(AtZero).Save(), Monitor(Refresh.AtEnd)));

    [Fact]
    public void Restore_TruncatedOrAltered_IsAlwaysACleanRefusal()
    {
        MonitorOptions options = Monitor(Refresh.EveryObservations(100), "mean>0.1");
        byte[] good = Filled(options).Save([9]);
        var random = new Random(5);
        for (int i = 0; i < 1_500; i++)
        {
            byte[] bad = (i % 3) switch
            {
                0 => good[..(i < 300 ? i / 3 : random.Next(good.Length))],
                1 => [.. good, .. new byte[random.Next(1, 40)]],
                _ => [.. good],
            };
            if (i % 3 == 2)
            {
                bad[i < 300 ? i / 3 : random.Next(bad.Length)] ^= (byte)random.Next(1, 256);
            }

            Assert.Contains(
                "checkpoint", Assert.Throws<CheckpointException>(() => Restore(bad, options)).Message, StringComparison.OrdinalIgnoreCase);
        }
    }

    private List<string> Run(MonitorOptions options, Observation[] data, HashSet<int> stops)
    {
        _results.Clear();
        var set = new SeriesSet(options, _clock, _results.Add);
        set.Get("main")!.Unit = "ms";
        set.Get("rare");
        for (int i = 0; i < data.Length; i++)
        {
            set = stops.Contains(i) ? Restore(set.Save([]), options) : set;
            set.Get(i % 97 == 0 ? "refused" : i % 9 == 0 ? "rare" : "main")?.Add(data[i]);
        }

        set.Complete();
        return [.. _results.Select(r => r.Everything()), $"refused {set.Refused}"];
    }

    private SeriesSet Filled(MonitorOptions options)
    {
        var set = new SeriesSet(options, _clock, _results.Add);
        set.Get("a")!.Add(Waits(900));
        set.Get("b")!.Add(Waits(30, seed: 2));
        set.Get("b")!.Unit = "s";
        return set;
    }

    private SeriesSet Restore(byte[] checkpoint, MonitorOptions options)
    {
        var set = new SeriesSet(options, _clock, _results.Add);
        set.Restore(checkpoint);
        return set;
    }
}
