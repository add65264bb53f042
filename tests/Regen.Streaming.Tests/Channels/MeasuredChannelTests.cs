using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;
using Regen.Streaming.Tests.Pipeline;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Channels;

public sealed class MeasuredChannelTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly MemoryStore _store = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Waits_OfARandomQueue_AreThoseOfEachItemCutWhereItEmpties(int seed)
    {
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd);
        Channel<DateTimeOffset> jobs = pipeline.CreateChannel<DateTimeOffset>("jobs");
        var expected = new RegenerativeEstimator(AtZero, "jobs.wait");
        var random = new Random(seed);
        for (int step = 0; step < 20_000; step++)
        {
            _clock.Advance(TimeSpan.FromMicroseconds(random.Next(1, 200)));
            if (random.NextDouble() < 0.4)
            {
                jobs.Writer.TryWrite(_clock.GetUtcNow());
            }
            else if (jobs.Reader.TryRead(out DateTimeOffset written))
            {
                expected.Add(new Observation((_clock.GetUtcNow() - written).TotalSeconds) { State = jobs.Reader.Count });
            }
        }

        await pipeline.CompleteAsync(Cancellation);

        (IntervalEstimate wanted, IntervalEstimate wait) = (expected.Estimate(), Latest(pipeline, "jobs.wait"));
        Assert.Equal((wanted.Seen, wanted.Blocks, "atom 0", "s"), (wait.Seen, wait.Blocks, wait.Cut, wait.Unit));
        Assert.Equal(wanted.Estimate!.Value, wait.Estimate!.Value, 1e-12);
        Assert.Equal(wanted.Upper!.Value, wait.Upper!.Value, 1e-12);
    }

    [Fact]
    public async Task DeadReader_ShowsInBothSeriesAndNoThresholdOfTheWaitsFiresOnTheDepth()
    {
        await using IntervalPipeline pipeline = Start(Refresh.Every(Seconds(1)), "mean>100ms", "idle");
        Channel<int> jobs = pipeline.CreateChannel<int>("jobs", capacity: 3);
        jobs.Writer.TryWrite(0);
        await jobs.Reader.ReadAsync(Cancellation);
        Assert.Equal([true, true, true, false], Enumerable.Range(1, 4).Select(jobs.Writer.TryWrite));

        Pass(seconds: 4);
        Assert.NotEqual(Status.Idle, Latest(pipeline, "jobs.wait").Status);
        Pass(seconds: 300);

        Assert.Equal(["idle"], Latest(pipeline, "jobs.wait").Alerts);
        Assert.Equal((3, 0), (Latest(pipeline, "jobs.depth").SampleMean, Latest(pipeline, "jobs.depth").Alerts.Count));
    }

    [Fact]
    public async Task FullChannel_DroppingItsOldest_GivesTheWaitOfTheItemThatIsRead()
    {
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd);
        Channel<string> jobs =
            pipeline.CreateChannel<string>("jobs", new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
        jobs.Writer.TryWrite("old");
        _clock.Advance(Seconds(5));
        jobs.Writer.TryWrite("new");
        _clock.Advance(Seconds(2));

        Assert.Equal("new", await jobs.Reader.ReadAsync(Cancellation));
        await pipeline.CompleteAsync(Cancellation);
        Assert.Equal(2, Latest(pipeline, "jobs.wait").SampleMean);
    }

    [Fact]
    public async Task ManyWritersAndReaders_LoseNoItemAndCountEveryWait()
    {
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.Parse("10ms")), new PipelineOptions { Capacity = 1000 });
        Channel<int> jobs = pipeline.CreateChannel<int>("jobs", capacity: 16);
        Task<long>[] readers = [.. Enumerable.Range(0, 3).Select(_ => Task.Run(() => Sum(jobs.Reader)))];

        await Parallel.ForAsync(0, 50_000, Cancellation, jobs.Writer.WriteAsync);
        jobs.Writer.Complete();

        Assert.Equal(50_000L * 49_999 / 2, (await Task.WhenAll(readers)).Sum());
        await pipeline.CompleteAsync(Cancellation);
        Assert.Equal(50_000, Latest(pipeline, "jobs.wait").Seen + pipeline.Dropped);
    }

    [Fact]
    public async Task Restart_EvenOneWithoutTheChannel_KeepsItsSeries()
    {
        foreach (int items in new[] { 5, 0, 7 })
        {
            await using IntervalPipeline pipeline = Start(Refresh.AtEnd);
            using IDisposable own = pipeline.Listen(new InstrumentSource("jobs.wait") { Alerts = [AlertRule.Parse("mean>1s")] });
            Channel<int>? jobs = items > 0 ? pipeline.CreateChannel<int>("jobs") : null;
            for (int i = 0; i < items; i++)
            {
                Assert.True(jobs!.Writer.TryWrite(i) && jobs.Reader.TryRead(out _));
            }

            await pipeline.CompleteAsync(Cancellation);
            Assert.Equal(items == 7 ? 12 : 5, Latest(pipeline, "jobs.wait").Seen);
        }
    }

    [Fact]
    public async Task Name_BadOrInUse_IsRefusedAndAChannelOutlivesItsPipeline()
    {
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd);
        Channel<int> jobs = pipeline.CreateChannel<int>("jobs");
        Assert.All(["", "a{b", "jobs"], name => Assert.Throws<ArgumentException>(() => pipeline.CreateChannel<int>(name)));

        await pipeline.CompleteAsync(Cancellation);
        await jobs.Writer.WriteAsync(7, Cancellation);

        Assert.Equal(7, await jobs.Reader.ReadAsync(Cancellation));
    }

    private static async Task<long> Sum(ChannelReader<int> items) =>
        await items.ReadAllAsync().AggregateAsync(0L, (sum, item) => sum + item);

    private static IntervalEstimate Latest(IntervalPipeline pipeline, string series) =>
        pipeline.Latest().Single(result => result.Series == series);

    private IntervalPipeline Start(Refresh refresh, params string[] alerts) => new(
        Monitor(refresh, alerts) with { Estimator = AtZero with { Cut = Cut.Auto } },
        new PipelineOptions { Clock = _clock, Checkpoints = _store });

    private void Pass(int seconds)
    {
        for (int tick = 0; tick < seconds * 10; tick++)
        {
            _clock.Advance(Seconds(0.1));
        }
    }
}
