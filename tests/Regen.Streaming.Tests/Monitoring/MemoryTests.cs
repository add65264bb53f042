using Microsoft.Extensions.Time.Testing;

namespace Regen.Streaming.Tests.Monitoring;

public sealed class MemoryTests
{
    private readonly List<IntervalEstimate> _results = [];

    [Fact]
    public void Get_PastMaxMemory_RefusesNewKeysUntilThereIsRoomAgain()
    {
        SeriesSet set = Create(new() { MaxMemory = 1_000 });
        long others = 0;
        set.Memory.Measure = () => others + (100 * set.Count);

        AddToKeys(set, 0, 20);
        AddToKeys(set, 0, 1);

        Assert.Equal((11, 9, 2, true), (set.Count, set.Refused, set.Find("0")!.Received, set.IsShortOfMemory));
        others = -100;
        Assert.NotNull(set.Get("new"));
    }

    [Fact]
    public void Get_WithALimitThatTheProcessIsAlreadyPast_KeepsOneSeries()
    {
        SeriesSet set = Create(new() { MaxMemory = 1_000_000 });

        AddToKeys(set, 0, 5);
        set.Refresh();

        Assert.Equal((1, 4), (set.Count, set.Refused));
    }

    [Fact]
    public void Get_ByDefaultInAnApplicationThatFillsTheMemory_StillKeepsAThousandSeries()
    {
        SeriesSet set = Create(new());
        set.Memory.Measure = () => long.MaxValue;

        AddToKeys(set, 0, 1_010);
        set.Sweep();

        Assert.Equal((1_000, 10), (set.Count, set.Refused));
    }

    [Fact]
    public void Sweep_WhenTheSeriesOutgrowTheLimit_ExpiresTheNewestAsIdle()
    {
        SeriesSet set = Create(new() { MaxMemory = 1_000 });
        long each = 50;
        set.Memory.Measure = () => each * set.Count;
        AddToKeys(set, 0, 20);

        each = 60;
        set.Sweep();
        set.Sweep();

        Assert.Equal([("18", Status.Idle), ("19", Status.Idle)], _results.Select(result => (result.Series, result.Status)));
        Assert.Null(set.Get("19"));
    }

    [Theory]
    [InlineData(16, 200_000)]
    [InlineData(100, 32_768)]
    [InlineData(5_000, 512)]
    public void AutomaticWarmup_WithManySeries_ChoosesAtTheirShareOfTheValues(int keys, int share)
    {
        SeriesSet set = Create(new() { Estimator = new() { Warmup = Warmup.Auto, Cut = Cut.At(0) } });
        AddToKeys(set, 0, keys);

        foreach (Series series in new[] { set.All.First(), set.All.Last() })
        {
            series.Add(new double[share - 2]);
            Assert.True(series.Estimator.IsLearning);
            series.Add(0);
            Assert.False(series.Estimator.IsLearning);
        }
    }

    [Fact]
    public void ManySeries_PackedAndRestored_GiveWhatASingleEstimatorDoes()
    {
        var options = new MonitorOptions();
        SeriesSet set = Create(options), restored = Create(options);
        var alone = new RegenerativeEstimator(options.Estimator, "0");
        double[] waits = Models.Model.MM1(0.8).Values(9_000, seed: 1);
        alone.Add(waits);

        set.Get("0")!.Add(waits.AsSpan(0, 3_000));
        AddToKeys(set, 1, SeriesSet.PackedFrom + 1);
        Array.ForEach(waits[3_000..6_000], set.Get("0")!.Add);
        restored.Restore(set.Save([]));
        restored.Get("0")!.Add(waits.AsSpan(6_000));

        Assert.Equal(alone.Estimate().Upper, restored.Get("0")!.Estimator.Estimate().Upper);
        Assert.Equal(1, restored.All.Last().Estimator.Estimate().Latest);
    }

    [Theory]
    [InlineData("500MB", 500_000_000)]
    [InlineData("1.5 gb", 1_500_000_000)]
    [InlineData("512Mi", 536_870_912)]
    [InlineData("2GiB", 2_147_483_648)]
    [InlineData("3e8", 300_000_000)]
    public void Size_IsReadInBytes(string text, long bytes) => Assert.Equal(bytes, SettingText.Size(text));

    [Theory]
    [InlineData("")]
    [InlineData("500")]
    [InlineData("-1GB")]
    [InlineData("lots")]
    public void Size_Unlikely_IsRefused(string text) => Assert.Throws<FormatException>(() => SettingText.Size(text));

    private static void AddToKeys(SeriesSet set, int from, int to)
    {
        for (int key = from; key < to; key++)
        {
            set.Get($"{key}")?.Add(1);
        }
    }

    private SeriesSet Create(MonitorOptions options) => new(options, new FakeTimeProvider(), _results.Add);
}
