using System.Reactive.Disposables;

namespace Regen.Streaming;

/// <summary>One subscription to an interval operator. Subclasses say how an item reaches its series.</summary>
internal abstract class MonitorSink<T> : IObserver<T>, ISource, IResultSink, IDisposable
{
    /// <summary>The key of the only series of an operator without keys: the same as a bare estimator's.</summary>
    protected const string OnlySeries = "";

    private readonly IObserver<IntervalEstimate> _observer;
    private bool _subscriberThrew;

    protected MonitorSink(MonitorOptions options, TimeProvider clock, IObserver<IntervalEstimate> observer)
    {
        _observer = observer;
        Driver = new Driver(new RunContext(options, this, RunLog.None, clock), this);
        Set = Driver.Open();
        Set.ClosesWhenEnough = true;
    }

    protected Driver Driver { get; }

    public SeriesSet Set { get; }

    public IDisposable Run(IObservable<T> source)
    {
        // Timers first: a source may do all its work inside Subscribe.
        Driver.Start();
        try
        {
            return StableCompositeDisposable.Create(this, source.SubscribeSafe(this));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public abstract void OnNext(T value);

    public void OnError(Exception error) => Driver.End(error);

    public void OnCompleted() => Driver.Finish();

    /// <summary>Completes once the series have met their precision. The caller must not hold the gate.</summary>
    protected void CompleteIfEnough()
    {
        if (Set.IsClosed && !Driver.IsStopped)
        {
            OnCompleted();
        }
    }

    public void Dispose() => Driver.Dispose();

    public virtual void Drain()
    {
    }

    /// <summary>Rx leaves a subscriber's own exception to whoever called it, and never hands it back as an error.</summary>
    public bool EndsRun(Exception error) => !_subscriberThrew;

    public void Publish(SeriesResult result)
    {
        try
        {
            _observer.OnNext(result.Estimate);
        }
        catch
        {
            _subscriberThrew = true;
            Dispose();
            throw;
        }
    }

    public void OnEnd(Exception? error)
    {
        try
        {
            if (error is null)
            {
                _observer.OnCompleted();
            }
            else
            {
                _observer.OnError(error);
            }
        }
        catch
        {
            _subscriberThrew = true;
            throw;
        }
    }
}
