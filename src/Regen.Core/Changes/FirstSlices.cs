using System.Runtime.InteropServices;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// An epoch's first slices, which its reference is made from. Until that can be relied on, they show a leap by themselves: the
/// series leaves the range of all its earlier values, by several times that range, and stays out.
/// </summary>
internal sealed class FirstSlices : IStateful
{
    /// <summary>As many are kept, which is twice those of the first reference: a leap among its last would spoil it.</summary>
    public const int Most = 64;

    public const int Fewest = 3;

    /// <summary>"Nearly all" slices may leave out this share, on the side where queues and latencies have no tail.</summary>
    public const double BulkExceptions = 0.125;

    // So many slices in a row must be far out. One more may hold the leap itself.
    private const int Witnesses = 4;

    // A leap is this many ranges, and so many more for each time that the series has grown since: more than a trend or a random walk goes.
    private const double Ranges = 2;
    private const double RangesForGrowth = 3;

    // The range of a queue's first waits says little of its first busy period.
    private const double QueueFactor = 5;
    private const double QueueFloor = 0.2;

    // A constant start gives no range to measure by, so it must have lasted for some 100 values.
    private const int FewestConstant = 13;

    private readonly List<Slice> _slices = [];

    public int Count => _slices.Count;

    /// <summary>Whether the values look like a queue's: they come near to 0, or their mean lies near to their lowest.</summary>
    public bool IsLikeAQueue => WasLikeAQueue(Count);

    /// <summary>Takes the mean and the range of the next slice.</summary>
    public void Add(double mean, double lowest, double highest) => _slices.Add(_slices is [.., var last]
        ? new(mean, Math.Min(lowest, last.Lowest), Math.Max(highest, last.Highest))
        : new(mean, lowest, highest));

    public double[] Means(int count)
    {
        var means = new double[Math.Min(count, Count)];
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = _slices[i].Mean;
        }

        return means;
    }

    /// <summary>1 for a leap up, −1 for one down, and otherwise 0; and the slices that came before it.</summary>
    public (int Direction, int Before) Leap()
    {
        ReadOnlySpan<Slice> slices = CollectionsMarshal.AsSpan(_slices);
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (Slice witness in slices[Math.Max(0, slices.Length - Witnesses)..])
        {
            (low, high) = (Math.Min(low, witness.Mean), Math.Max(high, witness.Mean));
        }

        // The range only grows, so witnesses that are not all beyond the first that counts are beyond none.
        if (slices.Length < Fewest + Witnesses || (low <= slices[Fewest - 1].Highest && high >= slices[Fewest - 1].Lowest))
        {
            return default;
        }

        // Those are the witnesses' extremes, and these will be the extremes of all the slices after the one with the leap.
        (double lowestSince, double highestSince) = (low, high);
        for (int before = slices.Length - Witnesses; before >= Fewest; before--)
        {
            (double lowest, double highest) = (slices[before - 1].Lowest, slices[before - 1].Highest);
            if (lowestSince > highest || highestSince < lowest)
            {
                double growth = (double)(slices.Length - before) / before;
                double ranges =
                    (Ranges + (RangesForGrowth * Math.Max(growth, Math.Sqrt(growth)))) * (WasLikeAQueue(before) ? QueueFactor : 1);
                if (Math.Max(low - highest, lowest - high) > ranges * (highest - lowest) && (highest > lowest || before >= FewestConstant))
                {
                    return (low > highest ? 1 : -1, before);
                }
            }

            (lowestSince, highestSince) = (Math.Min(lowestSince, slices[before].Mean), Math.Max(highestSince, slices[before].Mean));
        }

        return default;
    }

    /// <summary>Nearly all of the means are at least the first of these, and all are at most the second.</summary>
    public (double Low, double High)? Bulk()
    {
        double[] sorted = [.. Means(Count).Order()];
        return Count < Fewest ? null : (sorted[(int)(BulkExceptions * Count)], sorted[^1]);
    }

    public void Sync(StateCodec state) => state.SyncEach(1, _slices);

    private bool WasLikeAQueue(int count)
    {
        (double mean, Slice last) = (Vectors.Sum(Means(count)) / count, _slices[count - 1]);
        return (last.Lowest >= 0 && last.Lowest <= QueueFloor * mean) || mean - last.Lowest <= QueueFloor * (last.Highest - last.Lowest);
    }

    /// <summary>A slice's mean, and the range of all the values up to its end.</summary>
    private record struct Slice(double Mean, double Lowest, double Highest) : IStateful
    {
        public void Sync(StateCodec state) => this = new(state.Synced(1, Mean), state.Synced(2, Lowest), state.Synced(3, Highest));
    }
}
