using System.Runtime.CompilerServices;
using Regen.State;

namespace Regen.Input;

/// <summary>
/// The engine's first stage: skips unusable observations, keeps time from stepping back, works out weights, and hands
/// batches to the cut. Later stages give the same numbers however the input is batched, so single values can wait here.
/// </summary>
internal sealed class Intake
{
    private const int MostPending = 128;

    private readonly EstimatorOptions _options;
    private readonly IObservationSink _next;
    private readonly bool _needsItems;
    private readonly bool _isPlain;
    private readonly int _pendingLimit;
    private readonly ObservationBuffer _pending = new();
    private IntakeCounts _counts;
    private double? _heldState;
    private object? _heldItem;

    /// <param name="options">The series' options.</param>
    /// <param name="next">The next stage.</param>
    /// <param name="forBlocks">Whether blocks are handed on as they close, to a stage whose options are not known here.</param>
    public Intake(EstimatorOptions options, IObservationSink next, bool forBlocks = false)
    {
        (_options, _next, _needsItems) = (options, next, options.NeedsItems);

        // What can throw (a user's function, a limit) must do so in the call that caused it.
        bool prompt = forBlocks || _needsItems || options.HasLimit;
        _pendingLimit = prompt ? 1 : MostPending;
        _isPlain = !prompt && !options.NeedsTime && !options.IsWeighted;
    }

    public IntakeCounts Counts
    {
        get => _counts;
        set => _counts = value;
    }

    public long Seen => _next.Seen + _pending.Count + (_counts.Held is null ? 0 : 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (!_isPlain || !double.IsFinite(value))
        {
            AddUnusual(value);
            return;
        }

        _pending.Add(value);
        if (_pending.Count >= MostPending)
        {
            Flush();
        }
    }

    public void Add(ReadOnlySpan<double> values)
    {
        while (!values.IsEmpty)
        {
            ReadOnlySpan<double> part = values[..Math.Min(values.Length, Batch.Longest)];
            values = values[part.Length..];
            if (_isPlain && part.Length >= MostPending / 4 && Scan.AllFinite(part))
            {
                Flush();
                _next.Add(new Batch(part));
                continue;
            }

            foreach (double value in part)
            {
                Add(value);
            }
        }
    }

    public void Add(in Observation observation)
    {
        double value = observation.Value;
        double weight = _options.IsRatio ? observation.Denominator ?? 1 : 1;
        if (!double.IsFinite(value) || !double.IsFinite(observation.State ?? 0) || weight is not (>= 0 and < double.PositiveInfinity))
        {
            _counts.Skipped++;
            return;
        }

        long before = _counts.LatestTime ?? 0;
        long time = Advance(observation.Time);
        if (_isPlain && observation.State is null)
        {
            Add(value);
            return;
        }

        object? item = _needsItems ? observation.Item ?? value : null;
        if (_options.Weight != Weight.Time)
        {
            Pass(value, observation.State, weight, time, item);
            return;
        }

        (double? held, double? heldState, object? heldItem) = (_counts.Held, _heldState, _heldItem);
        (_counts.Held, _heldState, _heldItem) = (value, observation.State, item);
        if (held is { } previous)
        {
            Pass(previous, heldState, time - before, time, heldItem);
        }
    }

    public void Flush()
    {
        if (_pending.Count == 0)
        {
            return;
        }

        try
        {
            _next.Add(_pending.All);
        }
        finally
        {
            _pending.Truncate(0);
        }
    }

    public void DiscardOpenBlock()
    {
        // How long the held value lasted will never be known.
        if (_counts.Held is { } held)
        {
            _counts.Held = null;
            Pass(held, _heldState, 0, _counts.LatestTime ?? 0, _heldItem);
        }

        Flush();
        _next.DiscardOpenBlock();
    }

    /// <summary>Call <see cref="Flush"/> before saving: pending values are not stored.</summary>
    public void Sync(StateCodec state)
    {
        _counts.Sync(state);
        state.Sync(ref _heldState);
        if (state.SyncFlag(_heldItem is not null))
        {
            List<object?> held = state.IsReading ? [] : [_heldItem];
            state.SyncItems(held);
            _heldItem = held[0];
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddUnusual(double value) => Add(new Observation(value));

    private long Advance(DateTimeOffset? time)
    {
        if (time?.UtcTicks is not { } ticks)
        {
            return _options.NeedsTime
                ? throw new InvalidOperationException("Time weights and a window by duration need observations that have a Time.")
                : 0;
        }

        if (ticks < _counts.LatestTime)
        {
            _counts.LateTimestamps++;
            return _counts.LatestTime.Value;
        }

        _counts.LatestTime = ticks;
        return ticks;
    }

    private void Pass(double value, double? state, double weight, long time, object? item)
    {
        double cutOn = state ?? value;
        _pending.Add(new Batch(new(in value))
        {
            States = state is null ? default : new(in cutOn),
            Weights = _options.IsWeighted ? new(in weight) : default,
            Times = _options.Window is { IsTimed: true } ? new(in time) : default,
            Items = _needsItems ? new(in item) : default,
        });
        if (_pending.Count >= _pendingLimit)
        {
            Flush();
        }
    }
}
