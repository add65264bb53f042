using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Operators;

public sealed class AsyncEnumerableOperatorsTests
{
    private long _read;
    private bool _isDisposed;

    [Fact]
    public void BadOptions_ThrowAtTheCall() =>
        Assert.Throws<ArgumentException>(() => Values().ConfidenceIntervals(new MonitorOptions { MaxSeries = 0 }));

    [Fact]
    public async Task ASlowReader_HoldsUpTheSource_AndLeavingEndsIt()
    {
        await foreach (IntervalEstimate result in Values().ConfidenceIntervals(Monitor(Refresh.EveryObservations(1))))
        {
            await Eventually(() => Interlocked.Read(ref _read) >= ResultBuffer.UsualLimit);
            await Task.Delay(200, Cancellation);
            break;
        }

        Assert.InRange(_read, ResultBuffer.UsualLimit, ResultBuffer.UsualLimit + 2);
        Assert.True(_isDisposed);
    }

    [Fact]
    public async Task TheSourceThrows_TheReaderGetsTheEarlierResultsAndThenTheError()
    {
        List<long> seen = [];

        await Assert.ThrowsAsync<IOException>(async () =>
        {
            await foreach (IntervalEstimate result in Values(failAt: 25).ConfidenceIntervals(Monitor(Refresh.EveryObservations(10))))
            {
                seen.Add(result.Seen);
            }
        });

        Assert.Equal([10, 20], seen);
    }

    [Fact]
    public async Task Cancelled_WhileAnEndlessSourceGivesNoResult_Ends()
    {
        using var stop = new CancellationTokenSource();
        ValueTask<int> counting = Values().ConfidenceIntervals(Monitor(Refresh.AtEnd)).CountAsync(stop.Token);
        await Eventually(() => Interlocked.Read(ref _read) > 0);

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () => await counting);
        Assert.True(_isDisposed);
    }

    private async IAsyncEnumerable<double> Values(long failAt = long.MaxValue)
    {
        await Task.Yield();
        try
        {
            while (Interlocked.Increment(ref _read) < failAt)
            {
                yield return _read % 3;
            }

            throw new IOException();
        }
        finally
        {
            _isDisposed = true;
        }
    }
}
