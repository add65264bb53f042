using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Pipeline;

public sealed class PipelineCheckpointTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly MemoryStore _store = new();

    [Fact]
    public async Task Restarts_GiveTheNumbersOfNeverStopping()
    {
        double[] waits = Waits(5_000);
        IntervalEstimate? last = null;
        foreach (double[] chunk in waits.Chunk(1_234))
        {
            await using IntervalPipeline pipeline = Create();
            await pipeline.WriteAsync("a", chunk, Cancellation);
            await pipeline.CompleteAsync(Cancellation);
            last = pipeline.Latest()[0];
        }

        Assert.Equal(Direct(waits, series: "a").Numbers(), last!.Numbers());
    }

    [Fact]
    public async Task Save_HoldsEverythingWrittenBeforeIt()
    {
        await using var first = new IntervalPipeline(Monitor(Refresh.AtEnd));
        await first.WriteAsync("a", Waits(50_000), Cancellation);
        _store.Bytes = first.Save();

        await using IntervalPipeline second = Create();
        await second.CompleteAsync(Cancellation);

        Assert.Equal(50_000, second.Latest()[0].Seen);
    }

    [Fact]
    public async Task Store_IsWrittenEveryTenSecondsWhileDataFlows()
    {
        await using IntervalPipeline pipeline = Create();
        Run(pipeline, seconds: 35, flowing: true);
        Assert.Equal(3, _store.Saves);
        Run(pipeline, seconds: 100, flowing: false);
        Assert.Equal(4, _store.Saves);
    }

    [Fact]
    public async Task Store_FailsForAWhile_MonitoringCarriesOn()
    {
        await using IntervalPipeline pipeline = Create();
        _store.IsFull = true;
        Run(pipeline, seconds: 25, flowing: true);
        _store.IsFull = false;
        Run(pipeline, seconds: 10, flowing: false);

        Assert.Equal((1, 25L), (_store.Saves, pipeline.Latest()[0].Seen));
    }

    [Fact]
    public async Task Store_FailsAtTheEnd_IsReportedAfterTheLastResults()
    {
        await using IntervalPipeline pipeline = Create();
        _store.IsFull = true;
        pipeline.TryWrite("a", 0.0);

        await Assert.ThrowsAsync<IOException>(pipeline.CompleteAsync);

        Assert.True(pipeline.Results.TryRead(out IntervalEstimate? last));
        Assert.Equal(1, last.Seen);
    }

    [Fact]
    public void Store_Damaged_IsRefusedAndLeftUntouched()
    {
        _store.Bytes = [1, 2, 3];
        Assert.Throws<CheckpointException>(Create);
        _clock.Advance(Seconds(60));
        Assert.Equal(0, _store.Saves);
    }

    private IntervalPipeline Create() => new(Monitor(Refresh.Parse("1s")), new PipelineOptions { Clock = _clock, Checkpoints = _store });

    private void Run(IntervalPipeline pipeline, int seconds, bool flowing)
    {
        for (int i = 0; i < seconds; i++)
        {
            Assert.True(!flowing || pipeline.TryWrite("a", 0.0));
            _clock.Advance(Seconds(1));
        }
    }
}
