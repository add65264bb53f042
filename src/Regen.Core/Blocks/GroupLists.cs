namespace Regen.Blocks;

/// <summary>Lists with an entry for each sealed group of a <see cref="BlockStore"/>.</summary>
internal static class GroupLists
{
    /// <summary>Combines each entry that <paramref name="joins"/> marks with the one before it.</summary>
    public static void Merge<T>(List<T>? column, ReadOnlySpan<bool> joins, Func<T, T, T> combine)
    {
        if (column is null)
        {
            return;
        }

        int last = -1;
        for (int group = 0; group < joins.Length; group++)
        {
            T entry = joins[group] ? combine(column[last], column[group]) : column[group];
            last += joins[group] ? 0 : 1;
            column[last] = entry;
        }

        column.RemoveRange(last + 1, column.Count - last - 1);
    }
}
