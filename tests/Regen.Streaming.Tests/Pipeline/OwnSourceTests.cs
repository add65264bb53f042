using System.Collections.Concurrent;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Pipeline;

/// <summary>A user's own source, sink and asynchronous store. A crash is a store's bytes, handed to a new pipeline.</summary>
public sealed class OwnSourceTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly AsyncStore _store = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task ReadFromAsync_CrashesAtRandomPlaces_CountEachValueOnce(int seed)
    {
        var random = new Random(seed);
        double[] waits = Waits(30_000, seed);
        byte[]? survivor = null;
        for (int crashAt = 0; crashAt < waits.Length; crashAt += random.Next(2000, 9000))
        {
            _store.Bytes = survivor;
            await using IntervalPipeline doomed = Start(Refresh.AtEnd);
            var log = new Log(waits[..crashAt]) { AfterBatch = () => _clock.Advance(Seconds(random.Next(2))) };
            await doomed.ReadFromAsync(log, Cancellation);
            survivor = _store.Bytes;
        }

        _store.Bytes = survivor;
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd);
        Assert.InRange(int.Parse(pipeline.Position!, CultureInfo.InvariantCulture), 1, waits.Length - 1);
        await pipeline.ReadFromAsync(new Log(waits), Cancellation);
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(Direct(waits, series: "a").Numbers(), Assert.Single(pipeline.Latest()).Numbers());
    }

    [Fact]
    public async Task OnSaved_IsToldOnlyOfPositionsThatAreStored()
    {
        var log = new Log(Waits(300));
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd);
        await pipeline.ReadFromAsync(log, Cancellation);
        _store.IsDown = true;
        _clock.Advance(Seconds(15));
        Assert.Empty(log.Saved);

        _store.IsDown = false;
        _clock.Advance(Seconds(10));

        Assert.Equal(["300"], log.Saved);
    }

    [Fact]
    public async Task WriteBatchAsync_NoObservations_StillMovesTheSavedPosition()
    {
        await using IntervalPipeline first = Start(Refresh.AtEnd);
        await first.WriteBatchAsync(new SourceBatch([], "1700-3"), Cancellation);
        _clock.Advance(Seconds(10));

        await using IntervalPipeline second = Start(Refresh.AtEnd);

        Assert.Equal("1700-3", second.Position);
    }

    [Fact]
    public async Task WriteBatchAsync_ABadBatchOrAClosedPipeline_ThrowsAndCountsNothing()
    {
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd);

        await Assert.ThrowsAsync<ArgumentException>(
            async () => await pipeline.WriteBatchAsync(new([("a", new(1)), (null!, new(2))], "2"), Cancellation));
        await pipeline.CompleteAsync(Cancellation);
        await Assert.ThrowsAsync<ChannelClosedException>(
            async () => await pipeline.WriteBatchAsync(new([("a", new(1))], "1"), Cancellation));

        Assert.Equal((null, 0), (pipeline.Position, pipeline.Latest().Count));
    }

    [Fact]
    public async Task Sinks_OneIsStuck_HoldsBackTheCheckpointAndTheInputAndThenGetsEverything()
    {
        var sink = new Sink();
        await using IntervalPipeline pipeline = Start(Refresh.EveryObservations(1), sink);
        Task reading = pipeline.ReadFromAsync(new Log(Waits(1500)), Cancellation);
        await Eventually(() => pipeline.Worker.IsBackedUp && pipeline.Position == "1100");
        _clock.Advance(Seconds(30));
        Assert.Equal((null, "1100"), (_store.Bytes, pipeline.Position));

        sink.Open.SetResult();
        await reading;
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(Enumerable.Range(1, 1500).Select(seen => (long)seen), sink.Seen);
        await using IntervalPipeline next = Start(Refresh.AtEnd);
        Assert.Equal("1500", next.Position);
    }

    [Fact]
    public async Task Sinks_OneThrows_ThePipelineFailsAndNoCheckpointPassesTheLostResult()
    {
        var sink = new Sink();
        await using IntervalPipeline pipeline = Start(Refresh.EveryObservations(100), sink);
        await pipeline.ReadFromAsync(new Log(Waits(100)), Cancellation);
        _clock.Advance(Seconds(10));

        sink.Open.SetException(new IOException("The table is locked."));

        Assert.Equal("The table is locked.", (await Assert.ThrowsAsync<IOException>(() => pipeline.CompleteAsync(Cancellation))).Message);
        Assert.Null(_store.Bytes);
    }

    [Fact]
    public async Task ReadFromAsync_ThePipelineFailsWhileTheSourceIsQuiet_Throws()
    {
        var sink = new Sink();
        await using IntervalPipeline pipeline = Start(Refresh.EveryObservations(100), sink);
        Task reading = pipeline.ReadFromAsync(new Log(Waits(100)) { Follows = true }, Cancellation);

        sink.Open.SetException(new IOException());

        var error = await Assert.ThrowsAsync<ChannelClosedException>(() => reading.WaitAsync(Patience, Cancellation));
        Assert.IsType<IOException>(error.InnerException);
    }

    [Fact]
    public async Task Sinks_WaitedForBeforeTheLastSave_ItIsStillMade()
    {
        var sink = new Sink();
        sink.Open.SetResult();
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd, sink);
        await pipeline.WriteAsync("a", 1, Cancellation);

        pipeline.Worker.WaitUntilDelivered();
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal([1], sink.Seen);
        Assert.NotNull(_store.Bytes);
    }

    [Fact]
    public async Task CompleteAsync_CancelledWhileASinkIsStuck_GivesUpOnIt()
    {
        await using IntervalPipeline pipeline = Start(Refresh.AtEnd, new Sink());
        await pipeline.WriteAsync("a", 1, Cancellation);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => pipeline.CompleteAsync(new CancellationToken(canceled: true)));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => pipeline.Completion.WaitAsync(Patience, Cancellation));
        Assert.Null(_store.Bytes);
    }

    private IntervalPipeline Start(Refresh refresh, params IMonitorSink[] sinks) =>
        new(Monitor(refresh), new PipelineOptions { Checkpoints = _store, Clock = _clock, Sinks = sinks });

    private sealed class Log(double[] values) : IObservationSource
    {
        public Action AfterBatch { get; init; } = () => { };

        public bool Follows { get; init; }

        public List<string> Saved { get; } = [];

        public async IAsyncEnumerable<SourceBatch> ReadAsync(string? position, [EnumeratorCancellation] CancellationToken cancellationToken)
        {
            int next = int.Parse(position ?? "0", CultureInfo.InvariantCulture);
            foreach (double[] chunk in values.Skip(next).Chunk(100))
            {
                await Task.Yield();
                next += chunk.Length;
                yield return new([.. chunk.Select(value => ("a", new Observation(value)))], next.ToString(CultureInfo.InvariantCulture));
                AfterBatch();
            }

            await Task.Delay(Follows ? Timeout.Infinite : 0, cancellationToken);
        }

        public void OnSaved(string position) => Saved.Add(position);
    }

    private sealed class Sink : IMonitorSink
    {
        public TaskCompletionSource Open { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public ConcurrentQueue<long> Seen { get; } = [];

        public async ValueTask WriteResultAsync(IntervalEstimate result, CancellationToken cancellationToken)
        {
            await Open.Task.WaitAsync(cancellationToken);
            Seen.Enqueue(result.Seen);
        }
    }

    private sealed class AsyncStore : IAsyncCheckpointStore
    {
        public byte[]? Bytes { get; set; }

        public bool IsDown { get; set; }

        public async Task<byte[]?> LoadAsync(CancellationToken cancellationToken)
        {
            await Task.Yield();
            return Bytes;
        }

        public async Task SaveAsync(ReadOnlyMemory<byte> checkpoint, CancellationToken cancellationToken)
        {
            await Task.Yield();
            Bytes = IsDown ? throw new IOException("No connection.") : checkpoint.ToArray();
        }
    }
}
