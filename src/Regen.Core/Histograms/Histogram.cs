using MathNet.Numerics.Distributions;

namespace Regen.Histograms;

/// <summary>
/// A distribution over the buckets of a <see cref="BucketTable"/>, taken as uniform over the values seen in each. Arrays are by
/// bucket number.
/// </summary>
internal sealed class Histogram
{
    // A bucket's values are within 0.79% of each other, so some point is within this of all of them.
    private const double LargestError = 0.0049;

    private readonly BucketTable _table;
    private readonly Bucket[] _more;
    private readonly double[] _weights;

    // The numbers of the buckets that have weight, by rising value, and the weight up to and including each.
    private readonly int[] _order;
    private readonly double[] _upTo;
    private readonly bool _isWhole;

    /// <param name="table">It must not change while this is in use.</param>
    /// <param name="weights">For each of its buckets, and then for each of <paramref name="more"/>.</param>
    /// <param name="more">Buckets that are not in the table.</param>
    public Histogram(BucketTable table, double[] weights, params Bucket[] more)
    {
        (_table, _weights, _more) = (table, weights, more);
        int[] all = more.Length == 0 ? table.ByValue() : BucketOrder.Extend(table.ByValue(), table.Buckets, more);
        int count = weights.Length - weights.AsSpan().Count(0.0), rank = 0, fractions = 0;
        (int[] order, double[] upTo, double total) = (new int[count], new double[count], 0);
        foreach (int number in all)
        {
            if (weights[number] > 0)
            {
                (order[rank], upTo[rank]) = (number, total += weights[number]);
                fractions = fractions == 0 ? At(number).HasFraction : fractions;
                rank++;
            }
        }

        (_order, _upTo, Total, _isWhole) = (order, upTo, total, fractions == 0);
    }

    public double Total { get; }

    public double[] Weights => _weights;

    public double Range => At(_order[^1]).Highest - At(_order[0]).Lowest;

    /// <summary>The part of Gini's statistic that comes from pairs within a bucket, and so is a guess.</summary>
    public double WithinBuckets =>
        _order.Sum(number => Math.Pow(_weights[number] / Total, 2) * (At(number).Highest - At(number).Lowest) / 3);

    public bool IsOneBucket => _order.Length == 1;

    /// <summary>
    /// For each bucket, the share of the distribution that is in it or further up, or with <paramref name="upward"/> false further
    /// down.
    /// </summary>
    public double[] SharesFrom(bool upward)
    {
        var shares = new double[_weights.Length];
        for (int rank = 0; rank < _order.Length; rank++)
        {
            shares[_order[rank]] = (upward ? Total - _upTo[rank] + _weights[_order[rank]] : _upTo[rank]) / Total;
        }

        return shares;
    }

    /// <summary>For each bucket, the normal quantile at its middle rank.</summary>
    public double[] NormalScores()
    {
        // A weight that is lost in the total would otherwise have an infinite score.
        const double Nearest = 1e-12;
        var scores = new double[_weights.Length];
        for (int rank = 0; rank < _order.Length; rank++)
        {
            double middle = (_upTo[rank] - (_weights[_order[rank]] / 2)) / Total;
            scores[_order[rank]] = Normal.InvCDF(0, 1, Math.Clamp(middle, Nearest, 1 - Nearest));
        }

        return scores;
    }

    /// <summary>The least value with at least this share at or below it, within 0.5%.</summary>
    public double Quantile(double share)
    {
        (Bucket bucket, double value) = Interpolate(share);
        double margin = LargestError * Math.Min(Math.Abs(bucket.Lowest), Math.Abs(bucket.Highest));
        (value, margin) = _isWhole ? (Math.Round(value), Math.Floor(margin)) : (value, margin);
        return Math.Clamp(Math.Min(Math.Max(value, bucket.Highest - margin), bucket.Lowest + margin), bucket.Lowest, bucket.Highest);
    }

    /// <summary>
    /// The quantiles at two shares, rounded outward, and widened to hold the whole bucket of the share <paramref name="around"/>.
    /// </summary>
    public (double Lower, double Upper) Between(double low, double high, double around)
    {
        Bucket middle = Interpolate(around).Bucket;
        double lower = Math.Min(Interpolate(low).Value, middle.Lowest), upper = Math.Max(Interpolate(high).Value, middle.Highest);
        return _isWhole ? (Math.Floor(lower), Math.Ceiling(upper)) : (lower, upper);
    }

    /// <summary>
    /// The part of each bucket that lies above the quantile. Splitting its own bucket keeps ties from hiding the uncertainty.
    /// </summary>
    public double[] PartAbove(double share)
    {
        var above = new double[_weights.Length];
        for (int rank = RankOf(share); rank < _order.Length; rank++)
        {
            above[_order[rank]] = Math.Clamp((_upTo[rank] - (share * Total)) / _weights[_order[rank]], 0, 1);
        }

        return above;
    }

    /// <summary>For each bucket, the sum of |x − y| over the values y of a part of this distribution.</summary>
    public double[] AbsoluteDifferences(double[] part)
    {
        var sums = new double[part.Length];
        foreach (int direction in (ReadOnlySpan<int>)[1, -1])
        {
            (double passed, double distance, double previous) = (0, 0, 0);
            for (int rank = direction > 0 ? 0 : _order.Length - 1; rank >= 0 && rank < _order.Length; rank += direction)
            {
                Bucket bucket = At(_order[rank]);
                distance += passed * Math.Abs(bucket.Middle - previous);

                // Two uniform values in one bucket are a third of its width apart; each direction adds half of that.
                sums[_order[rank]] += distance + (part[_order[rank]] * (bucket.Highest - bucket.Lowest) / 6);
                (passed, previous) = (passed + part[_order[rank]], bucket.Middle);
            }
        }

        return sums;
    }

    /// <summary>For each bucket, the sum over the values y of a part of this distribution of 1 if x + y &gt; 0, else −1.</summary>
    public double[] SignsOfSums(double[] part)
    {
        var sums = new double[part.Length];
        double total = part.Sum(), surelyPositive = 0;
        int next = _order.Length - 1;
        foreach (int number in _order)
        {
            Bucket x = At(number);
            for (; next >= 0 && x.Lowest + At(_order[next]).Lowest > 0; next--)
            {
                surelyPositive += part[_order[next]];
            }

            // Buckets mirror each other about 0, so only the next one can have sums on both sides.
            Bucket y = next >= 0 ? At(_order[next]) : default;
            double most = x.Highest + y.Highest;
            double partly = next >= 0 && most > 0 ? part[_order[next]] * most / (most - x.Lowest - y.Lowest) : 0;
            sums[number] = (2 * (surelyPositive + partly)) - total;
        }

        return sums;
    }

    /// <summary>For each bucket, 1 if x + x &gt; 0, else −1.</summary>
    public double[] Signs() => [.. Enumerable.Range(0, _weights.Length).Select(number => At(number).Highest > 0 ? 1.0 : -1)];

    private Bucket At(int number) => number < _table.Buckets.Length ? _table.Buckets[number] : _more[number - _table.Buckets.Length];

    // The margin keeps 0.07 × 100 from counting as more than 7.
    private int RankOf(double share)
    {
        int rank = Array.BinarySearch(_upTo, share * Total * (1 - 1e-14));
        return Math.Min(rank < 0 ? ~rank : rank, _order.Length - 1);
    }

    private (Bucket Bucket, double Value) Interpolate(double share)
    {
        int rank = RankOf(share);
        Bucket bucket = At(_order[rank]);
        double beyond = Math.Clamp((_upTo[rank] - (share * Total)) / _weights[_order[rank]], 0, 1);
        return (bucket, Math.Max(bucket.Lowest, bucket.Highest - (beyond * (bucket.Highest - bucket.Lowest))));
    }
}
