namespace Regen.Connectors;

/// <summary>The top of a table: its header, any row of units under that, and where its data start.</summary>
internal sealed class TableTop
{
    /// <summary>A header is looked for this many lines above the first clean row.</summary>
    private const int Reach = 300;

    private const int MostDetails = 12;

    private readonly Grid _grid;

    public TableTop(Grid grid, Header header)
    {
        _grid = grid;
        var clean = grid.Rows.FindIndex(IsClean);
        First = grid.Rows[Math.Max(clean, 0)];
        if (header != Header.No && grid.Lines[0].IsUnderFields && CommentedHeader(0) is ({ } fields, _) && grid.IsData(0))
        {
            (Words, Names, First, IsSure) = (fields, fields, 0, true);
            return;
        }

        var line = header == Header.No ? -1 : grid.Anchor >= 0 && Fit(grid.Anchor) is not null ? grid.Anchor : FindHeader();
        line = line < 0 && header == Header.Yes && First + 1 < grid.Lines.Count ? First : line;
        if (line >= 0)
        {
            (Words, Names, First) = (grid.Cells[line], Fit(line) is { } names ? HeaderFit.Qualified(grid, line, names) : null, line + 1);
            if (First < grid.Lines.Count && IsUnitRow(First))
            {
                Units = Fit(First++);

                // Data loggers add a row that says how each column was sampled. Unlike a reading, it has no time.
                var isTimed = grid.Columns.Contains(CellKind.Time) && First < grid.Rows[Math.Max(clean, 0)];
                First += isTimed && !grid.Has(First, CellKind.Time) && !grid.Has(First, CellKind.Number) ? 1 : 0;
            }
            else if (First < grid.Rows[0] && grid.Width > 1 && IsMeasured(0) && IsMeasured(grid.Width - 1)
                && Strength(First) == Naming.Pure)
            {
                First++;   // The header's second line.
            }

            var isTitle = grid.Splitter.IsAligned && First < grid.Lines.Count && grid.Lines[First].IsAfterBlank;
            IsSure = (!isTitle && line <= grid.Rows[0]) || grid.NamesValue(Words);
            return;
        }

        // Rows with a missing or bad value belong to the table.
        while (First > 0 && grid.Cells[First - 1].Length == grid.Width && !grid.Lines[First].IsAfterBlank && HasDataCell(First - 1))
        {
            First--;
        }

        if (header != Header.No)
        {
            (Words, Names) = CommentedHeader(First);
            IsSure = Words is not null && (!grid.Splitter.IsAligned || grid.NamesValue(Words));
        }
    }

    /// <summary>What a line has over the columns of numbers and times.</summary>
    private enum Naming
    {
        None,
        Mixed,
        Pure,
    }

    /// <summary>The first line of data.</summary>
    public int First { get; }

    /// <summary>The header's cells as written, or null.</summary>
    public byte[][]? Words { get; }

    /// <summary>The header laid over the columns, or null.</summary>
    public byte[][]? Names { get; }

    public byte[][]? Units { get; }

    /// <summary>
    /// Whether there is a header, and not just a title or a comment that happens to have as many words as there are columns.
    /// </summary>
    public bool IsSure { get; }

    /// <summary>Whether the header has exactly one name for each field.</summary>
    public bool FitsExactly => IsSure && Words?.Length == _grid.Width;

    /// <summary>Whether a cell is like "(4)" or "1.5 # cold", and not a name like "5 min load".</summary>
    private static bool IsSpoiltNumber(byte[] cell) =>
        cell.AsSpan().IndexOfAnyInRange((byte)'0', (byte)'9') is 0 or 1 && !CellText.IsLetter(cell[0]) && cell[0] < 0x80
        && cell.AsSpan(1).TrimStart("0123456789., "u8) is var rest && (rest.IsEmpty || !CellText.IsLetter(rest[0]));

    private byte[][]? Fit(int line) => HeaderFit.Of(_grid, _grid.Lines[line].Text, _grid.Cells[line]);

    private bool IsMeasured(int column) => column < _grid.Width && _grid.Columns[column] is CellKind.Number or CellKind.Time;

    private bool HasDataCell(int line) =>
        _grid.IsData(line) || _grid.Has(line, CellKind.Time) || _grid.Has(line, CellKind.Missing) || _grid.Has(line, CellKind.Empty)
        || (_grid.Width == 1 && IsSpoiltNumber(_grid.Cells[line][0]));

    private bool IsClean(int line)
    {
        for (var column = 0; column < _grid.Width; column++)
        {
            if (IsMeasured(column) && _grid.Kinds[line][column] == CellKind.Text)
            {
                return false;
            }
        }

        return !HasNumberedNames(line);
    }

    /// <summary>Whether the first line is like <c>,0,1</c> from pandas, or like <c>region,2023,2024</c>.</summary>
    private bool HasNumberedNames(int line)
    {
        var cells = _grid.Cells[line];
        if (line != 0 || cells.Length < 2 || _grid.Kinds[0][0] is not (CellKind.Empty or CellKind.Text)
            || !PlainNumber.TryParse(cells[1], out var first))
        {
            return false;
        }

        var counts = cells[0].Length == 0
            ? first == 0 && _grid.Columns[0] != CellKind.Empty
            : first is >= 1900 and <= 2100 && cells.Length > 2;
        for (var i = 1; counts && i < cells.Length; i++)
        {
            counts = PlainNumber.TryParse(cells[i], out var number) && number == first + i - 1 && !cells[i].Contains((byte)'.');
        }

        return counts;
    }

    /// <summary>The nearest line of pure names above the data; failing that, one with a time or some numbers among its names.</summary>
    private int FindHeader()
    {
        var (pure, mixed) = (-1, -1);
        for (var line = First - 1; line >= Math.Max(0, First - Reach) && pure < 0
            && !(mixed >= 0 && _grid.Lines[line + 1].IsAfterBlank); line--)
        {
            var strength = Strength(line);
            pure = strength == Naming.Pure && !IsUnderHeader(line) ? line : -1;
            mixed = strength == Naming.Mixed && mixed < 0 ? line : mixed;
        }

        return HeaderUnderDetails(pure) is >= 0 and var later ? later : pure >= 0 ? pure : mixed;
    }

    /// <summary>Whether the line is a row of units, or a bad first row, with the real header above it.</summary>
    private bool IsUnderHeader(int line) =>
        line > 0 && !_grid.Lines[line].IsAfterBlank && Strength(line - 1) == Naming.Pure
        && (IsUnitRow(line)
            || (!_grid.NamesValue(_grid.Cells[line]) && (_grid.NamesValue(_grid.Cells[line - 1]) || IsUnderLoneName(line))));

    /// <summary>
    /// In a single column, whether the line above is the likelier name: one word that is no setting, or words above such as "about
    /// 12".
    /// </summary>
    private bool IsUnderLoneName(int line) =>
        _grid.Width == 1 && _grid.Cells[line - 1][0] is var above && !above.Contains((byte)'=')
        && (!above.Contains((byte)' ')
            || (!Array.Exists(above, CellText.IsDigit)
                && _grid.Cells[line][0].Contains((byte)' ') && CellText.IsDigit(_grid.Cells[line][0][^1])));

    /// <summary>A header under a few export details, such as <c>Rows,60</c>, that have the shape of data but labels of their own.</summary>
    private int HeaderUnderDetails(int earlier)
    {
        if (_grid.Width == 1 || _grid.Splitter.IsAligned || (earlier >= 0 && _grid.NamesValue(_grid.Cells[earlier])))
        {
            return -1;
        }

        for (var line = First + 1; line < Math.Min(First + MostDetails, _grid.Lines.Count) && 2 * (line - First) < _grid.Rows.Count; line++)
        {
            if (_grid.Kinds[line - 1][0] != CellKind.Text || RecursBelow(line - 1, 0, _grid.Cells[line - 1][0]))
            {
                break;
            }

            var isFresh = _grid.Lines[line].IsAfterBlank
                ? earlier < 0 || !_grid.Cells[line][^1].AsSpan().SequenceEqual(_grid.Cells[earlier][^1])
                : earlier < 0 && (line - First <= 3 || _grid.NamesValue(_grid.Cells[line]));
            if (isFresh && Array.TrueForAll(_grid.Kinds[line], kind => kind == CellKind.Text) && Strength(line) == Naming.Pure)
            {
                return line;
            }
        }

        return -1;
    }

    private bool RecursBelow(int line, int column, byte[] cell) =>
        _grid.Rows.Exists(row => row > line && _grid.Cells[row][column].AsSpan().SequenceEqual(cell));

    private Naming Strength(int line)
    {
        if (Fit(line) is not { } names)
        {
            return Naming.None;
        }

        if ((names is [var lone] && IsSpoiltNumber(lone)) || _grid.IsOfAnotherKind(line))
        {
            return Naming.None;
        }

        var kinds = Grid.KindsOf(names);
        var (texts, numbers, times, keys) = (0, 0, 0, 0);
        for (var column = 0; column < Math.Min(names.Length, _grid.Width); column++)
        {
            var isMeasured = IsMeasured(column);
            texts += isMeasured && kinds[column] == CellKind.Text ? 1 : 0;
            numbers += isMeasured && kinds[column] == CellKind.Number ? 1 : 0;
            times += isMeasured && kinds[column] == CellKind.Time ? 1 : 0;
            keys += !isMeasured && kinds[column] == CellKind.Text && RecursBelow(line, column, names[column]) ? 1 : 0;
        }

        // With one of the rows' own keys and a single word among the numbers, it is a row with a bad value.
        if (texts == 0 || (keys > 0 && texts == 1 && !_grid.NamesValue(names)))
        {
            return HasNumberedNames(line) ? Naming.Mixed : Naming.None;
        }

        var isMostlyNames = numbers == 0
            ? texts > 1 || _grid.Splitter.IsAligned
            : kinds[0] == CellKind.Text
                && (texts > numbers || _grid.Columns[0] == CellKind.Time || ColumnNames.IsTime(CellText.Decode(names[0])));
        return numbers + times == 0 ? Naming.Pure : isMostlyNames ? Naming.Mixed : Naming.None;
    }

    private bool IsUnitRow(int line)
    {
        if (_grid.Has(line, CellKind.Number) || _grid.Has(line, CellKind.Time) || Fit(line) is not { } cells)
        {
            return false;
        }

        var (units, others) = (0, 0);
        for (var column = 0; column < Math.Min(cells.Length, _grid.Width); column++)
        {
            var bare = cells[column].AsSpan().Trim("()[]"u8);
            var isUnit = Unit.Find(bare) is { } unit && (unit.IsKnown || bare.Length < cells[column].Length);
            if (_grid.Columns[column] == CellKind.Number && !MissingValue.Is(cells[column]))
            {
                (units, others) = isUnit ? (units + 1, others) : (units, others + 1);
            }
        }

        return (units > 0 && units >= others) || LeavesLabelsEmpty(cells);
    }

    /// <summary>Whether the cells are empty where the first row of data has its time and its names, as no row's could be.</summary>
    private bool LeavesLabelsEmpty(byte[][] cells)
    {
        var labels = 0;
        for (var column = 0; column < Math.Min(cells.Length, _grid.Width); column++)
        {
            if (_grid.Columns[column] is CellKind.Time or CellKind.Text && _grid.Cells[_grid.Rows[0]][column].Length > 0)
            {
                labels += MissingValue.Is(cells[column]) ? 1 : -_grid.Width;
            }
        }

        return labels > 0;
    }

    /// <summary>The names in a comment just above the data, as numpy and gnuplot files have them.</summary>
    private (byte[][]? Words, byte[][]? Names) CommentedHeader(int line)
    {
        if (_grid.Lines[line].Comment is not { } comment)
        {
            return default;
        }

        var row = new Row();
        _grid.Splitter.Split(comment, row);
        var words = row.ToArray();
        var fits = words.Length == _grid.Width && !Grid.KindsOf(words).Contains(CellKind.Number) && words[^1].Length > 0
            && (words.Length > 1 || !words[0].AsSpan().ContainsAny(" :="u8));
        return fits ? (words, words) : default;
    }
}
