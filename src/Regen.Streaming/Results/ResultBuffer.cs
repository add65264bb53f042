using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>What a <see cref="ResultBuffer{T}"/> does once it holds as many items as its limit.</summary>
internal enum WhenFull
{
    /// <summary>Keeps every item, and asks the run to take in no more input until the reader has caught up.</summary>
    HoldInput,

    /// <summary>Loses the oldest item, and holds up nothing.</summary>
    DropOldest,

    /// <summary>Keeps every item and holds up nothing. For when the input has ended, so that little more can come.</summary>
    KeepAll,
}

/// <summary>The queue between a run and a consumer who may be slow. Adding never waits. Thread-safe.</summary>
/// <remarks>
/// The run looks at <see cref="HoldsInput"/> between batches, so the buffer holds at most its limit and the results of one batch
/// or one refresh.
/// </remarks>
/// <param name="limit">Gives the limit. It may grow, so it is asked again whenever it has been reached.</param>
/// <param name="whenFull">What to do at the limit.</param>
internal sealed class ResultBuffer<T>(Func<long> limit, WhenFull whenFull) : ChannelReader<T>
{
    private readonly Lock _gate = new();
    private readonly Channel<Entry> _entries = Channel.CreateUnbounded<Entry>();
    private readonly Dictionary<object, Entry> _bySubject = [];
    private WhenFull _whenFull = whenFull;
    private long _limit;
    private int _count;
    private TaskCompletionSource? _room;

    /// <summary>A buffer that holds up the input at a fixed limit.</summary>
    public ResultBuffer(int limit = ResultBuffer.UsualLimit)
        : this(() => limit, WhenFull.HoldInput)
    {
    }

    public override Task Completion => _entries.Reader.Completion;

    /// <summary>Whether the run should take in nothing more for now.</summary>
    public bool HoldsInput
    {
        get
        {
            lock (_gate)
            {
                return _whenFull == WhenFull.HoldInput && _count > 0 && _count >= _limit;
            }
        }
    }

    /// <param name="item">Is ignored if the buffer is closed.</param>
    /// <param name="subject">If given, the item takes the place of an unread one that has an equal subject.</param>
    public void Add(T item, object? subject = null)
    {
        lock (_gate)
        {
            if (subject is not null && _bySubject.TryGetValue(subject, out Entry? unread))
            {
                unread.Item = item;
                return;
            }

            var entry = new Entry(subject) { Item = item };
            if (!_entries.Writer.TryWrite(entry))
            {
                return;
            }

            if (subject is not null)
            {
                _bySubject[subject] = entry;
            }

            _limit = ++_count >= _limit ? limit() : _limit;
            if (_whenFull == WhenFull.DropOldest && _count > _limit)
            {
                TryRead(out _);
            }
        }
    }

    /// <summary>Changes what happens at the limit from one thing to another. If it is not the first, nothing changes.</summary>
    public void Switch(WhenFull from, WhenFull to)
    {
        lock (_gate)
        {
            _whenFull = _whenFull == from ? to : _whenFull;
            WakeIfRoom();
        }
    }

    /// <summary>Ends the items, after those that are unread.</summary>
    public void Close(Exception? failure = null)
    {
        _entries.Writer.TryComplete(failure);
        Switch(WhenFull.HoldInput, WhenFull.KeepAll);
    }

    /// <summary>Waits until the buffer no longer holds up the input.</summary>
    public Task WaitForRoomAsync()
    {
        lock (_gate)
        {
            return HoldsInput ? (_room ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task : Task.CompletedTask;
        }
    }

    public override bool TryRead([MaybeNullWhen(false)] out T item)
    {
        lock (_gate)
        {
            if (!_entries.Reader.TryRead(out Entry? entry))
            {
                item = default;
                return false;
            }

            if (entry.Subject is not null)
            {
                _bySubject.Remove(entry.Subject);
            }

            item = entry.Item;
            _count--;
            WakeIfRoom();
            return true;
        }
    }

    public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default) =>
        _entries.Reader.WaitToReadAsync(cancellationToken);

    private void WakeIfRoom()
    {
        if (_room is not null && !HoldsInput)
        {
            _room.SetResult();
            _room = null;
        }
    }

    private sealed class Entry(object? subject)
    {
        public object? Subject => subject;

        public required T Item { get; set; }
    }
}

internal static class ResultBuffer
{
    /// <summary>How many results may be unread before the input is held up.</summary>
    public const int UsualLimit = 1024;
}
