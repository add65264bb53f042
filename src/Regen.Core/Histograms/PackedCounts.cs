using System.Buffers;
using System.Runtime.CompilerServices;

namespace Regen.Histograms;

/// <summary>
/// A sealed group's weight in each bucket that it used, in one or two bytes each. By rising bucket number: a base-128
/// varint of twice the weight, plus 1 if buckets were passed over; and then a varint of how many.
/// </summary>
internal ref struct PackedCounts(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private int _at;

    public int Bucket { get; private set; } = -1;

    public long Weight { get; private set; }

    public static byte[] Pack(IEnumerable<(int Bucket, long Weight)> rising)
    {
        List<byte> bytes = [];
        int next = 0;
        foreach ((int bucket, long weight) in rising)
        {
            Write(bytes, (2 * weight) + (bucket > next ? 1 : 0));
            if (bucket > next)
            {
                Write(bytes, bucket - next);
            }

            next = bucket + 1;
        }

        return [.. bytes];
    }

    public static byte[] Add(byte[] first, byte[] second, int buckets)
    {
        var weights = new long[buckets];
        foreach (byte[] group in (ReadOnlySpan<byte[]>)[first, second])
        {
            for (var counts = new PackedCounts(group); counts.MoveNext();)
            {
                weights[counts.Bucket] += counts.Weight;
            }
        }

        return Pack(weights);
    }

    /// <summary>The same weights, with each bucket under its entry in <paramref name="numbers"/>.</summary>
    public static byte[] Renumber(byte[] group, int[] numbers)
    {
        long[] weights = ArrayPool<long>.Shared.Rent(numbers.Length);
        Array.Clear(weights);
        for (var counts = new PackedCounts(group); counts.MoveNext();)
        {
            weights[numbers[counts.Bucket]] += counts.Weight;
        }

        byte[] renumbered = Pack(weights);
        ArrayPool<long>.Shared.Return(weights);
        return renumbered;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (_at >= _bytes.Length)
        {
            return false;
        }

        long entry = Read();
        Weight = entry >> 1;
        Bucket += 1 + ((entry & 1) == 0 ? 0 : (int)Read());
        return true;
    }

    private static byte[] Pack(long[] byBucket)
    {
        List<(int, long)> used = [];
        for (int bucket = 0; bucket < byBucket.Length; bucket++)
        {
            if (byBucket[bucket] > 0)
            {
                used.Add((bucket, byBucket[bucket]));
            }
        }

        return Pack(used);
    }

    private static void Write(List<byte> bytes, long number)
    {
        for (; number >= 128; number >>= 7)
        {
            bytes.Add((byte)(number | 128));
        }

        bytes.Add((byte)number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Read()
    {
        long number = 0;
        for (int shift = 0; ; shift += 7)
        {
            long next = _bytes[_at++];
            number |= (next & 127) << shift;
            if (next < 128)
            {
                return number;
            }
        }
    }
}
