using System.Runtime.ExceptionServices;

namespace Regen.Connectors;

/// <summary>
/// Reads a stream on a thread of its own into a ring of 1 MiB, and waits when that is full. So reading and
/// decompression overlap with parsing, and a wait on a silent pipe can time out or be cancelled.
/// </summary>
internal sealed class BytePump : IDisposable
{
    private const int Size = 1 << 20;
    private const int LargestRead = Size / 4;

    // A program at the other end of a pipe may take a while to start on its backlog.
    private const int LongWaitAtStartMilliseconds = 3000;
    private const int LongWaitMilliseconds = 300;

    private readonly byte[] _ring = GC.AllocateUninitializedArray<byte>(Size);
    private readonly object _gate = new();
    private long _written;
    private long _taken;
    private long _waitedMilliseconds;
    private long? _waitingSince;
    private bool _ended;
    private bool _disposed;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Starts reading. The stream is disposed when it ends or the pump is.</summary>
    public BytePump(Stream stream) => new Thread(() => Run(stream)) { IsBackground = true, Name = "Regen input" }.Start();

    /// <summary>Whether the reader has spent long, in all, waiting for bytes. Safe to read from any thread.</summary>
    public bool HasKeptReaderWaiting
    {
        get
        {
            lock (_gate)
            {
                var waited = _waitedMilliseconds + (Environment.TickCount64 - _waitingSince ?? 0);
                return waited >= (_taken == 0 ? LongWaitAtStartMilliseconds : LongWaitMilliseconds);
            }
        }
    }

    /// <summary>
    /// Copies what has arrived. Returns 0 at the end and -1 if nothing came in time; a failure follows the bytes before it.
    /// </summary>
    public int Take(Span<byte> room, int milliseconds, CancellationToken cancellation)
    {
        int count;
        using (cancellation.UnsafeRegister(static pump => ((BytePump)pump!).Wake(), this))
        {
            lock (_gate)
            {
                while (_written == _taken && !_ended)
                {
                    cancellation.ThrowIfCancellationRequested();
                    ObjectDisposedException.ThrowIf(_disposed, this);
                    if (!WaitForBytes(milliseconds))
                    {
                        return -1;
                    }
                }

                count = (int)Math.Min(_written - _taken, Math.Min(room.Length, Size - (_taken % Size)));
            }
        }

        if (count == 0)
        {
            _failure?.Throw();
        }

        _ring.AsSpan((int)(_taken % Size), count).CopyTo(room);
        lock (_gate)
        {
            _taken += count;
            Monitor.PulseAll(_gate);
        }

        return count;
    }

    /// <summary>Stops the thread; one blocked on a pipe stops when its read returns.</summary>
    public void Dispose()
    {
        _disposed = true;
        Wake();
    }

    private bool WaitForBytes(int milliseconds)
    {
        _waitingSince = Environment.TickCount64;
        var wasWoken = Monitor.Wait(_gate, milliseconds);
        _waitedMilliseconds += _taken == 0 ? 0 : Environment.TickCount64 - _waitingSince.Value;
        _waitingSince = null;
        return wasWoken;
    }

    private void Wake()
    {
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }
    }

    private void Run(Stream stream)
    {
        try
        {
            using var _ = stream;
            for (var count = 0; Publish(count);)
            {
                var at = (int)(_written % Size);
                count = stream.Read(_ring.AsSpan(at, Math.Min(LargestRead, Size - at)));
                if (count == 0)
                {
                    break;
                }
            }
        }
        catch (Exception e)
        {
            _failure = ExceptionDispatchInfo.Capture(
                e is IOException or UnauthorizedAccessException ? new InputException($"Reading failed: {e.Message}", e) : e);
        }

        lock (_gate)
        {
            _ended = true;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Hands over the bytes just read and waits for room; false once disposed.</summary>
    private bool Publish(int count)
    {
        lock (_gate)
        {
            _written += count;
            Monitor.PulseAll(_gate);
            while (_written - _taken > Size - LargestRead && !_disposed)
            {
                Monitor.Wait(_gate);
            }

            return !_disposed;
        }
    }
}
