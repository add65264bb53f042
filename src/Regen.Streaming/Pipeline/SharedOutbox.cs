using System.Diagnostics.CodeAnalysis;
using System.Reactive.Disposables;
using System.Reactive.Linq;

namespace Regen.Streaming;

/// <summary>The outbox that a pipeline's readers share, and beside it one for each subscriber who is to get every result.</summary>
internal sealed class SharedOutbox(Outbox shared) : Outbox
{
    private readonly Lock _gate = new();
    private volatile Outbox[] _subscribers = [];
    private volatile bool _hasReader, _hasHadSubscriber;
    private bool _isReleased, _isClosed;
    private Exception? _failure;

    public override bool IsFull => FirstFull is not null;

    public override Task Completion => shared.Completion;

    private Outbox? FirstFull => shared.IsFull ? shared : Array.Find(_subscribers, outbox => outbox.IsFull);

    /// <summary>Every result from the moment of subscription.</summary>
    public IObservable<IntervalEstimate> ForEachSubscriber() => Observable.Create<IntervalEstimate>(observer =>
    {
        var own = new EveryResultOutbox();
        Join(own);
        return new CompositeDisposable(own.ToObservable().Subscribe(observer), Disposable.Create(() => Leave(own)));
    });

    public override void Publish(IntervalEstimate result)
    {
        shared.Publish(result);
        DropUnwanted();
        foreach (Outbox outbox in _subscribers)
        {
            outbox.Publish(result);
        }
    }

    public override void Close(Exception? failure)
    {
        lock (_gate)
        {
            (_isClosed, _failure) = (true, failure);
            Array.ForEach([shared, .. _subscribers], outbox => outbox.Close(failure));
        }
    }

    public override void Release()
    {
        lock (_gate)
        {
            _isReleased = true;
            Array.ForEach([shared, .. _subscribers], outbox => outbox.Release());
        }
    }

    public override ValueTask WaitForRoomAsync() => FirstFull?.WaitForRoomAsync() ?? ValueTask.CompletedTask;

    public override bool TryRead([MaybeNullWhen(false)] out IntervalEstimate item)
    {
        _hasReader = true;
        return shared.TryRead(out item);
    }

    public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default)
    {
        _hasReader = true;
        return shared.WaitToReadAsync(cancellationToken);
    }

    // A program that only subscribes must not be held up by the shared results, which it will never read.
    private void DropUnwanted()
    {
        while (_hasHadSubscriber && !_hasReader && shared.IsFull)
        {
            shared.TryRead(out _);
        }
    }

    private void Join(Outbox own)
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
                own.Release();
            }
        }

        _hasHadSubscriber = true;
        DropUnwanted();
    }

    private void Leave(Outbox own)
    {
        lock (_gate)
        {
            _subscribers = Array.FindAll(_subscribers, outbox => outbox != own);
        }

        own.Release();
    }
}
