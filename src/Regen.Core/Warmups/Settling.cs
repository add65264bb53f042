using MathNet.Numerics.Statistics;
using Regen.Input;

namespace Regen.Warmups;

/// <summary>
/// Finds where a series has settled, from the means of slices of five values. The marginal standard error rule (MSER) stops
/// once the start is lost in the noise of single slices, though its tail can still move the mean by many standard errors. So
/// a start that is surely off the later half's level is followed until it is lost in the error of the mean.
/// </summary>
internal sealed class Settling
{
    private const int SliceLength = 5;

    // The later half's error comes from this many batch means.
    private const int Batches = 16;

    // In standard errors. A steady series' first values are that far off, at some length, in a few runs of a hundred.
    private const double SurelyOff = 3.5;

    // In standard errors of the whole mean. Less would leave out more by chance; more would leave more of the tail in.
    private const double Settled = 3;

    // Each slice's mean less the later half's, and the sum of those before each.
    private readonly double[] _slices;
    private readonly double[] _before;

    // The standard deviation of a long sum of slices, over the root of their number.
    private readonly double _spread;

    private Settling(double[] means)
    {
        double level = means[(means.Length / 2)..].Average();
        _slices = Array.ConvertAll(means, mean => mean - level);
        _before = new double[means.Length + 1];
        for (int i = 0; i < means.Length; i++)
        {
            _before[i + 1] = _before[i] + _slices[i];
        }

        int size = Math.Max(1, Half / Batches);
        IEnumerable<int> ends = Enumerable.Range(0, Half / size).Select(batch => means.Length - (batch * size));
        _spread = ends.Select(end => _before[end] - _before[end - size]).StandardDeviation() / Math.Sqrt(size);
    }

    private int Half => _slices.Length / 2;

    /// <summary>How many of the first observations to leave out: at most half.</summary>
    /// <param name="observations">All so far.</param>
    /// <param name="isRatio">Whether their weights are denominators.</param>
    public static int LengthOf(in Batch observations, bool isRatio) =>
        observations.Length < 4 * SliceLength ? 0 : SliceLength * new Settling(MeansOf(observations, isRatio)).Slices();

    /// <summary>In a unit near the largest, so that their squares neither overflow nor vanish.</summary>
    private static double[] MeansOf(in Batch observations, bool isRatio)
    {
        var means = new double[observations.Length / SliceLength];
        double largest = double.Epsilon;
        for (int slice = 0; slice < means.Length; slice++)
        {
            (double sum, double weight) = (0, 0);
            for (int i = slice * SliceLength; i < (slice + 1) * SliceLength; i++)
            {
                double own = observations.Weights.IsEmpty ? 1 : observations.Weights[i];
                (sum, weight) = (sum + (observations.Values[i] / SliceLength * (isRatio ? 1 : own)), weight + (own / SliceLength));
            }

            // A slice without weight says nothing new.
            means[slice] = double.IsFinite(sum / weight) ? sum / weight : means[Math.Max(0, slice - 1)];
            largest = Math.Max(largest, Math.Abs(means[slice]));
        }

        // From the last one, so that a constant series is exactly 0.
        return Array.ConvertAll(means, mean => (mean / largest) - (means[^1] / largest));
    }

    private int Slices()
    {
        // What follows a calm start is an incident, which must stay in: look again, before it.
        for (int most = Half; ;)
        {
            int count = Math.Max(LeastMarginalError(most), EndOfTail(most));
            if (count == 0 || IsOffFromTheStart(count))
            {
                return count;
            }

            most = count / 2;
        }
    }

    /// <summary>The start that leaves the least variance of the rest over its length.</summary>
    private int LeastMarginalError(int most)
    {
        (int best, double least, double squares) = (0, double.PositiveInfinity, 0);
        for (int start = _slices.Length - 1; start >= 0; start--)
        {
            squares += _slices[start] * _slices[start];
            double count = _slices.Length - start, sum = _before[^1] - _before[start];
            double error = (squares - (sum * sum / count)) / (count * count);
            (best, least) = start <= most && error <= least ? (start, error) : (best, least);
        }

        return best;
    }

    /// <summary>
    /// 0 unless some first stretch is surely off; then where the slices, on that side, stop being further off than counts.
    /// </summary>
    private int EndOfTail(int most)
    {
        double Off(int count) => _before[count] / Math.Sqrt(count * (1 + ((double)count / Half)));
        double furthest = Enumerable.Range(1, most).Select(Off).DefaultIfEmpty().MaxBy(Math.Abs);
        double allowed = Settled * _spread / Math.Sqrt(_slices.Length);
        return _spread > 0 && Math.Abs(furthest) > SurelyOff * _spread
            ? Enumerable.Range(0, most + 1).MaxBy(count => (Math.Sign(furthest) * _before[count]) - (allowed * count))
            : 0;
    }

    /// <summary>Whether the first quarter of so many slices is at least half as far off as any other.</summary>
    private bool IsOffFromTheStart(int count)
    {
        double[] quarters = [.. _slices.Take(count).Chunk((count + 3) / 4).Select(quarter => Math.Abs(quarter.Average()))];
        return 2 * quarters[0] >= quarters.Max();
    }
}
