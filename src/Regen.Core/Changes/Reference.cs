using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using Regen.Cuts;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// The distribution of an epoch's slice means, against which the next is scored. Means are counted in bins by their distance
/// from a centre, four bins to each doubling. The bins never move, so the counts stay exact whatever the ties or tails.
/// </summary>
internal struct Reference : IStateful
{
    /// <summary>Scores are cut here, so that one wild slice counts no more than a rare one.</summary>
    public const float HighestScore = 2.5f;

    private const int Side = 48;
    private const int Bins = (2 * Side) + 1;

    // A float's exponent and first two bits, for a distance of a quarter of the unit: the start of the first bin but one.
    private const int NearestKey = (125 << 2) - 1;

    // A slice is extreme if it is this many bins, about five times, further out than 99% of them.
    private const int ExtremeBins = 9;
    private const double OutlyingShare = 0.01;

    // Counts are halved from here, so that they cannot overflow before the next renewal.
    private const int MostCounted = 1 << 28;

    private double _centre;

    // One over the unit of distance; 0 while all the means have been equal.
    private double _scale;
    private Row<int> _counts;
    private Row<float> _scores;
    private int _extremeFrom;
    private int _extremeUpTo;

    /// <summary>The median of the first slices' means.</summary>
    public readonly double Centre => _centre;

    /// <summary>How many slices have been counted, and how many of them lie above the centre.</summary>
    public readonly (long All, long Above) Counted
    {
        get
        {
            long above = 0;
            foreach (int count in _counts[(Side + 1)..])
            {
                above += count;
            }

            return (Total(), above);
        }
    }

    /// <summary>Centres the bins on some means, and scores them.</summary>
    public static Reference Of(ReadOnlySpan<double> unsorted)
    {
        double[] means = new SortedPath(unsorted).Values;
        double spread = means[^(1 + (means.Length / 8))] - means[means.Length / 8];
        var reference = new Reference { _centre = means[means.Length / 2] };
        reference.SetUnit((spread > 0 ? spread : means[^1] - means[0]) / 4);
        foreach (double mean in means)
        {
            reference.Count(reference.BinOf(mean));
        }

        reference.Renew();
        return reference;
    }

    public int BinOf(double mean)
    {
        if (_scale == 0)
        {
            SetUnit(Math.Abs(mean - _centre));
        }

        return BinsOf(Vector256.Create(mean), _centre, _scale).ToScalar();
    }

    /// <summary>Finds the bins of the first means, and returns of how many. Both spans have room for a whole number of fours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BinsOf(ReadOnlySpan<double> means, int count, Span<int> bins)
    {
        // The first mean that differs sets the unit, and must not do so before its turn.
        if (_scale == 0)
        {
            SetUnit(Math.Abs(means[0] - _centre));
            count = _scale == 0 && means[1..count].IndexOfAnyExcept(_centre) is >= 0 and int same ? same + 1 : count;
        }

        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(means)[..((count + 3) / 4)];
        Span<Vector128<int>> found = MemoryMarshal.Cast<int, Vector128<int>>(bins)[..fours.Length];
        (double centre, double scale) = (_centre, _scale);
        for (int i = 0; i < fours.Length; i++)
        {
            found[i] = BinsOf(fours[i], centre, scale);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(int bin) => _counts[bin]++;

    /// <summary>The normal score of a bin's middle rank at the last renewal, less the mean of those scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float Score(int bin) => _scores[bin];

    /// <summary>
    /// The mean square of the scores on one side of 0, counting those on the other as 0. It is near ½ unless most slices tie.
    /// </summary>
    /// <param name="direction">1 for the scores above 0, and −1 for those below.</param>
    /// <param name="unseen">How many slices of the furthest score to count besides, since the rarest may not have come yet.</param>
    public readonly double TailSquare(int direction, double unseen)
    {
        double sum = unseen * HighestScore * HighestScore;
        for (int bin = 0; bin < Bins; bin++)
        {
            sum += direction * _scores[bin] > 0 ? (double)_counts[bin] * _scores[bin] * _scores[bin] : 0;
        }

        return sum / Total();
    }

    /// <summary>The highest score, for a direction of 1; for −1, the lowest.</summary>
    public readonly float FurthestScore(int direction) => _scores[Side + (direction * Side)];

    /// <summary>1 for a bin far above nearly all the means, −1 for one far below, and otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int ExtremeSide(int bin) => (bin >= _extremeFrom ? 1 : 0) - (bin <= _extremeUpTo ? 1 : 0);

    /// <summary>Has no bin be extreme until the next renewal.</summary>
    public void ForgetExtremes() => (_extremeFrom, _extremeUpTo) = (Bins, -1);

    /// <summary>Brings the scores up to date with the counts.</summary>
    public void Renew()
    {
        for (int bin = Total() > MostCounted ? 0 : Bins; bin < Bins; bin++)
        {
            _counts[bin] = (_counts[bin] + 1) / 2;
        }

        double total = Total(), below = 0, sum = 0;
        for (int bin = 0; bin < Bins; below += _counts[bin++])
        {
            bool isAsBefore = bin > 0 && _counts[bin] + _counts[bin - 1] == 0;
            double rank = (below + (_counts[bin] / 2.0) + 0.5) / (total + 1);
            _scores[bin] = isAsBefore ? _scores[bin - 1] : Math.Clamp((float)Normal.InvCDF(0, 1, rank), -HighestScore, HighestScore);
            sum += (double)_scores[bin] * _counts[bin];
        }

        for (int bin = 0; bin < Bins; bin++)
        {
            _scores[bin] -= (float)(sum / total);
        }

        // After a level that never varied, any other is extreme.
        (int lowest, int highest) = (BinAt(OutlyingShare, fromTop: false), BinAt(OutlyingShare, fromTop: true));
        int usual = Math.Max(highest - Side, Side - lowest);
        int extreme = usual == 0 ? 1 : Math.Max(usual + 1, Math.Min(usual + ExtremeBins, Side));
        (_extremeFrom, _extremeUpTo) = (Side + extreme, Side - extreme);
    }

    /// <summary>A value that all but a share of the means are at or above; or with <paramref name="fromTop"/>, at or below.</summary>
    public readonly double Bound(double share, bool fromTop)
    {
        int offset = BinAt(share, fromTop) - Side, sign = Math.Sign(offset);
        int edge = Math.Abs(offset) + (sign > 0 == fromTop ? 1 : 0);
        double distance = edge > Side ? double.PositiveInfinity : edge <= 1 ? 0 : BitConverter.Int32BitsToSingle((edge + NearestKey) << 21);
        return sign == 0 ? _centre : _centre + (sign * distance / _scale);
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _centre);
        state.Sync(2, ref _scale);
        state.Sync(3, _counts[..]);
        state.Sync(4, _scores[..]);
        state.Sync(5, ref _extremeFrom);
        state.Sync(6, ref _extremeUpTo);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> BinsOf(Vector256<double> means, double centre, double scale)
    {
        Vector256<double> scaled = (means - Vector256.Create(centre)) * scale;
        Vector128<int> bits = Vector256.Narrow(scaled, scaled).GetLower().AsInt32(), sign = bits >> 31;
        Vector128<int> size = bits & Vector128.Create(int.MaxValue), key = (size >> 21) - Vector128.Create(NearestKey);
        Vector128<int> distance = Vector128.Min(Vector128.Max(key, Vector128.Min(size, Vector128<int>.One)), Vector128.Create(Side));
        return Vector128.Create(Side) + ((distance ^ sign) - sign);
    }

    private void SetUnit(double unit) => _scale = unit > 0 && double.IsFinite(unit) && double.IsFinite(1 / unit) ? 1 / unit : 0;

    private readonly long Total()
    {
        long total = 0;
        foreach (int count in _counts)
        {
            total += count;
        }

        return total;
    }

    /// <summary>The first bin, from one end, that takes the count past a share of the whole.</summary>
    private readonly int BinAt(double share, bool fromTop)
    {
        (int bin, int step) = fromTop ? (Bins - 1, -1) : (0, 1);
        for (double left = share * Total(); (left -= _counts[bin]) >= 0;)
        {
            bin += step;
        }

        return bin;
    }

    [InlineArray(Bins)]
    private struct Row<T>
    {
        private T _first;
    }
}
