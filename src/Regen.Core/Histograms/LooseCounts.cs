using Regen.State;

namespace Regen.Histograms;

/// <summary>
/// The values that were in no block, as buckets of their own, for the plain statistic. Each has its weight in <c>InGroup</c>.
/// </summary>
internal sealed class LooseCounts : IStateful
{
    // Past this, buckets in one cell of the table's grid are joined.
    private const int TidyFrom = 1024;

    private List<Bucket> _buckets = [];
    private int _afterTidying;

    /// <summary>Takes the open block's part of a table whose values are measured from <paramref name="origin"/>.</summary>
    public void AddOpenBlock(ReadOnlySpan<Bucket> buckets, double origin, BucketGrid grid)
    {
        foreach (Bucket bucket in buckets)
        {
            if (bucket.InOpenBlock > 0)
            {
                _buckets.Add(Shifted(bucket, origin) with { InGroup = bucket.InOpenBlock, InOpenBlock = 0 });
            }
        }

        if (_buckets.Count > TidyFrom + (2 * _afterTidying))
        {
            _buckets = [.. _buckets.GroupBy(bucket => grid.BucketOf(bucket.Middle))
                .Select(alike => alike.Aggregate((a, b) => a.With(b)))];
            _afterTidying = _buckets.Count;
        }
    }

    /// <summary>The distribution of these and of a table's values, measured from the table's <paramref name="origin"/>.</summary>
    public Histogram With(BucketTable table, double[] weights, double origin) => new(
        table,
        [.. weights, .. _buckets.ConvertAll(bucket => (double)bucket.InGroup)],
        [.. _buckets.ConvertAll(bucket => Shifted(bucket, -origin))]);

    public void Sync(StateCodec state)
    {
        state.SyncEach(1, _buckets);
        state.Sync(2, ref _afterTidying);
    }

    private static Bucket Shifted(Bucket bucket, double by) => bucket with { Lowest = bucket.Lowest + by, Highest = bucket.Highest + by };
}
