namespace Regen.Blocks;

/// <summary>The store as a refresh sees it: the sealed groups, with the part-filled one joined to the last of them.</summary>
internal sealed class StoredBlocks
{
    private readonly bool _withCurrent;

    /// <param name="lengths">The observations of each group, the part-filled one last.</param>
    /// <param name="blocks">Its blocks, likewise.</param>
    /// <param name="withCurrent">False when the part-filled group is empty, or has left the window.</param>
    public StoredBlocks(double[] lengths, double[] blocks, bool withCurrent)
    {
        _withCurrent = withCurrent;
        Count = lengths.Length > 1 ? lengths.Length - 1 : withCurrent ? 1 : 0;
        (LengthsByGroup, Lengths, Cycles) = (lengths, Fold(lengths), Fold(blocks));
        (TotalLength, TotalBlocks) = ((long)Lengths.Sum(), (long)Cycles.Sum());
    }

    public int Count { get; }

    /// <summary>How many groups count, from the oldest.</summary>
    public int Groups => LengthsByGroup.Length - (_withCurrent ? 0 : 1);

    public double[] Lengths { get; }

    /// <summary>The lengths before the part-filled group is joined on.</summary>
    public double[] LengthsByGroup { get; }

    /// <summary>How many unmerged blocks each stored one holds.</summary>
    public double[] Cycles { get; }

    public long TotalLength { get; }

    public long TotalBlocks { get; }

    /// <summary>Turns a sum for each group, the part-filled one last, into a sum for each stored block.</summary>
    public double[] Fold(ReadOnlySpan<double> byGroup)
    {
        var folded = new double[Count];
        byGroup[..^1].CopyTo(folded);
        if (_withCurrent)
        {
            folded[^1] += byGroup[^1];
        }

        return folded;
    }
}
