using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>
/// The bounded, batched way into a pipeline, for many producers and one consumer at a time.
/// </summary>
/// <remarks>
/// A fixed number of batches go round two channels. A batch is queued as soon as it has one entry, and producers
/// go on filling it until it is full or the consumer takes it. So a trickle waits for no timer, and a flood pays
/// for the channel once in a thousand observations.
/// </remarks>
internal sealed class Inbox
{
    private const int LargestBatch = 1024;
    private const int FewestBatches = 4;

    private readonly Lock _gate = new();
    private readonly Channel<ObservationBatch> _queued;
    private readonly Channel<ObservationBatch> _empty;
    private readonly TimeProvider _clock;
    private readonly TimeProvider? _arrivalClock;
    private readonly int _batchSize;
    private readonly int _maxSeries;
    private int _unmade;
    private ObservationBatch? _filling;
    private Gaps? _gaps;
    private bool _closed;
    private Exception? _failure;
    private long _dropped;

    /// <param name="capacity">The most observations held.</param>
    /// <param name="maxSeries">The most keys whose drops are remembered one by one.</param>
    /// <param name="clock">Dates observations that need a time and have none.</param>
    /// <param name="needsTime">Whether those that are not from an instrument need one.</param>
    public Inbox(int capacity, int maxSeries, TimeProvider clock, bool needsTime)
    {
        _batchSize = Math.Clamp(capacity / FewestBatches, 1, LargestBatch);
        _unmade = capacity / _batchSize;
        _queued = Channel.CreateBounded<ObservationBatch>(_unmade);
        _empty = Channel.CreateBounded<ObservationBatch>(_unmade);
        _maxSeries = maxSeries;
        (_clock, _arrivalClock) = (clock, needsTime ? clock : null);
    }

    public long Dropped => Interlocked.Read(ref _dropped);

    public bool IsClosed => Volatile.Read(ref _closed);

    /// <summary>Counts observations that were lost on another way in.</summary>
    public void CountDropped(long count) => Interlocked.Add(ref _dropped, count);

    /// <summary>Adds a value if there is room. If not, and <paramref name="orDrop"/> is set, records its loss.</summary>
    public bool TryAdd(string key, double value, bool orDrop)
    {
        if (_arrivalClock is not null)
        {
            return TryAddDated(key, value, orDrop);
        }

        lock (_gate)
        {
            ObservationBatch? batch = Room(key, orDrop);
            batch?.Append(key, value);
            return batch is not null;
        }
    }

    /// <inheritdoc cref="TryAdd(string, double, bool)"/>
    public bool TryAdd(string key, in Observation observation, Origin? origin, bool orDrop)
    {
        lock (_gate)
        {
            // Dated under the lock, so that times follow the order of arrival.
            ObservationBatch? batch = Room(key, orDrop);
            TimeProvider? clock = origin is null ? _arrivalClock : origin.NeedsTime ? _clock : null;
            batch?.Append(key, observation with { Time = observation.Time ?? clock?.GetUtcNow() }, origin);
            return batch is not null;
        }
    }

    /// <summary>Adds values until there is no room, and says how many.</summary>
    public int AddSome(string key, ReadOnlySpan<double> values)
    {
        int added = 0;
        lock (_gate)
        {
            while (added < values.Length && Room(key, orDrop: false) is { } batch)
            {
                if (_arrivalClock is null)
                {
                    added += batch.Append(key, values[added..]);
                }
                else
                {
                    batch.Append(key, new Observation(values[added++]) { Time = _arrivalClock.GetUtcNow() }, origin: null);
                }
            }
        }

        return added;
    }

    /// <summary>Waits until an add is worth trying again.</summary>
    /// <exception cref="ChannelClosedException">The inbox is closed.</exception>
    public async ValueTask WaitForRoomAsync(CancellationToken cancellationToken)
    {
        if (!await _empty.Reader.WaitToReadAsync(cancellationToken).ConfigureAwait(false) || IsClosed)
        {
            throw ClosedError();
        }
    }

    public ChannelClosedException ClosedError() =>
        new(_failure is null ? "The pipeline has been completed." : $"The pipeline has failed: {_failure.Message}", _failure);

    /// <summary>Waits for something to take; false once the inbox is closed and empty.</summary>
    public ValueTask<bool> WaitForDataAsync() => _queued.Reader.WaitToReadAsync();

    /// <summary>Moves everything that was here at the call into the sets, and says how many observations that was.</summary>
    public long MoveAllTo(PipelineSets sets)
    {
        // Counted rounds, so that busy producers cannot keep the caller here.
        long moved = 0;
        for (int round = _queued.Reader.Count; round >= 0; round--)
        {
            moved += MoveOneBatchTo(sets);
        }

        return moved;
    }

    /// <summary>Moves the oldest batch into the sets, and says how many observations that was.</summary>
    public int MoveOneBatchTo(PipelineSets sets)
    {
        ObservationBatch? batch;
        Gaps? lastGaps = null;
        lock (_gate)
        {
            if (!_queued.Reader.TryRead(out batch))
            {
                (lastGaps, _gaps) = (_gaps, null);
            }
            else if (batch == _filling)
            {
                _filling = null;
            }
        }

        lastGaps?.Apply(sets);
        if (batch is null)
        {
            return 0;
        }

        int moved = batch.MoveTo(sets);
        _empty.Writer.TryWrite(batch);
        return moved;
    }

    /// <summary>Takes no more, and wakes the producers that are waiting. What is here can still be moved.</summary>
    public void Close(Exception? failure)
    {
        lock (_gate)
        {
            _failure ??= failure;
            _closed = true;
            _filling = null;
            _queued.Writer.TryComplete();
            _empty.Writer.TryComplete();
        }
    }

    // Apart, so that adding a bare value does not have to clear an observation's worth of stack.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryAddDated(string key, double value, bool orDrop) => TryAdd(key, new Observation(value), origin: null, orDrop);

    private ObservationBatch? Room(string key, bool orDrop) => _filling is { IsFull: false } ? _filling : StartBatch(key, orDrop);

    private ObservationBatch? StartBatch(string key, bool orDrop)
    {
        ObservationBatch? batch = null;
        if (!_closed && !_empty.Reader.TryRead(out batch) && _unmade > 0)
        {
            _unmade--;
            batch = new ObservationBatch(_batchSize);
        }

        if (batch is not null)
        {
            // Every drop so far came after all that is queued, and before all that this batch will hold.
            (batch.GapsBefore, _gaps) = (_gaps, null);
            _filling = batch;
            _queued.Writer.TryWrite(batch);
        }
        else if (orDrop)
        {
            Interlocked.Increment(ref _dropped);
            if (!_closed)
            {
                (_gaps ??= new Gaps(_maxSeries)).Add(key);
            }
        }

        return batch;
    }
}
