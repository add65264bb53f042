using System.Runtime.CompilerServices;
using Regen.State;

namespace Regen.Input;

/// <summary>
/// The engine's first stage: skips unusable observations, keeps time from stepping back or leaping ahead, works out weights,
/// and hands batches on. Later stages give the same numbers however the input is batched, so single values can wait here.
/// </summary>
internal sealed partial class Intake : IStateful
{
    // Single values wait to be passed on together. Long batches are faster and short ones take less memory, so a batch is about
    // a quarter of what has come since the last result, within these bounds.
    private const int FewestPending = 16;
    private const int MostPending = 1024;

    // A span of at least this many values goes straight on.
    private const int ShortestDirect = 32;

    private readonly EstimatorOptions _options;
    private readonly IObservationSink _next;
    private readonly bool _needsItems;
    private readonly bool _isRatio;

    // Whether values may simply wait with their times; and whether they may without.
    private readonly bool _isUnweighted;
    private readonly bool _isPlain;
    private readonly bool _isPrompt;
    private readonly ObservationBuffer _pending = new();
    private int _pendingLimit;
    private int _mostPending = MostPending;
    private int _passedSinceFlush;
    private TimeJumps? _jumps;
    private MissingLog? _missing;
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
        (_isPrompt, _pendingLimit) = (prompt, prompt ? 1 : FewestPending);
        (_isRatio, _isUnweighted) = (options.IsRatio, !prompt && !options.IsWeighted);
        _isPlain = _isUnweighted && !options.NeedsTime;
    }

    public IntakeCounts Counts
    {
        get => _counts;
        set => _counts = value;
    }

    /// <summary>Where rows were skipped or absent; null until one is.</summary>
    public MissingLog? Missing => _missing;

    public long Seen => _next.Seen + _pending.Count + (_counts.Held is null ? 0 : 1) + InDoubt;

    /// <summary>The observations that wait for later ones to bear out their time.</summary>
    public int InDoubt => _jumps?.Waiting ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (!double.IsFinite(value) || !_pending.TryAddBare(value))
        {
            AddChecked(value);
        }
    }

    /// <param name="values">The next values.</param>
    /// <param name="states">What to cut each of them on; empty to cut on the values.</param>
    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> states = default)
    {
        while (!values.IsEmpty)
        {
            ReadOnlySpan<double> part = values[..Math.Min(values.Length, Batch.Longest)];
            ReadOnlySpan<double> cutOn = states.IsEmpty ? default : states[..part.Length];
            values = values[part.Length..];
            states = states[cutOn.Length..];
            if (_isPlain && InDoubt == 0 && part.Length >= ShortestDirect && Scan.AllFinite(part) && Scan.AllFinite(cutOn))
            {
                PassPending();
                _next.Add(new Batch(part) { States = cutOn });
                continue;
            }

            for (int i = 0; i < part.Length; i++)
            {
                if (cutOn.IsEmpty)
                {
                    Add(part[i]);
                }
                else
                {
                    Add(new Observation(part[i]) { State = cutOn[i] });
                }
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Add(in Observation observation)
    {
        // Nearly every row of a log is a plain value whose time is a little after the last.
        long time = observation.Time?.UtcTicks ?? 0, step = time - (_counts.LatestTime ?? long.MaxValue);
        if (step >= 0 && time != 0 && _isUnweighted && _jumps is { Waiting: 0 } jumps && !jumps.IsFar(step)
            && observation is { State: null, Weight: 1 } && double.IsFinite(observation.Value))
        {
            jumps.Advance(step);
            _counts.LatestTime = time;
            AddPlain(observation.Value, time + _counts.ClockOffset);
        }
        else
        {
            AddChecked(observation);
        }
    }

    /// <summary>Passes on the values that wait, before a result or a save, and gives up their room.</summary>
    public void Flush()
    {
        PassPending();
        if (!_isPrompt)
        {
            (_passedSinceFlush, _pendingLimit) = (0, FewestPending);
            _pending.ShrinkTo(0);
        }
    }

    public void KeepBatchesShort()
    {
        Flush();
        _mostPending = FewestPending;
    }

    public void DiscardOpenBlock()
    {
        EndDoubt();

        // How long the held value lasted will never be known.
        if (_counts.Held is { } held)
        {
            _counts.Held = null;
            Pass(held, _heldState, 0, _counts.Clock, _heldItem);
        }

        PassPending();
        _next.DiscardOpenBlock();
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _counts);
        state.Sync(2, ref _heldState);
        state.SyncItem(3, ref _heldItem);
        if (_counts.LatestTime is not null)
        {
            state.Sync(4, _jumps ??= new(_options));
        }

        if (state.Has(20, _missing is not null))
        {
            state.Sync(20, _missing ??= new());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPlain(double value, long time)
    {
        _pending.Add(value, time);
        if (_pending.Count >= _pendingLimit)
        {
            PassPending();
        }
    }

    private void PassPending()
    {
        if (_pending.Count == 0)
        {
            return;
        }

        if (!_isPrompt && _pendingLimit < _mostPending && (_passedSinceFlush += _pending.Count) >= 8 * _pendingLimit)
        {
            _pendingLimit *= 2;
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

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddChecked(double value)
    {
        if (_isPlain && _jumps is null && double.IsFinite(value))
        {
            AddPlain(value, 0);

            // The value that fills a batch must come this way again.
            _pending.AllowBare(_pendingLimit - 1);
        }
        else
        {
            Add(new Observation(value));
        }
    }

    private void AddChecked(in Observation observation)
    {
        bool hasDenominator = !_isRatio || observation.Denominator is null or (>= 0 and < double.PositiveInfinity);
        bool hasWeight = observation.Weight == 1 || IsUsableWeight(observation.Weight);
        if (!double.IsFinite(observation.Value) || !double.IsFinite(observation.State ?? 0) || !hasDenominator || !hasWeight)
        {
            // A row that counts for nothing hides nothing, as with the error ratio of a minute that had no requests.
            if (observation.Weight != 0)
            {
                _counts.Skipped++;
                (_missing ??= new()).Add(Seen);
            }
        }
        else if (observation.Time is { } time)
        {
            AddTimed(observation, time.UtcTicks, _jumps ??= new(_options));
        }
        else if (_options.NeedsTime)
        {
            throw new InvalidOperationException("Time weights, and a window or warm-up by duration, need observations that have a Time.");
        }
        else
        {
            EndDoubt();
            Accept(observation, null);
        }
    }

    private bool IsUsableWeight(double weight)
    {
        if (_options.Weight != Weight.Given)
        {
            throw new InvalidOperationException("An observation has a Weight, which counts only if the options have Weight.Given.");
        }

        return weight is < 0 or double.PositiveInfinity
            ? throw new ArgumentOutOfRangeException(nameof(weight), weight, "An observation's Weight must be finite, and 0 or more.")
            : !double.IsNaN(weight);
    }

    private void Accept(in Observation observation, long? ticks)
    {
        long before = _counts.Clock, time = ticks is { } known ? Advance(known) : 0;
        double value = observation.Value;
        if ((_isPlain || (_isUnweighted && time != 0)) && observation.State is null)
        {
            AddPlain(value, time);
            return;
        }

        object? item = _needsItems ? observation.Item ?? value : null;
        if (_options.Weight != Weight.Time)
        {
            Pass(value, observation.State, _isRatio ? observation.Denominator ?? 1 : observation.Weight, time, item);
            return;
        }

        (double? held, double? heldState, object? heldItem) = (_counts.Held, _heldState, _heldItem);
        (_counts.Held, _heldState, _heldItem) = (value, observation.State, item);
        if (held is { } previous)
        {
            Pass(previous, heldState, time - before, time, heldItem);
        }
    }

    private void Pass(double value, double? state, double weight, long time, object? item)
    {
        double cutOn = state ?? value;
        _pending.Add(new Batch(new(in value))
        {
            States = state is null ? default : new(in cutOn),
            Weights = _options.IsWeighted ? new(in weight) : default,
            Times = time != 0 || _options.NeedsTime ? new(in time) : default,
            Items = _needsItems ? new(in item) : default,
        });
        if (_pending.Count >= _pendingLimit)
        {
            PassPending();
        }
    }
}
