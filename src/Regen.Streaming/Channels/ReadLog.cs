using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Regen.Streaming;

/// <summary>
/// When each item that a channel has handed out was written and read, as timestamps. Any thread may add, and one at a time may take.
/// </summary>
/// <param name="capacity">The most reads held. Further ones are counted.</param>
internal sealed class ReadLog(int capacity)
{
    private List<(long Written, long Read)> _reads = [];
    private List<(long Written, long Read)> _taken = [];
    private long _dropped;

    // A lock that is held for a few instructions. It takes one atomic operation where Lock takes two, and every item pays for it.
    private int _isBusy;

    /// <summary>When the oldest item held was written.</summary>
    public long? FirstWritten
    {
        get
        {
            Enter();
            long? written = _reads.Count > 0 ? _reads[0].Written : null;
            Exit();
            return written;
        }
    }

    /// <summary>Returns how many reads have come since the last take, this one and dropped ones included.</summary>
    public long Add(long written, long read)
    {
        Enter();
        try
        {
            if (_reads.Count == capacity)
            {
                return capacity + ++_dropped;
            }

            _reads.Add((written, read));
            return _reads.Count;
        }
        finally
        {
            Exit();
        }
    }

    /// <summary>The reads so far, which hold until the next call, and how many were dropped after them.</summary>
    public ReadOnlySpan<(long Written, long Read)> Take(out long dropped)
    {
        _taken.Clear();
        Enter();
        (_reads, _taken, dropped, _dropped) = (_taken, _reads, _dropped, 0);
        Exit();
        return CollectionsMarshal.AsSpan(_taken);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter()
    {
        for (var spin = default(SpinWait); Interlocked.Exchange(ref _isBusy, 1) != 0;)
        {
            spin.SpinOnce();
        }
    }

    private void Exit() => Volatile.Write(ref _isBusy, 0);
}
