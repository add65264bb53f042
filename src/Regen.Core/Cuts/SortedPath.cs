namespace Regen.Cuts;

/// <summary>A path's values in rising order, each with its position in the path.</summary>
internal sealed class SortedPath
{
    public SortedPath(ReadOnlySpan<double> path)
    {
        Values = path.ToArray();
        Positions = [.. Enumerable.Range(0, path.Length)];
        Array.Sort(Values, Positions);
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
            int seen = int.MaxValue;
            foreach (int position in Positions.AsSpan(start..end))
            {
                seen = Math.Min(seen, position);
            }

            if (end - start > count || (end - start == count && seen < firstSeen))
            {
                (value, count, firstSeen) = (Values[start], end - start, seen);
            }
        }

        return (value, count);
    }
}
