using System.Reactive.Linq;
using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Pipeline;

public sealed class IntervalPipelineTests
{
    private readonly FakeTimeProvider _clock = new();

    [Theory]
    [InlineData(1, "end")]
    [InlineData(64, "1ms")]
    [InlineData(65_536, "500")]
    public async Task ManyProducers_LoseNothingAndKeepEachSeriesInOrder(int capacity, string refresh)
    {
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.Parse(refresh)), new PipelineOptions { Capacity = capacity });

        await Task.WhenAll(Enumerable.Range(0, 6).Select(producer => Task.Run(async () =>
        {
            foreach (double[] chunk in Waits(3_000, producer).Chunk(producer % 3 == 0 ? 170 : 1))
            {
                await ((producer % 3) switch
                {
                    0 => pipeline.WriteAsync($"p{producer}", chunk, Cancellation),
                    1 => pipeline.WriteAsync($"p{producer}", chunk[0], Cancellation),
                    _ => pipeline.WriteAsync($"p{producer}", new Observation(chunk[0]), Cancellation),
                });
            }
        }))).WaitAsync(Patience, Cancellation);
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(
            Enumerable.Range(0, 6).Select(producer => Direct(Waits(3_000, producer), series: $"p{producer}").Numbers()),
            (await ReadAll(pipeline)).GroupBy(r => r.Series).Select(series => series.Last().Numbers()).Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task TimedResults_SlowReader_GetsTheLatestOfEachSeries()
    {
        await using IntervalPipeline pipeline = Create(Monitor(Refresh.Parse("5s")));
        for (int round = 0; round < 10; round++)
        {
            await pipeline.WriteAsync("a", Waits(100), Cancellation);
            pipeline.TryWrite("b", 1.0);
            _clock.Advance(Seconds(5));
        }

        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal([("a", 1_000L), ("b", 10L)], (await ReadAll(pipeline)).Select(r => (r.Series, r.Seen)));
        Assert.Equal([1_000, 10], pipeline.Latest().Select(r => r.Seen));
    }

    [Fact]
    public async Task CountedResults_SlowReader_HoldsUpTheWriterAndGetsThemAll()
    {
        await using IntervalPipeline pipeline = Create(Monitor(Refresh.EveryObservations(1)), capacity: 8);
        Task writing = await Jam(pipeline, values: 3_000);

        Task<List<IntervalEstimate>> reading = ReadAll(pipeline);
        await writing.WaitAsync(Patience, Cancellation);
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(Enumerable.Range(1, 3_000).Select(n => (long)n), (await reading).Select(r => r.Seen));
    }

    [Fact]
    public async Task Full_TryWriteDropsAndWriteAsyncWaitsUntilCancelledOrClosed()
    {
        await using IntervalPipeline pipeline = Create(Monitor(Refresh.EveryObservations(1)), capacity: 1);
        Task writing = await Jam(pipeline, values: 3_000);
        await Eventually(() => !pipeline.TryWrite("a", 0.0));
        using var cancel = new CancellationTokenSource();
        Task waiting = pipeline.WriteAsync("a", new double[10], cancel.Token).AsTask();

        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        await pipeline.CompleteAsync(Cancellation).WaitAsync(Patience, Cancellation);

        await Assert.ThrowsAsync<ChannelClosedException>(() => writing);
        Assert.Equal(1, pipeline.Dropped);
    }

    [Fact]
    public async Task Completed_RefusesWrites()
    {
        await using IntervalPipeline pipeline = Create(Monitor(Refresh.AtEnd));
        pipeline.TryWrite("a", 0.0);
        await pipeline.CompleteAsync(Cancellation);

        Assert.False(pipeline.TryWrite("a", 0.0));
        await Assert.ThrowsAsync<ChannelClosedException>(async () => await pipeline.WriteAsync("a", 0.0, Cancellation));
        Assert.Equal(1, (await pipeline.ToObservable().SingleAsync()).Seen);
    }

    [Fact]
    public async Task Failure_ReachesReadersWritersAndCompletion()
    {
        var options = new MonitorOptions { Estimator = new() { Cut = Cut.When<double>(_ => throw new IOException("mine")) } };
        await using IntervalPipeline pipeline = Create(options);

        await pipeline.WriteAsync("a", 1.0, Cancellation);

        await Assert.ThrowsAsync<IOException>(() => pipeline.Completion.WaitAsync(Patience, Cancellation));
        await Assert.ThrowsAsync<IOException>(() => ReadAll(pipeline));
        await Assert.ThrowsAsync<IOException>(async () => await pipeline.ToObservable());
        Assert.Contains(
            "mine",
            (await Assert.ThrowsAsync<ChannelClosedException>(async () => await pipeline.WriteAsync("a", 1.0, Cancellation))).Message);
        Assert.Throws<InvalidOperationException>(pipeline.Save);
    }

    [Fact]
    public async Task KeysComeAndGo_NobodyReading_EverythingStaysBounded()
    {
        await using IntervalPipeline pipeline = Create(Monitor(Refresh.Parse("1s")) with { MaxSeries = 5, ExpireAfter = Seconds(1) });
        for (int round = 0; round < 20; round++)
        {
            Assert.All(Enumerable.Range(0, 6), i => Assert.True(pipeline.TryWrite($"{round}/{i}", 0.0)));
            _clock.Advance(Seconds(1));
            _clock.Advance(Seconds(1));
        }

        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(20, pipeline.Refused);
        Assert.Empty(pipeline.Latest());
        Assert.Equal(
            Enumerable.Range(0, 10).Select(i => $"{18 + (i / 5)}/{i % 5} Idle"),
            (await ReadAll(pipeline)).Select(r => $"{r.Series} {r.Status}"));
    }

    [Fact]
    public async Task ArrivalTime_IsThatOfTheWrite()
    {
        await using IntervalPipeline pipeline = Create(
            new MonitorOptions { Estimator = AtZero with { Weight = Weight.Time }, Refresh = Refresh.AtEnd });
        for (int i = 0; i < 50; i++)
        {
            pipeline.TryWrite("depth", 0.0);
            _clock.Advance(Seconds(99));
            await pipeline.WriteAsync("depth", new[] { 100.0 }, Cancellation);
            _clock.Advance(Seconds(1));
        }

        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(1, pipeline.Latest()[0].Estimate!.Value, 1e-9);
    }

    [Fact]
    public async Task BadArguments_ThrowAtTheCall()
    {
        Assert.Contains("Capacity", Assert.Throws<ArgumentException>(() => Create(new MonitorOptions(), capacity: 0)).Message);
        Assert.Contains("MaxSeries", Assert.Throws<ArgumentException>(() => Create(new MonitorOptions { MaxSeries = 0 })).Message);
        await using IntervalPipeline pipeline = Create(new MonitorOptions());
        Assert.Throws<ArgumentNullException>(() => pipeline.TryWrite(null!, 1.0));
    }

    private static Task<List<IntervalEstimate>> ReadAll(IntervalPipeline pipeline) =>
        pipeline.Results.ReadAllAsync(Cancellation).ToListAsync(Cancellation).AsTask().WaitAsync(Patience, Cancellation);

    /// <summary>Starts a write that gives more results than may be unread, and waits until they have piled up.</summary>
    private static async Task<Task> Jam(IntervalPipeline pipeline, int values)
    {
        Task writing = pipeline.WriteAsync("a", new double[values], Cancellation).AsTask();
        await Eventually(() => pipeline.Latest() is [{ Seen: >= ResultBuffer.UsualLimit }]);
        Assert.False(writing.IsCompleted);
        return writing;
    }

    private IntervalPipeline Create(MonitorOptions options, int capacity = 65_536) =>
        new(options, new PipelineOptions { Clock = _clock, Capacity = capacity });
}
