namespace Regen.Streaming;

/// <summary>Passes results and events to a user's sinks on the thread pool, and keeps each checkpoint behind what it covers.</summary>
internal sealed class SinkQueue : IResultSink, IDisposable
{
    private readonly ResultBuffer<Func<ValueTask>> _jobs = new();
    private readonly CancellationTokenSource _abandon = new();
    private readonly IMonitorSink[] _sinks;
    private readonly Task _working;

    /// <param name="sinks">Each gets everything, in order.</param>
    /// <param name="onFailed">Is told what a sink, or the last save, has thrown. Nothing is passed on or saved after that.</param>
    public SinkQueue(IEnumerable<IMonitorSink> sinks, Action<Exception> onFailed)
    {
        _sinks = [.. sinks];
        _working = Task.Run(() => WorkAsync(onFailed));
    }

    public bool IsBackedUp => _jobs.HoldsInput;

    public Task WaitForRoomAsync() => _jobs.WaitForRoomAsync();

    public void Publish(SeriesResult result) =>
        Array.ForEach(_sinks, sink => _jobs.Add(() => sink.WriteResultAsync(result.Estimate, _abandon.Token)));

    public void Announce(SeriesEvent news)
    {
        // The sinks had a restored event before its checkpoint was saved.
        if (!news.IsRestored)
        {
            Array.ForEach(_sinks, sink => _jobs.Add(() => sink.WriteEventAsync(news, _abandon.Token)));
        }
    }

    public void AfterResults(Action job) => _jobs.Add(() =>
    {
        job();
        return ValueTask.CompletedTask;
    });

    public void WaitUntilDelivered()
    {
        _jobs.Close();
        _working.GetAwaiter().GetResult();
        _abandon.Token.ThrowIfCancellationRequested();
    }

    /// <summary>Gives up what is left. The token's source holds no timer, and stays usable for the call in hand.</summary>
    public void Dispose()
    {
        _jobs.Close();
        _ = _abandon.CancelAsync();
    }

    private async Task WorkAsync(Action<Exception> onFailed)
    {
        try
        {
            await foreach (Func<ValueTask> job in _jobs.ReadAllAsync().ConfigureAwait(false))
            {
                _abandon.Token.ThrowIfCancellationRequested();
                await job().ConfigureAwait(false);
            }
        }
        catch (Exception e)
        {
            onFailed(e);
        }
    }
}
