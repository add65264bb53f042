using Microsoft.Extensions.Time.Testing;
using Regen.Models;

namespace Regen.Streaming.Tests.Monitoring;

public sealed class SetSnapshotTests
{
    private static readonly double[] Waits = Model.MM1(0.8).Values(2_000, seed: 1);
    private static readonly MonitorOptions Options = new() { Alerts = [AlertRule.Parse("mean>0.1")], IdleAfter = TimeSpan.FromSeconds(1) };

    private readonly FakeTimeProvider _clock = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void WriteTo_WhileSeriesChangeInAnyOrder_HoldsThemAsTheyWereAtTheStart(int seed)
    {
        SeriesSet set = Filled(series: 300), restored = Filled(series: 0);
        byte[] expected = set.Save([1]);
        var random = new Random(seed);
        Action<Series>[] changes =
        [
            series => series.Add(5),
            series => series.Add(Waits.AsSpan(0, 100)),
            series => series.Add(new Observation(double.NaN)),
            series => series.DiscardOpenBlock(),
            series => series.Publish(),
            _ => set.Get($"new-{random.Next()}"),
        ];
        using var store = new WatchedStream(() => Array.ForEach(changes, change => change(set.Get($"key-{random.Next(300)}")!)));

        set.Snapshot([1]).WriteTo(store, new Lock());

        Assert.Equal([1], restored.Restore(store.ToArray()));
        Assert.Equal(expected, restored.Save([1]));
    }

    [Fact]
    public void WriteTo_AfterARefresh_HoldsNoAlertThatFiredSinceTheStart()
    {
        SeriesSet set = Filled(series: 3);
        byte[] expected = set.Save([]);
        SetSnapshot snapshot = set.Snapshot([]);

        set.Refresh();

        Assert.Equal(expected, snapshot.ToArray());
        Assert.NotEqual(expected, set.Save([]));
    }

    [Fact]
    public void WriteTo_ManySeries_WritesSmallPartsWithoutTheGate()
    {
        var gate = new Lock();
        using var store = new WatchedStream(() => Assert.False(gate.IsHeldByCurrentThread));

        Filled(series: 300).Snapshot([]).WriteTo(store, gate);

        Assert.InRange(store.LargestWrite, 1, store.Length / 20);
    }

    [Fact]
    public void WriteTo_ASecondTime_ThrowsRatherThanWriteNoSeries()
    {
        SetSnapshot snapshot = Filled(series: 1).Snapshot([]);
        snapshot.ToArray();

        Assert.Throws<InvalidOperationException>(snapshot.ToArray);
    }

    [Fact]
    public async Task WriteTo_AStoreThatHangs_LetsAllSeriesChangeAndThenFinishes()
    {
        SeriesSet set = Filled(series: 1_000), restored = Filled(series: 0);
        var gate = new Lock();
        using SemaphoreSlim hung = new(0), mended = new(0);
        int writes = 0;
        using var store = new WatchedStream(() =>
        {
            if (++writes == 2)
            {
                hung.Release();
                mended.Wait();
            }
        });
        SetSnapshot snapshot = set.Snapshot([]);
        Task saving = Task.Run(() => snapshot.WriteTo(store, gate), TestContext.Current.CancellationToken);

        await hung.WaitAsync(TestContext.Current.CancellationToken);
        lock (gate)
        {
            set.DiscardOpenBlocks();
        }

        mended.Release();
        await saving;

        restored.Restore(store.ToArray());
        Assert.Equal(Filled(series: 1_000).Save([]), restored.Save([]));
    }

    private SeriesSet Filled(int series)
    {
        var set = new SeriesSet(Options, _clock, _ => { });
        for (int i = 0; i < series; i++)
        {
            set.Get($"key-{i}")!.Add(Waits.AsSpan(i % 100, 1_900));
        }

        return set;
    }

    private sealed class WatchedStream(Action onWrite) : MemoryStream
    {
        public int LargestWrite { get; private set; }

        public override void Write(byte[] buffer, int offset, int count)
        {
            LargestWrite = Math.Max(LargestWrite, count);
            onWrite();
            base.Write(buffer, offset, count);
        }
    }
}
