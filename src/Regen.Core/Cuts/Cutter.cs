using System.Runtime.CompilerServices;
using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// The engine's second stage: marks the regenerations in a series. A learned cut first holds a warm-up, then freezes and
/// replays it, and starts again with a new epoch after a lasting stall.
/// </summary>
internal sealed class Cutter : IObservationSink
{
    private readonly EstimatorOptions _options;
    private readonly ulong _seed;
    private readonly IBlockSink _sink;
    private Marker? _marker;
    private PseudoAtomFit? _keptFit;
    private WarmUp? _warmUp;
    private CutReview _review;
    private long _seen;
    private long _epochStart;
    private int _epoch = 1;

    public Cutter(EstimatorOptions options, ulong seed, IBlockSink sink)
    {
        (_options, _seed, _sink) = (options, seed, sink);
        _marker = Marker.For(options.Cut, Seeds.ForCoins(seed));
    }

    public long Seen
    {
        get => _seen;
        set => _seen = value;
    }

    public bool DecidesLate => _marker is { DecidesLate: true };

    public int Epoch => _epoch;

    /// <summary>Whether the cut is still being learned, so that no block is final.</summary>
    public bool IsLearning => _marker is null;

    public CutInUse InUse => CutInUse.Of(_options.Cut, _marker);

    /// <summary>The pseudo-atom on the values so far, or the frozen one if it was kept.</summary>
    public PseudoAtomFit? Fit => IsLearning ? Learn().Fit : _keptFit;

    private PseudoAtomOptions? Learning => _options.Cut.Learning;

    /// <summary>The index of the first observation that may be in a block.</summary>
    private long FirstUsable => Learning is { Skip: { } skip } ? _epochStart + Learning.LearnFrom + skip : 0;

    /// <summary>How many more observations without a regeneration end the epoch. A set that the user gave is never replaced.</summary>
    private long UntilLastingStall => Learning is { Radius: null }
        ? Math.Max(_review.ShortestStall, Stalls.LastingStall(_sink.LongestBlock)) + (_sink.LongestBlock == 0 ? Math.Max(0, FirstUsable - _epochStart) : 0) - _sink.OpenLength
        : long.MaxValue;

    public void Add(in Batch batch)
    {
        // Parts end exactly where a warm-up or an epoch does, so neither depends on how the input was batched.
        for (int start = 0, length; start < batch.Length; start += length)
        {
            length = (int)Math.Min(batch.Length - start, _marker is null ? RoomInWarmUp() : Math.Min(UntilLastingStall, _review.Left));
            Batch part = length == batch.Length ? batch : batch.Slice(start, length);
            bool isOutlived = false;
            if (_marker is null)
            {
                (_warmUp ??= new()).Add(part);
            }
            else
            {
                isOutlived = _review.Fails(_options.Window, length, Pass(part, _seen, _marker, _sink));
            }

            _seen += length;
            if (Learning is { WholePath: false } && _warmUp?.Count == Learning.LearnFrom)
            {
                Freeze();
            }

            if (_marker is not null && (isOutlived || UntilLastingStall <= 0))
            {
                _sink.EndEpoch();
                (_marker, _keptFit, _epochStart, _epoch) = (null, null, _seen, _epoch + 1);
            }
        }
    }

    public void DiscardOpenBlock()
    {
        _warmUp?.MarkGap();
        if (_marker is not null)
        {
            _marker.Interrupt();
            _sink.DiscardOpenBlock();
        }
    }

    /// <summary>Ends the warm-up: fixes the cut, and passes on the values that it was learned from.</summary>
    public void Freeze()
    {
        LearnedCut learned = Learn();
        WarmUp? warmUp = _warmUp;
        (_warmUp, _marker, _keptFit) = (null, learned.NewMarker(Seeds.ForCoins(_seed)), _options.KeepDiagnostics ? learned.Fit : null);
        int fired = Replay(warmUp, _marker, _sink);
        _review = Learning is { Radius: null } && warmUp is not null ? CutReview.Of(_options.Window, warmUp.Observations, fired) : default;
    }

    /// <summary>During the warm-up: learns a cut afresh and passes the values so far to one sink for each splitting. Changes nothing.</summary>
    public CutInUse Preview(IReadOnlyList<IBlockSink> sinks)
    {
        LearnedCut learned = Learn();
        Marker? marker = null;
        for (int splitting = 0; splitting < sinks.Count; splitting++)
        {
            Replay(_warmUp, marker = learned.NewMarker(Seeds.ForCoins(_seed, splitting)), sinks[splitting]);
        }

        return CutInUse.Of(_options.Cut, marker);
    }

    public void Sync(StateCodec state)
    {
        state.Sync(ref _seen);
        state.Sync(ref _epochStart);
        state.Sync(ref _epoch);
        if (Learning is not null)
        {
            SyncLearning(state, Learning);
        }

        _marker?.Sync(state);
    }

    private void SyncLearning(StateCodec state, PseudoAtomOptions learning)
    {
        _review.Sync(state);
        if (state.SyncFlag(_warmUp is not null))
        {
            (_warmUp ??= new()).Sync(state);
        }

        double? atom = (_marker as AtomMarker)?.Lowest;
        state.Sync(ref atom);
        if (atom is { } value)
        {
            _marker ??= new AtomMarker(value, value);
        }

        if (state.SyncFlag(_marker is PseudoAtomMarker))
        {
            _marker ??= new PseudoAtomMarker(Seeds.ForCoins(_seed));
        }

        if (state.SyncFlag(_keptFit is not null))
        {
            (_keptFit ??= new(new TransitionGrid(), learning.IsConstantFloor)).Sync(state);
        }
    }

    private LearnedCut Learn() => _warmUp is null || Learning is null ? default : LearnedCut.From(_warmUp.Observations.CutOn, _options.Cut, Learning);

    private int RoomInWarmUp()
    {
        int room = (Learning is { WholePath: false } ? Learning.LearnFrom : PseudoAtomOptions.MostValues) - (_warmUp?.Count ?? 0);
        return room > 0 ? room : throw new LimitExceededException(FormattableString.Invariant(
            $"A fit on the whole path keeps at most {PseudoAtomOptions.MostValues:N0} values. Learn the cut from the first values instead."));
    }

    /// <returns>How often the marker fired.</returns>
    private int Replay(WarmUp? warmUp, Marker marker, IBlockSink sink)
    {
        int fired = 0;
        foreach ((int start, int length, bool thenGap) in warmUp?.Parts() ?? [])
        {
            fired += Pass(warmUp!.Observations.Slice(start, length), _epochStart + start, marker, sink);
            if (thenGap)
            {
                marker.Interrupt();
                sink.DiscardOpenBlock();
            }
        }

        return fired;
    }

    /// <returns>How often the marker fired.</returns>
    [SkipLocalsInit]
    private int Pass(in Batch batch, long index, Marker marker, IBlockSink sink)
    {
        Span<ushort> room = stackalloc ushort[Batch.Longest + Marker.SpareEnds];
        Span<ushort> ends = room[..marker.Mark(batch, index, room)];
        int fired = ends.Length;
        while (!ends.IsEmpty && index + ends[0] < FirstUsable)
        {
            ends = ends[1..];
        }

        sink.Add(batch, ends);
        return fired;
    }
}
