namespace Regen.Connectors;

/// <summary>A sample cut by one splitter, and how much like a table that makes it.</summary>
internal sealed class Grid
{
    private const int MostCompared = 20;

    private readonly string? _wanted;
    private readonly bool _anyFilled;
    private ILookup<string, int>? _kinds;

    /// <param name="lines">The sample.</param>
    /// <param name="splitter">How to cut it.</param>
    /// <param name="options">What is wanted. The value column's name marks the header, if a line has it.</param>
    /// <param name="anyFilled">Whether times and missing values make a row of data, where no row has a number.</param>
    public Grid(List<TableLine> lines, Splitter splitter, ReadOptions options, bool anyFilled)
    {
        var number = 0;
        var wanted = options.Value is not null && !ColumnNames.IsNumber(options.Value, out number) && options.Header != Header.No
            ? options.Value
            : null;
        (Lines, Splitter, _wanted, _anyFilled) = (lines, splitter, wanted, anyFilled);
        Cells = new byte[lines.Count][][];
        Kinds = new CellKind[lines.Count][];
        var row = new Row();
        for (var i = 0; i < lines.Count; i++)
        {
            splitter.Split(lines[i].Text, row);
            Cells[i] = row.ToArray();
            Kinds[i] = KindsOf(Cells[i]);
        }

        Anchor = wanted is null ? -1 : FindAnchor();
        CountTruthAsNumbers(Anchor >= 0 ? Array.FindIndex(Cells[Anchor], cell => NamesValue([cell])) : number - 1);
        var rows = CandidateRows();
        rows = rows.FindAll(line => MeetsNumberedConditions(line, options.Where)) is { Count: > 0 } kept ? kept : rows;
        Width = CommonestWidth(rows, mayWiden: options.SkipsFaults);
        Rows = rows.FindAll(i => Cells[i].Length == Width);
        Columns = new CellKind[Width];
        Span<int> counts = stackalloc int[(int)CellKind.Text + 1];
        for (var column = 0; column < Width; column++)
        {
            counts.Clear();
            foreach (var i in Rows)
            {
                counts[(int)Kinds[i][column]]++;
            }

            Columns[column] = CellKinds.Commonest(counts);
        }
    }

    public List<TableLine> Lines { get; }

    public Splitter Splitter { get; }

    public byte[][][] Cells { get; }

    public CellKind[][] Kinds { get; }

    /// <summary>The first line of names that has the wanted one, or -1.</summary>
    public int Anchor { get; }

    /// <summary>The usual number of cells in a row of data.</summary>
    public int Width { get; }

    /// <summary>The lines that hold data and have the usual width.</summary>
    public List<int> Rows { get; }

    /// <summary>What each column mostly holds.</summary>
    public CellKind[] Columns { get; }

    public static CellKind[] KindsOf(byte[][] cells)
    {
        var kinds = new CellKind[cells.Length];
        for (var i = 0; i < kinds.Length; i++)
        {
            kinds[i] = CellKinds.Of(cells[i]);
        }

        return kinds;
    }

    public bool Has(int line, CellKind kind)
    {
        foreach (var found in Kinds[line])
        {
            if (found == kind)
            {
                return true;
            }
        }

        return false;
    }

    public bool IsData(int line) => Has(line, CellKind.Number) || (_anyFilled && (Has(line, CellKind.Missing) || Has(line, CellKind.Time)));

    /// <summary>Whether one of the cells is the value column's name: the wanted one, or else "value".</summary>
    public bool NamesValue(byte[][] cells) => Array.Exists(cells, cell => ColumnNames.Same(CellText.Decode(cell), _wanted ?? "value"));

    /// <summary>
    /// Whether the line is a record of another kind, in a log whose first field says which: it has other fields than our rows,
    /// and a label that none of them has, but that a different line of its own width has too.
    /// </summary>
    public bool IsOfAnotherKind(int line)
    {
        var cells = Cells[line];
        if (Splitter.IsAligned || cells.Length == Width || cells.Length < 2 || Kinds[line][0] != CellKind.Text || !IsData(line)
            || Filled(cells) == Filled(Cells[Rows[0]]))
        {
            return false;
        }

        _kinds ??= Enumerable.Range(0, Lines.Count).ToLookup(i => CellText.Decode(Cells[i][0]));
        var alike = _kinds[CellText.Decode(cells[0])].Take(MostCompared).ToList();
        return alike.TrueForAll(i => Cells[i].Length == cells.Length)
            && alike.Exists(i => !Lines[i].Text.AsSpan().SequenceEqual(Lines[line].Text));
    }

    private static int Filled(byte[][] cells) => cells.Count(cell => cell.Length > 0);

    /// <summary>
    /// Whether the line meets a condition on each column that is given by number. Those say which kind of record is wanted.
    /// </summary>
    private bool MeetsNumberedConditions(int line, IReadOnlyList<string> conditions) => conditions.Count == 0 || conditions
        .GroupBy(condition => ColumnNames.IsNumber(RowFilter.ColumnOf(condition), out var number) ? number : 0)
        .All(column => column.Key == 0 || new RowFilter([.. column], [.. column.Select(_ => column.Key - 1)]).Keeps(Cells[line]));

    private bool Names(int line) => !Has(line, CellKind.Number) && NamesValue(Cells[line]);

    private void CountTruthAsNumbers(int column)
    {
        for (var i = 0; column >= 0 && i < Cells.Length; i++)
        {
            if (Truth.TryParse(Sample.Cell(Cells[i], column), out _))
            {
                Kinds[i][column] = CellKind.Number;
            }
        }
    }

    private int FindAnchor()
    {
        // A title may hold the word too, but no rows come straight after it.
        for (var i = 0; i < Lines.Count - 1; i++)
        {
            if (Names(i) && !Names(i + 1) && !(Lines[i + 1].IsAfterBlank && !IsData(i + 1)))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The data under the anchor. Aligned output may hold several tables, each ended by a blank line and another header.</summary>
    private List<int> CandidateRows()
    {
        var rows = new List<int>();
        var isOurs = true;
        for (var i = Anchor + 1; i < Lines.Count; i++)
        {
            if (IsData(i) && isOurs)
            {
                rows.Add(i);
            }
            else if (!IsData(i) && Splitter.IsAligned && Anchor >= 0)
            {
                isOurs = (isOurs && !Lines[i].IsAfterBlank) || Names(i);
            }
        }

        return rows;
    }

    private int CommonestWidth(List<int> rows, bool mayWiden)
    {
        var counts = new Dictionary<int, int>();
        var (width, most) = (0, 0);
        foreach (var i in rows)
        {
            var count = counts[Cells[i].Length] = counts.GetValueOrDefault(Cells[i].Length) + 1;
            (width, most) = count >= most ? (Cells[i].Length, count) : (width, most);
        }

        // Rows that match the header settle it, if they are a fair share. Those of free have a label besides.
        var header = Anchor >= 0 ? Cells[Anchor].Length
            : rows.Count > 0 && rows[0] == 1 && !Splitter.IsAligned && Cells[0].Length > 1 ? Cells[0].Length
            : 0;
        header += Anchor >= 0 && Splitter.IsAligned && width < header && !counts.ContainsKey(header) ? 1 : 0;
        var hasWidened = mayWiden && width > header && Cells[rows[0]].Length == header;
        return header > 0 && most > 0 && (3 * counts.GetValueOrDefault(header) >= most || hasWidened) ? header : width;
    }
}
