using System.Runtime.CompilerServices;
using Regen.State;

namespace Regen.Input;

/// <summary>
/// The engine's first stage: skips unusable observations, keeps time from stepping back or leaping ahead, works out weights,
/// and hands batches on. Later stages give the same numbers however the input is batched, so single values can wait here.
/// </summary>
internal sealed class Intake : IStateful
{
    // Single values wait to be passed on together. Long batches are faster and short ones take less memory, so a batch is about
    // a quarter of what has come since the last result, within these bounds.
    private const int FewestPending = 16;
    private const int MostPending = 1024;

    // A span of at least this many values goes straight on.
    private const int ShortestDirect = 32;

    // The series' clock must stay within a long, even after a jump to the year 9999.
    private const long MostClockOffset = long.MaxValue / 2;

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
        if (_isPlain && _jumps is null && double.IsFinite(value))
        {
            AddPlain(value, 0);
        }
        else
        {
            AddUnusual(value);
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

    public void Add(in Observation observation)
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

    /// <summary>No more witnesses will come: believes a jump in time if a later observation bears it out, or it is short.</summary>
    public void EndDoubt()
    {
        while (InDoubt > 0)
        {
            Decide(believe: _jumps!.IsLikely(_counts.LatestTime ?? 0));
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
    private void AddUnusual(double value) => Add(new Observation(value));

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

    private void AddTimed(in Observation observation, long time, TimeJumps jumps)
    {
        long latest = _counts.LatestTime ?? time;
        if (jumps.Waiting > 0 && !jumps.BearsOut(time, latest))
        {
            Decide(believe: false);
        }

        if (jumps.Waiting == 0 && !jumps.IsJump(time - latest))
        {
            Accept(observation, time);
            return;
        }

        jumps.Hold(_needsItems ? observation : observation with { Item = null });
        if (jumps.Waiting == TimeJumps.Witnesses)
        {
            Decide(believe: true);
        }
    }

    /// <summary>Passes on the observations in doubt: at their own times, or else at the latest one that is believed.</summary>
    private void Decide(bool believe)
    {
        foreach ((int index, Observation observation) in _jumps!.Release().Index())
        {
            long time = observation.Time?.UtcTicks ?? 0, latest = _counts.LatestTime ?? time;
            if (!believe)
            {
                _counts.FutureTimestamps += time > latest ? 1 : 0;
                Accept(observation, Math.Min(time, latest));
            }
            else if (index == 0)
            {
                _counts.StepsBack += time < latest && Rewind(time) ? 1 : 0;
                Accept(observation, time);
            }
            else
            {
                // A witness may itself be a further jump.
                Add(observation);
            }
        }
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

    /// <returns>The time on the series' clock.</returns>
    private long Advance(long ticks)
    {
        long latest = _counts.LatestTime ?? ticks;
        if (ticks >= latest)
        {
            _jumps!.Advance(ticks - latest);
            _counts.LatestTime = ticks;
        }
        else if (_jumps!.Disproves(ticks, latest) && Rewind(ticks))
        {
            // A long way back, it is the latest time that was wrong. A short way back, the clock has been set.
            _counts.FutureTimestamps += _jumps.IsFar(latest - ticks) ? 1 : 0;
            _counts.StepsBack += _jumps.IsFar(latest - ticks) ? 0 : 1;
        }
        else
        {
            _counts.LateTimestamps++;
        }

        return _counts.Clock;
    }

    /// <summary>Carries on from an earlier time, while the series' own clock stands still. False if that clock could overflow.</summary>
    private bool Rewind(long ticks)
    {
        if (_counts.Clock - ticks >= MostClockOffset)
        {
            return false;
        }

        // What is pending was dated with the old offset.
        PassPending();
        (_counts.ClockOffset, _counts.LatestTime) = (_counts.Clock - ticks, ticks);
        return true;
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
