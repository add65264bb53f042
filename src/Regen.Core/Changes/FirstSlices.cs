using Regen.State;

namespace Regen.Changes;

/// <summary>An epoch's first slices, which its reference is made from. They stand in for it until it can be relied on.</summary>
internal sealed class FirstSlices : IStateful
{
    /// <summary>How many are kept: twice those of the first reference, which a step among its last slices would spoil.</summary>
    public const int Most = 64;

    /// <summary>The fewest slices that say anything about a level.</summary>
    public const int Fewest = 3;

    /// <summary>"Nearly all" slices may leave out this share, on the side where queues and latencies have no tail.</summary>
    public const double BulkExceptions = 0.125;

    // Values are like a queue's if their lowest is within this share of the mean from 0, or their mean this share of the range from it.
    private const double QueueFloor = 0.2;

    private readonly List<Slice> _slices = [];

    public int Count => _slices.Count;

    /// <summary>Whether the values look like a queue's: they come near to 0, or their mean lies near to their lowest.</summary>
    public bool IsLikeAQueue
    {
        get
        {
            (double mean, (_, double lowest, double highest)) = (Vectors.Sum(Means(Count)) / Count, _slices[^1]);
            return (lowest >= 0 && lowest <= QueueFloor * mean) || mean - lowest <= QueueFloor * (highest - lowest);
        }
    }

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

    /// <summary>Nearly all of the means are at least the first of these, and all are at most the second.</summary>
    public (double Low, double High)? Bulk()
    {
        double[] sorted = [.. Means(Count).Order()];
        return Count < Fewest ? null : (sorted[(int)(BulkExceptions * Count)], sorted[^1]);
    }

    public void Sync(StateCodec state) => state.SyncEach(1, _slices);

    /// <summary>A slice's mean, and the range of all the values up to its end.</summary>
    private record struct Slice(double Mean, double Lowest, double Highest) : IStateful
    {
        public void Sync(StateCodec state) => this = new(state.Synced(1, Mean), state.Synced(2, Lowest), state.Synced(3, Highest));
    }
}
