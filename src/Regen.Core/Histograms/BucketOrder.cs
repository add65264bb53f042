namespace Regen.Histograms;

/// <summary>Keeps buckets' numbers in order of their lowest values, without sorting them all again.</summary>
internal static class BucketOrder
{
    /// <summary>The order of all the buckets, given that of the first ones.</summary>
    /// <param name="known">The order of the first buckets.</param>
    /// <param name="buckets">Those and any later ones.</param>
    /// <param name="more">Further buckets, which are numbered on from there.</param>
    public static int[] Extend(int[] known, ReadOnlySpan<Bucket> buckets, ReadOnlySpan<Bucket> more)
    {
        var added = new int[buckets.Length + more.Length - known.Length];
        var lowest = new double[added.Length];
        for (int i = 0, number = known.Length; i < added.Length; i++, number++)
        {
            (added[i], lowest[i]) = (number, number < buckets.Length ? buckets[number].Lowest : more[number - buckets.Length].Lowest);
        }

        Array.Sort(lowest, added);
        var order = new int[known.Length + added.Length];
        for (int rank = 0, old = 0, next = 0; rank < order.Length; rank++)
        {
            bool isOld = next == added.Length || (old < known.Length && buckets[known[old]].Lowest <= lowest[next]);
            order[rank] = isOld ? known[old++] : added[next++];
        }

        return order;
    }
}
