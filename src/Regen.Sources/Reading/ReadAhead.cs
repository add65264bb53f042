using System.Runtime.ExceptionServices;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>What a reader has to tell about the rows that it has handed out.</summary>
internal sealed record ReadProgress(string? Column, string? Unit, string? ColumnUnit, long Skipped, byte[] Position);

/// <summary>
/// Reads up to eight batches ahead on a thread of its own, so that one core parses while another estimates. The caller gets
/// each batch, with its warnings and any failure, just as if it had read it itself.
/// </summary>
internal sealed class ReadAhead : IDisposable
{
    private const int Depth = 8;

    private readonly object _gate = new();
    private readonly Slot[] _slots = new Slot[Depth];
    private readonly CancellationTokenSource _closing = new();
    private readonly Thread _thread;
    private long _filled;

    /// <summary>Slots that the caller has taken. The last of them is still in its hands.</summary>
    private long _taken;

    /// <param name="read">Reads a batch, or null at the end. From now on only this object calls it.</param>
    /// <param name="progress">Says where the reader stands after a read.</param>
    public ReadAhead(Func<CancellationToken, MeasurementBatch?> read, Func<ReadProgress> progress)
    {
        Progress = progress();
        for (var i = 0; i < Depth; i++)
        {
            _slots[i] = new Slot();
        }

        _thread = new Thread(() => Run(read, progress)) { IsBackground = true, Name = "Regen parser" };
    }

    /// <summary>Where reading stood after the batch last taken.</summary>
    public ReadProgress Progress { get; private set; }

    public void Start() => _thread.Start();

    /// <summary>Keeps a warning for the caller, with the batch that is being read.</summary>
    public void Warn(string message) => _slots[_filled % Depth].Warnings.Add(message);

    /// <summary>Waits for the next batch, which holds until the next call; null at the end.</summary>
    public MeasurementBatch? Take(Action<string> warn, CancellationToken cancellation)
    {
        Slot slot;
        using (cancellation.UnsafeRegister(static ahead => ((ReadAhead)ahead!).Wake(), this))
        {
            lock (_gate)
            {
                while (_taken == _filled)
                {
                    cancellation.ThrowIfCancellationRequested();
                    ObjectDisposedException.ThrowIf(_closing.IsCancellationRequested, this);
                    Monitor.Wait(_gate);
                }

                slot = _slots[_taken % Depth];
                _taken += slot.IsLast ? 0 : 1;

                // The parser is woken for several batches at a time.
                if (_filled - _taken == Depth / 2)
                {
                    Monitor.PulseAll(_gate);
                }
            }
        }

        Progress = slot.Progress ?? Progress;
        slot.Warnings.ForEach(warn);
        slot.Warnings.Clear();
        slot.Failure?.Throw();
        return slot.IsLast ? null : slot.Batch;
    }

    /// <summary>Stops the thread, and waits until it has let go of the reader.</summary>
    public void Dispose()
    {
        _closing.Cancel();
        Wake();
        _thread.Join();
    }

    private void Wake()
    {
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }
    }

    private void Run(Func<CancellationToken, MeasurementBatch?> read, Func<ReadProgress> progress)
    {
        for (var isLast = false; !isLast;)
        {
            var slot = _slots[_filled % Depth];
            try
            {
                slot.Batch = read(_closing.Token)?.CopyInto(slot.Batch);
                slot.Progress = progress();
            }
            catch (Exception e)
            {
                (slot.Batch, slot.Progress, slot.Failure) = (null, null, ExceptionDispatchInfo.Capture(e));
            }

            isLast = slot.IsLast;
            lock (_gate)
            {
                _filled++;
                Monitor.PulseAll(_gate);
                while (!isLast && _filled - _taken >= Depth - 1 && !_closing.IsCancellationRequested)
                {
                    Monitor.Wait(_gate);
                }
            }
        }
    }

    private sealed class Slot
    {
        public List<string> Warnings { get; } = [];

        public MeasurementBatch? Batch { get; set; }

        public ReadProgress? Progress { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }

        public bool IsLast => Batch is null;
    }
}
