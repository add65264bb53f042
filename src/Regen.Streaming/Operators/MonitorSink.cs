using System.Reactive.Disposables;

namespace Regen.Streaming;

/// <summary>One subscription to an interval operator. Subclasses say how an item reaches its series.</summary>
internal abstract class MonitorSink<T>(MonitorOptions options, TimeProvider clock, IObserver<IntervalEstimate> observer)
    : LiveMonitor(options, clock), IObserver<T>
{
    /// <summary>The key of the only series of an operator without keys: the same as a bare estimator's.</summary>
    protected const string OnlySeries = "";

    private bool _subscriberThrew;

    public IDisposable Run(IObservable<T> source)
    {
        // Timers first: a source may do all its work inside Subscribe.
        StartTimers();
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

    public void OnError(Exception error) => Fail(error);

    public void OnCompleted() => Complete();

    /// <summary>Rx leaves a subscriber's own exception to whoever called it, and never hands it back as an error.</summary>
    protected override bool EndsStream(Exception error) => !_subscriberThrew;

    protected override void OnResult(IntervalEstimate result)
    {
        try
        {
            observer.OnNext(result);
        }
        catch
        {
            _subscriberThrew = true;
            Dispose();
            throw;
        }
    }

    protected override void OnEnd(Exception? error)
    {
        try
        {
            if (error is null)
            {
                observer.OnCompleted();
            }
            else
            {
                observer.OnError(error);
            }
        }
        catch
        {
            _subscriberThrew = true;
            throw;
        }
    }
}
