using System.Reactive.Linq;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>The way out of a pipeline. Publishing never blocks; each kind has its own answer to a slow reader.</summary>
internal abstract class Outbox : ChannelReader<IntervalEstimate>
{
    /// <summary>Whether the pipeline should take in nothing more until the reader catches up.</summary>
    public virtual bool IsFull => false;

    public abstract void Publish(IntervalEstimate result);

    /// <summary>Ends the results, after those that are unread.</summary>
    public abstract void Close(Exception? failure);

    /// <summary>Reads on behalf of each subscriber, so two of them share the results out.</summary>
    public IObservable<IntervalEstimate> ToObservable() => Observable.Create<IntervalEstimate>(async (observer, cancellationToken) =>
    {
        while (await WaitToReadAsync(cancellationToken).ConfigureAwait(false))
        {
            while (!cancellationToken.IsCancellationRequested && TryRead(out IntervalEstimate? result))
            {
                observer.OnNext(result);
            }
        }
    });

    /// <summary>Waits until <see cref="IsFull"/> may have changed.</summary>
    public virtual ValueTask WaitForRoomAsync() => ValueTask.CompletedTask;

    /// <summary>Stops holding the pipeline back, once its input has ended and so is bounded.</summary>
    public virtual void Release()
    {
    }
}
