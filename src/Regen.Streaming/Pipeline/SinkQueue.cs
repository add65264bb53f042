namespace Regen.Streaming;

/// <summary>Passes results and events to a user's sinks on the thread pool, and keeps each checkpoint behind what it covers.</summary>
internal sealed class SinkQueue : IResultSink
{
    private readonly ResultBuffer<Func<ValueTask>> _jobs = new();
    private readonly CancellationToken _abandon;
    private readonly IMonitorSink[] _sinks;

    /// <param name="sinks">Each gets everything, in order.</param>
    /// <param name="onFailed">Is told what a sink, or the last save, has thrown. Nothing is passed on or saved after that.</param>
    /// <param name="abandon">Gives up whatever has not been passed on.</param>
    public SinkQueue(IEnumerable<IMonitorSink> sinks, Action<Exception> onFailed, CancellationToken abandon)
    {
        (_sinks, _abandon) = ([.. sinks], abandon);
        abandon.Register(() => _jobs.Close());
        _ = Task.Run(() => WorkAsync(onFailed), CancellationToken.None);
    }

    public bool IsBackedUp => _jobs.HoldsInput;

    public Task WaitForRoomAsync() => _jobs.WaitForRoomAsync();

    public void Publish(SeriesResult result) =>
        Array.ForEach(_sinks, sink => _jobs.Add(() => sink.WriteResultAsync(result.Estimate, _abandon)));

    public void Announce(SeriesEvent news)
    {
        // The sinks had a restored event before its checkpoint was saved.
        if (!news.IsRestored)
        {
            Array.ForEach(_sinks, sink => _jobs.Add(() => sink.WriteEventAsync(news, _abandon)));
        }
    }

    public void AfterResults(Action job) => _jobs.Add(() =>
    {
        job();
        return ValueTask.CompletedTask;
    });

    public void WaitUntilDelivered()
    {
        var delivered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        AfterResults(delivered.SetResult);
        delivered.Task.Wait(_abandon);
    }

    private async Task WorkAsync(Action<Exception> onFailed)
    {
        try
        {
            await foreach (Func<ValueTask> job in _jobs.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
            {
                _abandon.ThrowIfCancellationRequested();
                await job().ConfigureAwait(false);
            }
        }
        catch (Exception e)
        {
            onFailed(e);
        }
    }
}
