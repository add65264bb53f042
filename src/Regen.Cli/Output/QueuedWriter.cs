using System.Runtime.ExceptionServices;
using System.Text;

namespace Regen.Cli.Output;

/// <summary>
/// Writes a standard stream from a thread of its own, so that a reader who has stopped reading cannot hold the run for good.
/// It waits for a slow reader as any writer does. Once the reader is stuck, or a stop has waited four seconds, it queues instead.
/// </summary>
internal sealed class QueuedWriter : TextWriter
{
    // A piece is whole lines, and nearly always small enough for a pipe to take all of it or none.
    private const int PieceLength = 2048;
    private const int UsualQueue = 1 << 16;
    private const int LongestQueue = 1 << 24;

    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan WaitWhenStopping = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    private readonly object _gate = new();
    private readonly Queue<string> _pieces = [];
    private readonly StringBuilder _open = new();
    private readonly TimeProvider _clock;
    private readonly CancellationToken _stop;
    private long _queued;
    private long _movedAt;
    private TimeSpan _waitedSinceStop;
    private ExceptionDispatchInfo? _failure;
    private bool _hasDropped;
    private bool _ended;

    /// <param name="inner">The stream.</param>
    /// <param name="waitForRoom">Blocks until the stream can take a piece.</param>
    /// <param name="clock">Times the reader.</param>
    /// <param name="stop">Says that the run has been asked to stop.</param>
    public QueuedWriter(TextWriter inner, Action waitForRoom, TimeProvider clock, CancellationToken stop)
    {
        (Inner, _clock, _stop, NewLine) = (inner, clock, stop, inner.NewLine);
        new Thread(() => Deliver(waitForRoom)) { IsBackground = true, Name = "regen output" }.Start();
    }

    /// <summary>
    /// Whether failures are ignored, and text for a stuck reader is dropped past 65,536 characters. Otherwise writing waits at 16 million.
    /// </summary>
    public bool IsLossy { get; init; }

    public TextWriter Inner { get; }

    public override Encoding Encoding => Inner.Encoding;

    /// <summary>Whether the reader has taken nothing for two seconds.</summary>
    public bool IsStuck
    {
        get
        {
            lock (_gate)
            {
                return _queued > 0 && _failure is null && _clock.GetElapsedTime(_movedAt) >= StuckAfter;
            }
        }
    }

    public override void Write(char value) => Write(new ReadOnlySpan<char>(in value));

    public override void Write(string? value) => Write(value.AsSpan());

    public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

    public override void Write(ReadOnlySpan<char> buffer)
    {
        lock (_gate)
        {
            if (_open.Append(buffer).Length >= PieceLength && buffer.EndsWith('\n'))
            {
                Enqueue();
                WaitWhile(() => _queued > (IsStuck ? LongestQueue : UsualQueue));
            }
        }
    }

    public override void Flush()
    {
        lock (_gate)
        {
            Enqueue();
            WaitWhile(() => _queued > (IsStuck ? LongestQueue : 0));
        }
    }

    /// <summary>
    /// Ends the writing, and says whether the reader took everything. Unless it is lossy, only a stop cuts that wait short.
    /// </summary>
    public bool End()
    {
        lock (_gate)
        {
            try
            {
                Enqueue();
                WaitWhile(() => _queued > 0 && !(IsLossy && IsStuck));
                return _queued == 0 && (IsLossy || !_hasDropped);
            }
            finally
            {
                _ended = true;
                Monitor.PulseAll(_gate);
            }
        }
    }

    private void Enqueue()
    {
        var isDropped = IsLossy ? _queued > UsualQueue && IsStuck : _queued > LongestQueue && _waitedSinceStop >= WaitWhenStopping;
        _hasDropped |= isDropped;
        if (_open.Length > 0 && !isDropped && _failure is null)
        {
            _movedAt = _queued == 0 ? _clock.GetTimestamp() : _movedAt;
            _queued += _open.Length;
            _pieces.Enqueue(_open.ToString());
            Monitor.PulseAll(_gate);
        }

        _open.Clear();
    }

    private void WaitWhile(Func<bool> mustWait)
    {
        while (_failure is null && _waitedSinceStop < WaitWhenStopping && mustWait())
        {
            var (started, isStopping) = (_clock.GetTimestamp(), _stop.IsCancellationRequested);
            Monitor.Wait(_gate, Poll);
            _waitedSinceStop += isStopping ? _clock.GetElapsedTime(started) : TimeSpan.Zero;
        }

        if (!IsLossy)
        {
            _failure?.Throw();
        }
    }

    private void Deliver(Action waitForRoom)
    {
        try
        {
            for (var piece = Next(written: 0); piece is not null; piece = Next(piece.Length))
            {
                waitForRoom();
                Inner.Write(piece);
                Inner.Flush();
            }
        }
        catch (Exception e)
        {
            // The next write throws it again.
            lock (_gate)
            {
                _failure = ExceptionDispatchInfo.Capture(e);
                Monitor.PulseAll(_gate);
            }
        }
    }

    private string? Next(int written)
    {
        lock (_gate)
        {
            (_queued, _movedAt) = (_queued - written, _clock.GetTimestamp());
            if (_queued <= UsualQueue / 2)
            {
                Monitor.PulseAll(_gate);
            }

            while (_pieces.Count == 0 && !_ended)
            {
                Monitor.Wait(_gate);
            }

            return _ended ? null : _pieces.Dequeue();
        }
    }
}
