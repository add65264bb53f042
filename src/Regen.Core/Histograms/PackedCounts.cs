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

    /// <summary>Packs the current group.</summary>
    /// <param name="buckets">A table's buckets.</param>
    /// <param name="used">The numbers of those with weight in the group, in any order.</param>
    public static byte[] Pack(ReadOnlySpan<Bucket> buckets, List<int> used)
    {
        var packer = new Packer(used.Count);

        // To sort the numbers pays only if they are few beside the buckets.
        if (16 * used.Count < buckets.Length)
        {
            used.Sort();
            foreach (int number in used)
            {
                packer.Add(number, buckets[number].InGroup);
            }
        }
        else
        {
            for (int number = 0; number < buckets.Length; number++)
            {
                packer.Add(number, buckets[number].InGroup);
            }
        }

        return packer.Finish();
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

        byte[] renumbered = Pack(weights.AsSpan(0, numbers.Length));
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

    private static byte[] Pack(ReadOnlySpan<long> byBucket)
    {
        var packer = new Packer(byBucket.Length);
        for (int bucket = 0; bucket < byBucket.Length; bucket++)
        {
            packer.Add(bucket, byBucket[bucket]);
        }

        return packer.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Read()
    {
        long next = _bytes[_at++], number = next & 127;
        for (int shift = 7; next >= 128; shift += 7)
        {
            next = _bytes[_at++];
            number |= (next & 127) << shift;
        }

        return number;
    }

    /// <summary>Takes up to so many weights above 0, by rising bucket number.</summary>
    private struct Packer(int most)
    {
        private const int LongestEntry = 15;

        private readonly byte[] _room = ArrayPool<byte>.Shared.Rent(most * LongestEntry);
        private int _length;
        private int _next;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int bucket, long weight)
        {
            if (weight > 0)
            {
                Write((2 * weight) + (bucket > _next ? 1 : 0));
                if (bucket > _next)
                {
                    Write(bucket - _next);
                }

                _next = bucket + 1;
            }
        }

        public readonly byte[] Finish()
        {
            byte[] packed = _room[.._length];
            ArrayPool<byte>.Shared.Return(_room);
            return packed;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Write(long number)
        {
            for (; number >= 128; number >>= 7)
            {
                _room[_length++] = (byte)(number | 128);
            }

            _room[_length++] = (byte)number;
        }
    }
}
