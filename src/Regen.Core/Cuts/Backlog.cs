using System.Runtime.CompilerServices;
using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// The latest observations of a series, which have not yet been given to an epoch for good, and the places among them where
/// some were lost. While a cut is being learned, they are all of the epoch's.
/// </summary>
internal sealed class Backlog : IStateful
{
    /// <summary>The room kept while no change is suspected.</summary>
    public const int Usual = 128;

    /// <summary>The most held once the cut is known. With their marks, plain values then take under 64 KB.</summary>
    public const int Most = 7000;

    private readonly ObservationBuffer _observations = new();

    // The offsets that a gap comes before, rising. None is 0.
    private readonly List<int> _gaps = [];

    public int Count => _observations.Count;

    public Batch Observations => _observations.All;

    public Span<byte> Marks => _observations.Marks;

    public void Add(in Batch batch) => _observations.Add(batch, Count + batch.Length <= Most ? Most : int.MaxValue);

    public void MarkGap()
    {
        if (Count > 0 && (_gaps.Count == 0 || _gaps[^1] != Count))
        {
            _gaps.Add(Count);
        }
    }

    /// <summary>The longest batch from <paramref name="start"/>, up to <paramref name="end"/>, that holds no gap.</summary>
    public Batch PartAt(int start, int end, out bool thenGap)
    {
        int found = _gaps.BinarySearch(start + 1), next = found < 0 ? ~found : found;
        int gap = next < _gaps.Count ? _gaps[next] : int.MaxValue, stop = Math.Min(Math.Min(start + Batch.Longest, end), gap);
        thenGap = stop == gap;
        return Observations.Slice(start, stop - start);
    }

    /// <summary>Gives a sink the first observations, which must have been marked. They stay here.</summary>
    [SkipLocalsInit]
    public void Replay(int count, IBlockSink sink)
    {
        Span<ushort> ends = stackalloc ushort[Batch.Longest];
        for (int start = 0; start < count;)
        {
            Batch part = PartAt(start, count, out bool thenGap);
            sink.Add(part, ends[..BlockMarks.Read(part.Marks, ends)]);
            start += part.Length;
            if (thenGap)
            {
                sink.DiscardOpenBlock();
            }
        }
    }

    public void RemoveFirst(int count)
    {
        _observations.RemoveFirst(count);
        int kept = 0;
        for (int i = 0; i < _gaps.Count; i++)
        {
            _gaps[kept] = _gaps[i] - count;
            kept += _gaps[kept] > 0 ? 1 : 0;
        }

        _gaps.RemoveRange(kept, _gaps.Count - kept);
    }

    /// <summary>Gives up the room that a suspicion or a warm-up took, if it is over.</summary>
    public void Shrink() => _observations.ShrinkTo(Usual);

    public void Sync(StateCodec state)
    {
        state.Sync(1, _observations);
        state.Sync(2, _gaps);
    }
}
