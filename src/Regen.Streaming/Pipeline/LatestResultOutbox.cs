using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>
/// Keeps one unread result for each series and statistic: a newer one takes the older one's place in the queue.
/// Only keys that come and go with nobody reading can reach the capacity, and then the oldest entry is lost.
/// </summary>
internal sealed class LatestResultOutbox(Func<long> capacity) : Outbox
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(string Series, string Statistic), IntervalEstimate> _unread = [];
    private readonly Channel<(string Series, string Statistic)> _order = Channel.CreateUnbounded<(string, string)>();

    // It grows when an instrument gets options of its own, so it is asked for again whenever it is passed.
    private long _capacity;

    public override Task Completion => _order.Reader.Completion;

    public override void Publish(IntervalEstimate result)
    {
        (string, string) slot = (result.Series, result.Statistic);
        lock (_gate)
        {
            if (_unread.ContainsKey(slot) || _order.Writer.TryWrite(slot))
            {
                _unread[slot] = result;
            }

            _capacity = _unread.Count > _capacity ? capacity() : _capacity;
            if (_unread.Count > _capacity)
            {
                TryRead(out _);
            }
        }
    }

    public override void Close(Exception? failure) => _order.Writer.TryComplete(failure);

    public override bool TryRead([MaybeNullWhen(false)] out IntervalEstimate item)
    {
        item = null;
        lock (_gate)
        {
            return _order.Reader.TryRead(out (string, string) slot) && _unread.Remove(slot, out item);
        }
    }

    public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default) =>
        _order.Reader.WaitToReadAsync(cancellationToken);
}
