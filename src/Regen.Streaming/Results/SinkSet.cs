namespace Regen.Streaming;

/// <summary>Passes results on to every sink of a run, one call at a time, so that no sink needs a lock against its source.</summary>
internal sealed class SinkSet : IResultSink, IDisposable
{
    private readonly Lock _gate = new();
    private IResultSink[] _sinks = [];

    public bool IsBackedUp => Array.Exists(Volatile.Read(ref _sinks), static sink => sink.IsBackedUp);

    /// <summary>Adds a sink. One that is disposable is disposed with the set.</summary>
    public void Add(IResultSink sink)
    {
        lock (_gate)
        {
            _sinks = [.. _sinks, sink];
        }
    }

    public void Detach(IResultSink sink)
    {
        lock (_gate)
        {
            _sinks = Array.FindAll(_sinks, other => other != sink);
        }
    }

    public void Publish(SeriesResult result) => ForEach(sink => sink.Publish(result));

    public void Announce(SeriesEvent news) => ForEach(sink => sink.Announce(news));

    public void Remove(SeriesIdentity series) => ForEach(sink => sink.Remove(series));

    public void CaughtUp() => ForEach(sink => sink.CaughtUp());

    public void Flush() => ForEach(sink => sink.Flush());

    /// <summary>Ends the run. A table that was waiting for the last results is printed now, and only once.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            Array.ForEach(Interlocked.Exchange(ref _sinks, []), sink => (sink as IDisposable)?.Dispose());
        }
    }

    private void ForEach(Action<IResultSink> call)
    {
        lock (_gate)
        {
            Array.ForEach(_sinks, call);
        }
    }
}
