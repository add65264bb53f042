using Regen.Cuts;
using Regen.Input;
using Regen.State;

namespace Regen.Warmups;

/// <summary>
/// The stage after the intake, for a series with a <see cref="Warmup"/>: no later stage sees the start. An automatic one holds
/// the first observations, and chooses at a fixed count. A look before then chooses on a copy.
/// </summary>
internal sealed class WarmupGate(EstimatorOptions options, Warmup warmup, IObservationSink next) : IObservationSink, IStateful
{
    private const int MostHeld = 200_000;

    // A statistic that retains the values must meet its limit in the call that passes it.
    private int _mostHeld =
        options.Statistics.Any(statistic => statistic.RetainsValues) ? Math.Min(MostHeld, options.MaxRetainedValues) : MostHeld;

    private Backlog? _held = warmup == Warmup.Auto ? new() : null;
    private long _leftOut;
    private long? _firstTime;

    /// <summary>The observations left out for good.</summary>
    public long LeftOut => _leftOut;

    public Warmup Warmup => warmup;

    public bool IsChoosing => _held is not null;

    public long Seen => _leftOut + (_held?.Count ?? 0) + next.Seen;

    /// <summary>Null for a series without a warm-up.</summary>
    public static WarmupGate? For(EstimatorOptions options, IObservationSink next) =>
        options.Warmup is { } warmup ? new(options, warmup, next) : null;

    public void Add(in Batch batch)
    {
        int taken = 0;
        if (_held is not null)
        {
            taken = Math.Min(batch.Length, _mostHeld - _held.Count);
            _held.Add(batch.Slice(0, taken));
            ChooseIfFull();
        }
        else if (next.Seen == 0)
        {
            _leftOut += taken = WithinWarmup(batch);
        }

        if (taken < batch.Length)
        {
            next.Add(batch.Slice(taken, batch.Length - taken));
        }
    }

    public void DiscardOpenBlock()
    {
        _held?.MarkGap();
        if (next.Seen > 0)
        {
            next.DiscardOpenBlock();
        }
    }

    /// <summary>Lowers the count at which an automatic warm-up is chosen. If it already holds that many, it chooses now.</summary>
    public void HoldAtMost(int count)
    {
        _mostHeld = Math.Min(_mostHeld, count);
        ChooseIfFull();
    }

    /// <summary>Fixes an automatic warm-up on the observations so far, and passes on the rest.</summary>
    public void Choose()
    {
        if (_held is not { } held)
        {
            return;
        }

        (_held, _leftOut) = (null, Settling.LengthOf(held.Observations, options.IsRatio));
        for (int start = (int)_leftOut; start < held.Count;)
        {
            Batch part = held.PartAt(start, held.Count, out bool thenGap);
            next.Add(part);
            start += part.Length;
            if (thenGap)
            {
                next.DiscardOpenBlock();
            }
        }
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _leftOut);
        state.Sync(2, ref _firstTime);
        _held = state.Has(3, _held is not null) ? _held : null;
        state.Sync(3, _held);
    }

    private void ChooseIfFull()
    {
        if (_held?.Count >= _mostHeld)
        {
            Choose();
        }
    }

    private int WithinWarmup(in Batch batch)
    {
        if (warmup.Duration is not { Ticks: long ticks })
        {
            return (int)Math.Clamp((warmup.Count ?? 0) - _leftOut, 0, batch.Length);
        }

        int count = 0;
        for (; count < batch.Length; count++)
        {
            long began = batch.Times[count] - (options.Weight == Weight.Time ? (long)batch.Weights[count] : 0);
            if (began - (_firstTime ??= began) >= ticks)
            {
                break;
            }
        }

        return count;
    }
}
