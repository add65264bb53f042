using System.Diagnostics.CodeAnalysis;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>The way out of a pipeline: one buffer that its readers share, and one for each subscriber who gets every result.</summary>
/// <param name="latestLimit">
/// If given, the shared buffer keeps only the latest unread result of each series and statistic, and at most so many of them.
/// Otherwise it keeps every result, and holds up the input when it is full.
/// </param>
/// <param name="onSubscriberFailed">Is told what a subscriber has thrown. That subscriber gets nothing more.</param>
internal sealed class Outbox(Func<long>? latestLimit, Action<Exception> onSubscriberFailed) : ChannelReader<IntervalEstimate>
{
    private readonly Lock _gate = new();
    private readonly ResultBuffer<IntervalEstimate> _shared = latestLimit is null ? new() : new(latestLimit, WhenFull.DropOldest);
    private volatile ResultBuffer<IntervalEstimate>[] _subscribers = [];
    private volatile bool _hasReader;
    private bool _isReleased;
    private bool _isClosed;
    private Exception? _failure;

    /// <summary>Whether the pipeline should take in nothing more until a reader catches up.</summary>
    public bool HoldsInput => FirstFull is not null;

    public override Task Completion => _shared.Completion;

    private ResultBuffer<IntervalEstimate>? FirstFull =>
        _shared.HoldsInput ? _shared : Array.Find(_subscribers, static buffer => buffer.HoldsInput);

    /// <summary>The shared results. Each subscriber is a reader, so two of them share the results out.</summary>
    public IObservable<IntervalEstimate> Shared() => Observe(this);

    /// <summary>Every result from the moment of subscription.</summary>
    public IObservable<IntervalEstimate> ForEachSubscriber() => Observable.Create<IntervalEstimate>(observer =>
    {
        var own = new ResultBuffer<IntervalEstimate>();
        Join(own);
        return new CompositeDisposable(Observe(own).Subscribe(observer), Disposable.Create(() => Leave(own)));
    });

    public void Publish(IntervalEstimate result)
    {
        _shared.Add(result, subject: latestLimit is null ? null : Tuple.Create(result.Series, result.Statistic));
        foreach (ResultBuffer<IntervalEstimate> buffer in _subscribers)
        {
            buffer.Add(result);
        }
    }

    /// <summary>Stops holding up the input, once that has ended.</summary>
    public void Release()
    {
        lock (_gate)
        {
            _isReleased = true;
            Array.ForEach([_shared, .. _subscribers], buffer => buffer.Switch(WhenFull.HoldInput, WhenFull.KeepAll));
        }
    }

    /// <summary>Ends the results, after those that are unread.</summary>
    public void Close(Exception? failure)
    {
        lock (_gate)
        {
            (_isClosed, _failure) = (true, failure);
            Array.ForEach([_shared, .. _subscribers], buffer => buffer.Close(failure));
        }
    }

    /// <summary>Waits until <see cref="HoldsInput"/> may have changed.</summary>
    public Task WaitForRoomAsync() => FirstFull?.WaitForRoomAsync() ?? Task.CompletedTask;

    public override bool TryRead([MaybeNullWhen(false)] out IntervalEstimate item)
    {
        NoteReader();
        return _shared.TryRead(out item);
    }

    public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default)
    {
        NoteReader();
        return _shared.WaitToReadAsync(cancellationToken);
    }

    private IObservable<IntervalEstimate> Observe(ChannelReader<IntervalEstimate> results) =>
        Observable.Create<IntervalEstimate>(async (observer, cancellationToken) =>
        {
            while (await results.WaitToReadAsync(cancellationToken).ConfigureAwait(false))
            {
                while (!cancellationToken.IsCancellationRequested && results.TryRead(out IntervalEstimate? result))
                {
                    Deliver(observer, result);
                }
            }
        });

    private void Deliver(IObserver<IntervalEstimate> observer, IntervalEstimate result)
    {
        try
        {
            observer.OnNext(result);
        }
        catch (Exception e)
        {
            // Rx has already detached the subscriber, and nothing else would hear of the exception.
            onSubscriberFailed(e);
            throw;
        }
    }

    private void NoteReader()
    {
        if (_hasReader || latestLimit is not null)
        {
            return;
        }

        lock (_gate)
        {
            _hasReader = true;
            _shared.Switch(WhenFull.DropOldest, _isReleased || _isClosed ? WhenFull.KeepAll : WhenFull.HoldInput);
        }
    }

    private void Join(ResultBuffer<IntervalEstimate> own)
    {
        lock (_gate)
        {
            _subscribers = [.. _subscribers, own];
            if (_isClosed)
            {
                own.Close(_failure);
            }
            else if (_isReleased)
            {
                own.Switch(WhenFull.HoldInput, WhenFull.KeepAll);
            }

            if (!_hasReader)
            {
                // A program that only subscribes must not be held up by the shared results, which it will never read.
                _shared.Switch(WhenFull.HoldInput, WhenFull.DropOldest);
            }
        }
    }

    private void Leave(ResultBuffer<IntervalEstimate> own)
    {
        lock (_gate)
        {
            _subscribers = Array.FindAll(_subscribers, buffer => buffer != own);
        }

        own.Close();
    }
}
