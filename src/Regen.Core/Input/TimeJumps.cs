using System.Runtime.CompilerServices;
using Regen.State;

namespace Regen.Input;

/// <summary>
/// Tells a false timestamp from a real gap. A time far ahead would empty a window and then stop it, so its observation waits
/// until two later ones bear it out. If one was believed all the same, a run of far earlier times takes the clock back.
/// With time weights a late value has no weight, so a step back is weighed like a jump ahead, and is followed if it lasts.
/// </summary>
internal sealed class TimeJumps(EstimatorOptions options) : IStateful
{
    /// <summary>The most observations that wait. With so many, the jump is real.</summary>
    public const int Witnesses = 3;

    private const int RisingToRewind = 8;

    // Sparse series take long steps all the time, so a jump must also dwarf the recent ones, once there are some.
    private const int FewestSteps = 8;
    private const int TimesUsualStep = 100;

    // A step back of at most this many usual steps is taken for rows that are a little out of order.
    private const int LongestDisorder = 4;

    // Up to here a wrong time mends itself soon enough, and a clock that goes back for the winter is merely late.
    private readonly long _harmless = Math.Max(TimeSpan.TicksPerHour, options.Window?.Duration?.Ticks ?? 0);
    private readonly bool _followsStepsBack = options.Weight == Weight.Time;
    private List<Observation>? _waiting;
    private long _usualStep;
    private int _steps;
    private int _rising;
    private long _lastEarly;

    public int Waiting => _waiting?.Count ?? 0;

    public bool IsJump(long step) => step >= 0
        ? IsFar(step) && _steps >= FewestSteps && step / TimesUsualStep > _usualStep
        : _followsStepsBack && _usualStep > 0 && -step / LongestDisorder > _usualStep;

    public bool IsFar(long distance) => distance > _harmless;

    /// <summary>Whether a time is nearer to the jump that waits than to the time before it.</summary>
    public bool BearsOut(long time, long latest) => _waiting?[0].Time?.UtcTicks is { } jump
        && (jump > latest ? jump - time < time - latest : time >= jump && time - jump < latest - time);

    /// <summary>
    /// Whether to believe the jump that waits, for want of more witnesses. Input often ends just after a gap of some hours.
    /// </summary>
    public bool IsLikely(long latest) => Waiting > 1 || _waiting?[0].Time?.UtcTicks - latest is > 0 and <= TimeSpan.TicksPerDay;

    public void Hold(in Observation observation) => (_waiting ??= new(Witnesses)).Add(observation);

    /// <summary>Hands over the observations that wait.</summary>
    public List<Observation> Release()
    {
        List<Observation> waiting = _waiting ?? [];
        _waiting = null;
        return waiting;
    }

    /// <summary>Notes a step that is believed. The usual step is the longest of late.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(long step)
    {
        _rising = 0;
        _steps = Math.Min(FewestSteps, _steps + 1);
        _usualStep = step > 0 ? Math.Max(step, _usualStep - (_usualStep / 8)) : _usualStep;
    }

    /// <summary>Notes a time that steps back, and says whether it is by now the latest time that looks wrong.</summary>
    public bool Disproves(long time, long latest)
    {
        // Many rows may share one slightly late timestamp, so near times count only as they move on.
        bool isFar = IsFar(latest - time);
        int gain = isFar || time > _lastEarly ? 1 : 0;
        _rising = !isFar && !_followsStepsBack ? 0 : time >= _lastEarly ? _rising + gain : 1;
        _lastEarly = time;
        if (_rising < RisingToRewind)
        {
            return false;
        }

        (_rising, _usualStep, _steps) = (0, 0, 0);
        return true;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _usualStep);
        state.Sync(2, ref _steps);
        state.Sync(3, ref _rising);
        state.Sync(4, ref _lastEarly);
        for (int i = 0, count = state.CountOf(5, Waiting); i < count; i++)
        {
            using StateCodec.Section section = state.Open(5);
            Observation one = state.IsReading ? default : _waiting![i];
            (double? cutOn, double? denominator, object? item) = (one.State, one.Denominator, one.Item);
            double value = state.Synced(1, one.Value);
            state.Sync(2, ref cutOn);
            state.Sync(3, ref denominator);
            long time = state.Synced(4, one.Time?.UtcTicks ?? 0);
            state.SyncItem(5, ref item);
            double weight = state.Synced(6, one.Weight);
            if (state.IsReading)
            {
                DateTimeOffset when = new(time, TimeSpan.Zero);
                Hold(new(value) { State = cutOn, Denominator = denominator, Time = when, Item = item, Weight = weight });
            }
        }
    }
}
