using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>
/// Keeps every result of a counted refresh. At <see cref="Limit"/> unread ones the pipeline stops taking in batches,
/// so it holds at most that many more than the waiting observations can give.
/// </summary>
internal sealed class EveryResultOutbox : Outbox
{
    public const int Limit = 1024;

    private readonly Channel<IntervalEstimate> _results = Channel.CreateUnbounded<IntervalEstimate>();
    private readonly Channel<bool> _roomMade = Channel.CreateBounded<bool>(1);
    private volatile bool _released;

    public override bool IsFull => !_released && _results.Reader.Count >= Limit;

    public override Task Completion => _results.Reader.Completion;

    public override void Publish(IntervalEstimate result) => _results.Writer.TryWrite(result);

    public override void Close(Exception? failure)
    {
        _results.Writer.TryComplete(failure);
        Release();
    }

    public override async ValueTask WaitForRoomAsync() => await _roomMade.Reader.ReadAsync().ConfigureAwait(false);

    public override void Release()
    {
        _released = true;
        _roomMade.Writer.TryWrite(true);
    }

    public override bool TryRead([MaybeNullWhen(false)] out IntervalEstimate item)
    {
        bool read = _results.Reader.TryRead(out item);
        if (read)
        {
            _roomMade.Writer.TryWrite(true);
        }

        return read;
    }

    public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default) =>
        _results.Reader.WaitToReadAsync(cancellationToken);
}
