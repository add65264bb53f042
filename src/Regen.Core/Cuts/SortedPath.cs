namespace Regen.Cuts;

/// <summary>A path's values in rising order, each with its position in the path. Equal values keep their order.</summary>
internal sealed class SortedPath
{
    public SortedPath(ReadOnlySpan<double> path)
    {
        Positions = Order(path);
        Values = new double[path.Length];
        for (int rank = 0; rank < Values.Length; rank++)
        {
            Values[rank] = path[Positions[rank]];
        }
    }

    public double[] Values { get; }

    public int[] Positions { get; }

    /// <summary>The first rank after <paramref name="start"/> with another value.</summary>
    public int EndOfTies(int start)
    {
        int end = start + 1;
        while (end < Values.Length && Values[end] == Values[start])
        {
            end++;
        }

        return end;
    }

    /// <summary>The commonest value and its count. Of two that are as common, the one that came first, whatever their units.</summary>
    public (double Value, int Count) Commonest()
    {
        (double value, int count, int firstSeen) = (0, 0, 0);
        for (int start = 0, end; start < Values.Length; start = end)
        {
            end = EndOfTies(start);
            int seen = Positions[start];
            if (end - start > count || (end - start == count && seen < firstSeen))
            {
                (value, count, firstSeen) = (Values[start], end - start, seen);
            }
        }

        return (value, count);
    }

    /// <summary>A radix sort, a byte at a time. Comparing would mispredict every other branch, and take three times as long.</summary>
    private static int[] Order(ReadOnlySpan<double> path)
    {
        const int Digits = 256;
        (long[] keys, int[] order, int[] spare) = (new long[path.Length], new int[path.Length], new int[path.Length]);
        Span<int> counts = stackalloc int[sizeof(long) * Digits];
        for (int i = 0; i < keys.Length; i++)
        {
            // Read without a sign, these keys rise with the values. Adding 0 turns −0 into 0.
            long bits = BitConverter.DoubleToInt64Bits(path[i] + 0.0), key = bits ^ ((bits >> 63) | long.MinValue);
            (keys[i], order[i]) = (key, i);
            for (int place = 0; place < counts.Length; place += Digits, key >>= 8)
            {
                counts[place + (byte)key]++;
            }
        }

        for (int place = 0; place < sizeof(long); place++)
        {
            Span<int> next = counts.Slice(place * Digits, Digits);
            for (int digit = 0, before = 0; digit < next.Length; digit++)
            {
                (next[digit], before) = (before, before + next[digit]);
            }

            foreach (int position in order)
            {
                spare[next[(byte)(keys[position] >> (8 * place))]++] = position;
            }

            (order, spare) = (spare, order);
        }

        return order;
    }
}
