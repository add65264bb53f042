using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Pipeline;

public sealed class AllResultsTests
{
    // Several times what the inbox and an outbox hold together, so a queue that nobody reads would stop the writer.
    private const int Count = 5000;

    private static readonly long[] Every = [.. Enumerable.Range(1, Count).Select(seen => (long)seen)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AllResults_TwoSubscribers_EachGetEveryResultWhetherOrNotResultsIsRead(bool isRead)
    {
        await using IntervalPipeline pipeline = NewPipeline();
        Task<long[]>[] readers =
            [Seen(pipeline.AllResults), Seen(pipeline.AllResults), .. isRead
                ? [Seen(pipeline.ToObservable())]
                : Array.Empty<Task<long[]>>()];

        await WriteAll(pipeline).WaitAsync(Patience, Cancellation);

        Assert.All(await Task.WhenAll(readers), seen => Assert.Equal(Every, seen));
    }

    [Fact]
    public async Task AllResults_StuckSubscriber_HoldsUpTheWriterUntilItLeaves()
    {
        await using IntervalPipeline pipeline = NewPipeline();
        using var stuck = new ManualResetEventSlim();
        IDisposable subscription = pipeline.AllResults.Subscribe(_ => stuck.Wait(Cancellation));
        Task<long[]> other = Seen(pipeline.AllResults);
        Task full = pipeline.AllResults.FirstAsync(result => result.Seen == ResultBuffer.UsualLimit).ToTask(Cancellation);

        Task writing = WriteAll(pipeline);
        await full.WaitAsync(Patience, Cancellation);
        await Task.Delay(100, Cancellation);

        Assert.False(writing.IsCompleted);
        subscription.Dispose();
        await writing.WaitAsync(Patience, Cancellation);
        Assert.Equal(Every, await other);
        stuck.Set();
    }

    [Fact]
    public async Task AllResults_PipelineThatFails_GivesItsErrorToPresentAndLaterSubscribers()
    {
        var options = new PipelineOptions { Listener = new FailingSink() };
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.Parse("1")), options);
        Task<long[]> present = Seen(pipeline.AllResults);

        await pipeline.WriteAsync("a", 1.0, Cancellation);

        await Assert.ThrowsAsync<TimeoutException>(() => present);
        await Assert.ThrowsAsync<TimeoutException>(() => Seen(pipeline.AllResults));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public async Task Subscriber_Throws_IsLoggedOrElseFailsCompletionWhileTheOthersCarryOn(bool hasLogger, bool readsShared)
    {
        var logger = new ListLogger();
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.Parse("1")), new() { Logger = hasLogger ? logger : null });
        Task<long[]> other = Seen(pipeline.AllResults);
        (readsShared ? pipeline.ToObservable() : pipeline.AllResults).Subscribe(_ => throw new TimeoutException("The pager is down."));

        await pipeline.WriteAsync("a", 1.0, Cancellation);
        await Eventually(() => pipeline.Worker.UnreportedFailure is not null || !logger.Lines.IsEmpty);
        await pipeline.WriteAsync("a", 1.0, Cancellation);
        Exception? failure = await Record.ExceptionAsync(() => pipeline.CompleteAsync(Cancellation));

        Assert.Contains("The pager is down.", hasLogger ? Assert.Single(logger.Lines) : failure?.Message);
        Assert.Equal(hasLogger, failure is null);
        Assert.Equal(Every[..2], await other);
    }

    private static IntervalPipeline NewPipeline() => new(Monitor(Refresh.Parse("1")), new PipelineOptions { Capacity = 64 });

    private static Task<long[]> Seen(IObservable<IntervalEstimate> results) => results.Select(r => r.Seen).ToArray().ToTask(Cancellation);

    private static async Task WriteAll(IntervalPipeline pipeline)
    {
        await pipeline.WriteAsync("a", new double[Count], Cancellation);
        await pipeline.CompleteAsync();
    }

    private sealed class FailingSink : IResultSink
    {
        public void Publish(SeriesResult result) => throw new TimeoutException();
    }
}
