namespace Regen.Connectors;

/// <summary>A format and the first rows in it.</summary>
/// <param name="Format">The form that was found.</param>
/// <param name="Start">Where its data start.</param>
/// <param name="Rows">Each row's cells; a row may have fewer than there are columns.</param>
internal sealed record Sample(Format Format, Cursor Start, List<byte[][]> Rows)
{
    /// <summary>How many rows are enough to go on, if the writer is slow.</summary>
    public int RowsToStart { get; init; } = 1;

    /// <summary>How many rows are enough to say that a column is not there, if the writer is slow.</summary>
    public int RowsToRefuse { get; init; } = 3;

    /// <summary>A sentence for the user about what was passed over.</summary>
    public string? Notice { get; init; }

    /// <summary>Reads up to so many sound rows, with all their columns. The step says why it stopped short.</summary>
    public static Sample Take(Format format, int value, TextBuffer text, int size, out Step step)
    {
        var (start, row, rows, silent) = (text.Cursor, new Row(), new List<byte[][]>(), Notices.Silent);
        var cells = format.Bind([value, .. Enumerable.Range(0, format.Names.Length)])[1..];
        for (step = Step.Found; rows.Count < size && (step = format.Next(text, row, silent)) == Step.Found && !row.IsNewHeader;)
        {
            if (row.IsSound)
            {
                rows.Add(Array.ConvertAll(cells, cell => row[cell].ToArray()));
            }
        }

        return new Sample(format, start, rows);
    }

    public static ReadOnlySpan<byte> Cell(byte[][] row, int column) => column >= 0 && column < row.Length ? row[column] : default;

    /// <summary>A text that is the same for rows with the same cells in these columns.</summary>
    public static string Key(byte[][] row, int[] columns)
    {
        var key = "";
        foreach (var column in columns)
        {
            key += CellText.Decode(Cell(row, column)) + "\n";
        }

        return key;
    }

    /// <summary>What most of a column's filled cells are.</summary>
    public CellKind KindOf(int column)
    {
        Span<int> counts = stackalloc int[(int)CellKind.Text + 1];
        foreach (var row in Rows)
        {
            counts[(int)CellKinds.Of(Cell(row, column))]++;
        }

        return CellKinds.Commonest(counts);
    }
}
