using System.Runtime.CompilerServices;

namespace Regen.Histograms;

/// <summary>
/// Which values share a bucket: those with the same sign, exponent and seven leading bits, a range of at most 1/128 of their
/// size. In one zone of sizes, further bits count too. The default has no such zone. Buckets mirror each other about 0.
/// </summary>
/// <param name="ZoneStart">The bits of the least size in the zone.</param>
/// <param name="ZoneLength">How many sizes it holds.</param>
/// <param name="FurtherBits">The bits that count there beyond the seven.</param>
internal readonly record struct BucketGrid(long ZoneStart, long ZoneLength, long FurtherBits)
{
    private const int IgnoredBits = 45;

    // In buckets to the interquartile range. A series with fewer than the first is narrow, and gets at least the second.
    private const double TooFew = 48;
    private const double Enough = 96;

    // The zone reaches this many interquartile ranges from the median, so that spikes beyond it take few buckets.
    private const double ZoneReach = 16;

    /// <summary>A bucket for each distinct value.</summary>
    public static BucketGrid Exact => new(0, long.MaxValue, IgnoredBits);

    /// <summary>The grid for values with this median and interquartile range. Its zone has under 10,000 buckets for each sign.</summary>
    public static BucketGrid For(double median, double spread)
    {
        double size = Math.Abs(median);
        double buckets = double.IsNormal(size) ? spread / Math.ScaleB(1, Math.ILogB(size) - 7) : TooFew;
        if (buckets is not (> 0 and < TooFew))
        {
            return default;
        }

        long first = BitConverter.DoubleToInt64Bits(Math.Max(size - (ZoneReach * spread), size / 2));
        long last = BitConverter.DoubleToInt64Bits(size + (ZoneReach * spread));
        return new(first, last + 1 - first, Math.Min(Math.ILogB(Enough / buckets) + 1, IgnoredBits));
    }

    /// <summary>The bits that count. Neighbouring buckets have neighbouring keys, and a few have the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long KeyOf(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        return bits >> ((ulong)IntoZone(bits) < (ulong)ZoneLength ? IgnoredBits - (int)FurtherBits : IgnoredBits);
    }

    /// <summary>
    /// What values have in common just if they share a bucket: the key, and whether they are below, in or above the zone.
    /// </summary>
    public (long Key, int Side) BucketOf(double value)
    {
        long into = IntoZone(BitConverter.DoubleToInt64Bits(value));
        return (KeyOf(value), into < 0 ? -1 : into < ZoneLength ? 0 : 1);
    }

    private long IntoZone(long bits) => (bits & long.MaxValue) - ZoneStart;
}
