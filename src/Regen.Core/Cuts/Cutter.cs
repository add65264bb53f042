using System.Runtime.CompilerServices;
using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// Marks the regenerations in a series as its observations come, and passes those on, less the latest few, which may yet turn
/// out to belong to a new epoch. A learned cut first holds a warm-up, and is then frozen and marks it.
/// </summary>
internal sealed class Cutter : IStateful
{
    private const int MostEnds = Batch.Longest + Marker.SpareEnds;

    private readonly EstimatorOptions _options;
    private readonly ulong _seed;
    private readonly IBlockSink _sink;
    private Marker? _marker;
    private PseudoAtomFit? _keptFit;
    private BlockTally _tally;
    private long _position;
    private long _epochStart;

    public Cutter(EstimatorOptions options, ulong seed, IBlockSink sink)
    {
        (_options, _seed, _sink) = (options, seed, sink);
        _marker = Marker.For(options.Cut, Seeds.ForCoins(seed));
    }

    /// <summary>How many observations of the series come before the next.</summary>
    public long Position => _position;

    /// <summary>How many came before the epoch.</summary>
    public long EpochStart => _epochStart;

    /// <summary>Of all that has been marked in the epoch, passed on or not.</summary>
    public BlockTally Tally => _tally;

    public Backlog Backlog { get; private set; } = new();

    public bool DecidesLate => _marker is { DecidesLate: true };

    /// <summary>Whether the cut is still being learned, so that no block is final.</summary>
    public bool IsLearning => _marker is null;

    /// <summary>Whether a lasting stall ends the epoch. A cut or a small set that the user gave is never replaced.</summary>
    public bool CanStall => Learning is { Radius: null } && !IgnoresStalls;

    /// <summary>Whether long stalls are expected, as of a series with a daily cycle. It is not saved.</summary>
    public bool IgnoresStalls { get; set; }

    public bool HasLastingStall => !IsLearning && UntilLastingStall <= 0;

    /// <summary>
    /// How many observations can be added before a warm-up or a stall may end. Parts stop there, however they were batched.
    /// </summary>
    public long Room => IsLearning ? RoomInWarmUp() : UntilLastingStall;

    /// <summary>The pseudo-atom on the values so far, or the frozen one if it was kept.</summary>
    public PseudoAtomFit? Fit => IsLearning ? Learn(Backlog.Count).Fit : _keptFit;

    private PseudoAtomOptions? Learning => _options.Cut.Learning;

    /// <summary>The index of the first observation that may be in a block.</summary>
    private long FirstUsable => Learning is { Skip: { } skip } ? _epochStart + Learning.LearnFrom + skip : 0;

    private long UntilLastingStall => CanStall
        ? Stalls.LastingStall(_tally.Longest) + (_tally.Longest == 0 ? Math.Max(0, FirstUsable - _epochStart) : 0) - _tally.Open
        : long.MaxValue;

    /// <summary>Takes at most <see cref="Room"/> observations. A cut that the user gave goes by their marks, if they have any.</summary>
    /// <param name="batch">The observations.</param>
    /// <param name="holder">Says, once they are marked, how many of the latest to hold back.</param>
    [SkipLocalsInit]
    public void Add(in Batch batch, IBacklogPolicy holder)
    {
        if (_marker is null)
        {
            Backlog.Add(batch);
            _position += batch.Length;
            if (Learning is { WholePath: false } && Backlog.Count == Learning.LearnFrom)
            {
                Freeze(Backlog.Count);
                PassOn(Backlog.Count - holder.Wanted);
                Backlog.Shrink();
            }

            return;
        }

        Span<ushort> room = stackalloc ushort[MostEnds];
        bool isMarked = Learning is null && !batch.Marks.IsEmpty;
        ReadOnlySpan<ushort> ends = isMarked ? room[..BlockMarks.Read(batch.Marks, room)] : Mark(batch, _position, _marker, room);
        _tally.Add(batch.Length, ends);
        _position += batch.Length;

        // Most of a long batch goes straight on, so that the backlog needs no room for it.
        int wanted = holder.Wanted, direct = Math.Max(0, batch.Length - wanted), late = DecidesLate ? 1 : 0;
        int found = ends.BinarySearch((ushort)(direct + 1 - late)), passed = found < 0 ? ~found : found;
        PassOn(Backlog.Count + batch.Length - wanted);
        if (direct > 0)
        {
            _sink.Add(batch.Slice(0, direct), ends[..passed]);
        }

        if (direct < batch.Length)
        {
            Backlog.Add(batch.Slice(direct, batch.Length - direct));
            BlockMarks.Write(ends[passed..], late, direct, Backlog.Marks[^(batch.Length - direct)..]);
            Backlog.Shrink();
        }
    }

    public void DiscardOpenBlock()
    {
        Backlog.MarkGap();
        if (_marker is not null)
        {
            _marker.Interrupt();
            _tally.DiscardOpenBlock();
            if (Backlog.Count == 0)
            {
                _sink.DiscardOpenBlock();
            }
        }
    }

    /// <summary>Passes on all but the latest observations, with a cut learned from them if there is none yet.</summary>
    public void Flush(int kept = 0)
    {
        if (IsLearning)
        {
            Freeze(Backlog.Count - kept);
        }

        PassOn(Backlog.Count - kept);
    }

    /// <summary>Begins an epoch at the first observation of the backlog, and returns that, to be added again.</summary>
    public Backlog StartEpoch()
    {
        Backlog moved = Backlog;
        (Backlog, _tally, _keptFit, _marker) = (new(), default, null, Learning is null ? _marker : null);
        _epochStart = _position -= moved.Count;
        return moved;
    }

    /// <summary>The cut, once it is known.</summary>
    public CutInUse InUse() => CutInUse.Of(_options.Cut, _marker);

    /// <summary>Gives the backlog to one sink for each splitting; during the warm-up, with a cut learned afresh. Changes nothing.</summary>
    public CutInUse Preview(IReadOnlyList<IBlockSink> sinks)
    {
        if (!IsLearning)
        {
            Backlog.Replay(Backlog.Count, sinks[0]);
            return InUse();
        }

        LearnedCut learned = Learn(Backlog.Count);
        Marker? marker = null;
        for (int splitting = 0; splitting < sinks.Count; splitting++)
        {
            MarkWarmUp(Backlog.Count, marker = learned.NewMarker(Seeds.ForCoins(_seed, splitting)), sinks[splitting]);
        }

        return CutInUse.Of(_options.Cut, marker);
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _position);
        state.Sync(2, ref _epochStart);
        state.Sync(3, ref _tally);
        state.Sync(4, Backlog);
        if (Learning is not null)
        {
            SyncLearned(state, Learning);
        }

        state.Sync(8, _marker);
    }

    private void SyncLearned(StateCodec state, PseudoAtomOptions learning)
    {
        double? atom = (_marker as AtomMarker)?.Lowest;
        state.Sync(5, ref atom);
        if (atom is { } value)
        {
            _marker ??= new AtomMarker(value, value);
        }

        if (state.Synced(6, _marker is PseudoAtomMarker))
        {
            _marker ??= new PseudoAtomMarker(Seeds.ForCoins(_seed));
        }

        if (state.Has(7, _keptFit is not null))
        {
            state.Sync(7, _keptFit ??= new(new TransitionGrid(), learning.IsConstantFloor));
        }
    }

    private void PassOn(int count)
    {
        count = Math.Min(count, Backlog.Count);
        if (count > 0)
        {
            Backlog.Replay(count, _sink);
            Backlog.RemoveFirst(count);
        }
    }

    /// <summary>Ends the warm-up: fixes the cut on its first observations, and marks them.</summary>
    private void Freeze(int count)
    {
        LearnedCut learned = Learn(count);
        (_marker, _keptFit) = (learned.NewMarker(Seeds.ForCoins(_seed)), _options.KeepDiagnostics ? learned.Fit : null);
        MarkWarmUp(count, _marker, sink: null);
    }

    private LearnedCut Learn(int count) =>
        Learning is null ? default : LearnedCut.From(Backlog.Observations.CutOn[..count], _options.Cut, Learning);

    private int RoomInWarmUp()
    {
        int room = (Learning is { WholePath: false } ? Learning.LearnFrom : PseudoAtomOptions.MostValues) - Backlog.Count;
        return room > 0 ? room : throw new LimitExceededException(FormattableString.Invariant(
            $"A fit on the whole path keeps at most {PseudoAtomOptions.MostValues:N0} values. ")
            + "Learn the cut from the first values instead.");
    }

    /// <summary>Cuts the first observations of the warm-up: for a sink, or without one for good.</summary>
    [SkipLocalsInit]
    private void MarkWarmUp(int count, Marker marker, IBlockSink? sink)
    {
        Span<ushort> room = stackalloc ushort[MostEnds];
        for (int start = 0; start < count;)
        {
            Batch part = Backlog.PartAt(start, count, out bool thenGap);
            ReadOnlySpan<ushort> ends = Mark(part, _epochStart + start, marker, room);
            sink?.Add(part, ends);
            if (sink is null)
            {
                _tally.Add(part.Length, ends);
                BlockMarks.Write(ends, marker.DecidesLate ? 1 : 0, 0, Backlog.Marks.Slice(start, part.Length));
            }

            start += part.Length;
            if (thenGap)
            {
                marker.Interrupt();
                sink?.DiscardOpenBlock();
                _tally.OpenIsBlock &= sink is not null;
            }
        }
    }

    private Span<ushort> Mark(in Batch batch, long index, Marker marker, Span<ushort> room)
    {
        Span<ushort> ends = room[..marker.Mark(batch, index, room)];
        while (!ends.IsEmpty && index + ends[0] < FirstUsable)
        {
            ends = ends[1..];
        }

        return ends;
    }
}
