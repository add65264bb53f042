using System.Reactive.Disposables;

namespace Regen.Streaming;

// Passing results and events on to all who want them.
internal sealed partial class PipelineWorker
{
    public IDisposable Attach(IResultSink sink) => _driver.WithLocks(() =>
    {
        if (sink is ICheckpointPart part)
        {
            _sets.Usual.RestoreLate(part);
            _parts.Enqueue(part);
        }

        Latest.InOrder().ForEach(sink.Publish);
        Alerts.Replay(sink);
        sink.CaughtUp();
        _onlookers.Add(sink);
        return Disposable.Create(() => _onlookers.Detach(sink));
    });

    public void Publish(SeriesResult result)
    {
        SeriesSet set = _sets.Of(result.Estimate.Series);
        Series? series = set.Find(result.Estimate.Series);
        result = result with { Rules = series?.Rules ?? set.Rules };
        Latest.Publish(result);
        _onlookers.Publish(result);
        _sinks?.Publish(result);
        Outbox.Publish(result.Estimate);
    }

    public void Remove(SeriesIdentity series)
    {
        Latest.Remove(series);
        _onlookers.Remove(series);
    }

    public void Announce(SeriesEvent news)
    {
        Alerts.Announce(news);
        _onlookers.Announce(news);
        _sinks?.Announce(news);
    }

    public void Flush() => _onlookers.Flush();

    public void AfterResults(Action job)
    {
        Flush();
        if (_sinks is null)
        {
            job();
        }
        else
        {
            _sinks.AfterResults(job);
        }
    }

    public void WaitUntilDelivered() => _sinks?.WaitUntilDelivered();

    /// <summary>The pipeline carries on for its other readers. With no log to tell, it keeps the exception for its end.</summary>
    private void OnSubscriberFailed(Exception error)
    {
        Run.Log.Warn($"A subscriber to the results threw an exception, and gets no more of them: {error}");
        if (Run.Log == RunLog.None)
        {
            UnreportedFailure ??= error;
        }
    }
}
