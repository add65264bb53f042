using System.Runtime.InteropServices;
using Regen.Input;
using Regen.State;

namespace Regen.Blocks;

/// <summary>
/// The count, mean and range of a window, kept in 256 slices. It does not depend on the blocks, so it keeps sliding
/// through an overload in which none closes.
/// </summary>
internal sealed class SlidingSample(Window window, bool isRatio, bool hasTimeWeights) : IStateful
{
    private const int Slices = 256;

    private readonly List<Slice> _slices = [];
    private long _position;

    // The range of the slice that left last: a stored block can keep some of its values a little longer.
    private double _lowestGone = double.PositiveInfinity;
    private double _highestGone = double.NegativeInfinity;

    public long Count { get; private set; }

    /// <summary>Takes observations, lists the offsets at which slices begin, and returns how many do.</summary>
    public int Add(in Batch batch, Span<ushort> starts)
    {
        long width = ((window.Extent - 1) / Slices) + 1;
        int begun = 0;
        Count += batch.Length;
        for (int start = 0, end; start < batch.Length; start = end)
        {
            long first = window.IsTimed ? batch.Times[start] : _position + 1;
            if (_slices.Count == 0 || first - _slices[^1].Start >= width)
            {
                double value = batch.Values[start];
                double hold = hasTimeWeights ? batch.Weights[start] : 0;
                _slices.Add(new() { Start = first, FirstHold = hold, Origin = isRatio ? 0 : value, Lowest = value, Highest = value });
                starts[begun++] = (ushort)start;
            }

            ref Slice slice = ref CollectionsMarshal.AsSpan(_slices)[^1];
            end = window.IsTimed ? start + 1 : (int)Math.Min(batch.Length, start + slice.Start + width - first);
            while (window.IsTimed && end < batch.Length && batch.Times[end] - slice.Start < width)
            {
                end++;
            }

            slice.Add(batch.Slice(start, end - start), isRatio);
            _position = window.IsTimed ? batch.Times[end - 1] : _position + end - start;
            while (_slices[0].Start <= _position - window.Extent)
            {
                (_lowestGone, _highestGone, Count) = (_slices[0].Lowest, _slices[0].Highest, Count - _slices[0].Count);
                _slices.RemoveAt(0);
            }
        }

        return begun;
    }

    /// <summary>The sum of the weights of the values in the window.</summary>
    public double TotalWeight() => _slices.Sum(slice => slice.Weight);

    /// <summary>The range of just the values in the window. That of <see cref="Summary"/> reaches a little further back.</summary>
    public (double Lowest, double Highest) Range() => _slices.Count == 0
        ? (double.NaN, double.NaN)
        : (_slices.Min(slice => slice.Lowest), _slices.Max(slice => slice.Highest));

    public SampleSummary Summary()
    {
        (long count, double sum, double weight, double lowest, double highest) = (0, 0, 0, _lowestGone, _highestGone);
        double origin = _slices.Count == 0 ? 0 : _slices[^1].Origin;
        foreach (Slice slice in _slices)
        {
            // The oldest value may have begun to hold before the window did. It is its slice's origin, so only weight goes.
            double inside =
                slice.Weight - (window.IsTimed ? Math.Max(0, slice.FirstHold - (slice.Start - (_position - window.Extent))) : 0);
            (count, sum, weight) = (count + slice.Count, sum + slice.Sum + ((slice.Origin - origin) * inside), weight + inside);
            (lowest, highest) = (Math.Min(lowest, slice.Lowest), Math.Max(highest, slice.Highest));
        }

        return new(count, origin + (sum / weight), lowest, highest);
    }

    public void Sync(StateCodec state)
    {
        state.SyncEach(1, _slices);
        Count = _slices.Sum(slice => slice.Count);
        state.Sync(2, ref _position);
        state.Sync(3, ref _lowestGone);
        state.Sync(4, ref _highestGone);
    }

    private struct Slice : IStateful
    {
        public long Start, Count;
        public double FirstHold, Origin, Sum, Weight, Lowest, Highest;

        public void Sync(StateCodec state)
        {
            state.Sync(1, ref Start);
            state.Sync(2, ref Count);
            state.Sync(3, ref FirstHold);
            state.Sync(4, ref Origin);
            state.Sync(5, ref Sum);
            state.Sync(6, ref Weight);
            state.Sync(7, ref Lowest);
            state.Sync(8, ref Highest);
        }

        public void Add(in Batch batch, bool isRatio)
        {
            (double sum, double total) = (Sum, Weight);
            for (int i = 0; i < batch.Length; i++)
            {
                double weight = batch.Weights.IsEmpty ? 1 : batch.Weights[i];
                (sum, total) = (sum + ((batch.Values[i] - Origin) * (isRatio ? 1 : weight)), total + weight);
            }

            (Sum, Weight, Count) = (sum, total, Count + batch.Length);
            Scan.Widen(ref Lowest, ref Highest, batch.Values);
        }
    }
}
