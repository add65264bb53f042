using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using Regen.Blocks;
using Regen.Reductions;

namespace Regen.Histograms;

/// <summary>The histograms of the stored blocks at one refresh, and the statistics that they give.</summary>
internal sealed class BlockHistograms
{
    private readonly byte[][] _groups;
    private readonly StoredBlocks _stored;
    private readonly bool _isWeighted;
    private readonly int _buckets;
    private readonly double[] _weights;
    private readonly Histogram _all;
    private readonly List<double> _shares;

    // For each stored block: the sum of the values' normal scores, and then the weight above the quantile of each share.
    private double[][]? _sums;

    /// <param name="table">The series' buckets.</param>
    /// <param name="groups">Each group's packed counts, the part-filled one last.</param>
    /// <param name="stored">How the groups make stored blocks.</param>
    /// <param name="isWeighted">Whether the counts are weights.</param>
    /// <param name="shares">The ranks of the quantiles that are likely to be asked for. They share one pass over the groups.</param>
    public BlockHistograms(BucketTable table, byte[][] groups, StoredBlocks stored, bool isWeighted, IEnumerable<double> shares)
    {
        (_groups, _stored, _isWeighted, _buckets, _shares) = (groups, stored, isWeighted, table.Buckets.Length, [.. shares]);
        _weights = isWeighted ? SumByBlock(Vectors.Ones(_buckets)) : stored.Lengths;
        _all = new(table, table.Weights(withGroup: true, withOpenBlock: false));
    }

    public Reduction? Reduce(Statistic statistic) => _all.Total == 0 ? null : statistic.Kind switch
    {
        StatisticKind.Gini => Pairs(_all.AbsoluteDifferences, new double[_stored.Count], 0, _all.Range / 2, _all.WithinBuckets),
        StatisticKind.Wilcoxon => Pairs(_all.SignsOfSums, _isWeighted ? new double[_stored.Count] : SumByBlock(_all.Signs()), -1, 1, 0),
        _ => Quantile(statistic.Parameter),
    };

    /// <summary>
    /// Woodruff's method. If the share above the quantile may truly be higher than it looks, the quantile may be higher:
    /// so the arms of that share's interval are put on the rank, and read through the distribution.
    /// </summary>
    private LinearReduction? Quantile(double share)
    {
        _sums ??= SumEachByBlock([_all.NormalScores(), .. _shares.Select(_all.PartAbove)]);
        double[] above = _shares.IndexOf(share) is >= 0 and int index ? _sums[1 + index] : SumByBlock(_all.PartAbove(share));

        // Ties share a bucket, so blocks can seem to reach beyond a quantile that has too few observations beyond it.
        int beyond = above.Where((weight, block) => share >= 0.5 ? weight > 0 : weight < _weights[block]).Count();
        int needed = Math.Min(BlockCounts.FewestBeyond, (_stored.Count + 1) / 2);
        bool isFew = beyond < needed || _stored.TotalLength * Math.Min(share, 1 - share) < needed;
        double? knownTail = isFew ? TailReachedBy(needed, upward: share >= 0.5) : null;
        var readout = new QuantileReadout(_all, share, knownTail) { BucketError = _all.IsOneBucket ? _all.Range : 0 };
        return Residuals.OfRatio(above, _weights, out _) is { } residuals
            ? new(residuals, readout) { OfLevel = OfLevel(share, _sums[0]) }
            : null;
    }

    /// <summary>
    /// When the values' normal scores all rise a little, the share above a quantile rises by that times the density there.
    /// </summary>
    private Residuals? OfLevel(double share, double[] scores)
    {
        double density = Normal.PDF(0, 1, Normal.InvCDF(0, 1, share));
        return Residuals.OfRatio(Array.ConvertAll(scores, sum => sum * density), _weights, out _);
    }

    /// <summary>The shortest tail, as a share of the distribution, that so many groups reach into.</summary>
    private double TailReachedBy(int groups, bool upward)
    {
        double[] shares = _all.SharesFrom(upward), shortest = Vectors.Ones(_groups.Length);
        for (int group = 0; group < shortest.Length; group++)
        {
            for (var counts = new PackedCounts(_groups[group]); counts.MoveNext();)
            {
                shortest[group] = Math.Min(shortest[group], shares[counts.Bucket]);
            }
        }

        Array.Sort(shortest);
        return shortest[groups - 1];
    }

    private PairReduction Pairs(Func<double[], double[]> kernelSums, double[] withThemselves, double lowest, double highest, double guessed)
    {
        var pairs = new PairSums(withThemselves, draws => SumByBlock(kernelSums(SumByBucket(draws))));
        return new(pairs, null, _weights, mean => new(mean, lowest, highest) { BucketError = guessed > mean / 200 ? guessed : 0 });
    }

    /// <summary>Each stored block's sum of a function of the bucket.</summary>
    private double[] SumByBlock(double[] function)
    {
        var sums = new double[_groups.Length];
        for (int group = 0; group < sums.Length; group++)
        {
            double sum = 0;
            for (var counts = new PackedCounts(_groups[group]); counts.MoveNext();)
            {
                sum += counts.Weight * function[counts.Bucket];
            }

            sums[group] = sum;
        }

        return _stored.Fold(sums);
    }

    /// <summary>The same for several functions, four at a time: unpacking the counts takes longer than the arithmetic.</summary>
    private double[][] SumEachByBlock(double[][] functions)
    {
        List<double[]> sums = [];
        Vector256<double>[] table = ArrayPool<Vector256<double>>.Shared.Rent(_buckets);
        foreach (double[][] four in functions.Chunk(Vector256<double>.Count))
        {
            double[] Lane(int lane) => four[Math.Min(lane, four.Length - 1)];
            (double[] a, double[] b, double[] c, double[] d) = (Lane(0), Lane(1), Lane(2), Lane(3));
            for (int bucket = 0; bucket < _buckets; bucket++)
            {
                table[bucket] = Vector256.Create(a[bucket], b[bucket], c[bucket], d[bucket]);
            }

            Vector256<double>[] byGroup = Array.ConvertAll(_groups, group => SumOf(group, table));
            sums.AddRange(four.Select((_, lane) => _stored.Fold(Array.ConvertAll(byGroup, sum => sum[lane]))));
        }

        ArrayPool<Vector256<double>>.Shared.Return(table);
        return [.. sums];
    }

    [MethodImpl(Kernel.Hot)]
    private static Vector256<double> SumOf(byte[] group, Vector256<double>[] table)
    {
        Vector256<double> sum = default;
        for (var counts = new PackedCounts(group); counts.MoveNext();)
        {
            sum += table[counts.Bucket] * counts.Weight;
        }

        return sum;
    }

    /// <summary>Each bucket's weight when each stored block is taken so many times.</summary>
    private double[] SumByBucket(double[] draws)
    {
        var weights = new double[_buckets];
        for (int group = 0; group < _groups.Length; group++)
        {
            double times = draws[Math.Min(group, draws.Length - 1)];
            for (var counts = new PackedCounts(_groups[group]); times > 0 && counts.MoveNext();)
            {
                weights[counts.Bucket] += times * counts.Weight;
            }
        }

        return weights;
    }
}
