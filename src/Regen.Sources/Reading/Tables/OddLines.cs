namespace Regen.Connectors;

/// <summary>
/// Tells rows from the other lines of a table: comments, repeated banners and headers, totals, and other tables. In aligned
/// output the cursor's section is 1 after a blank line, and inside another table it is one more than that table's width.
/// </summary>
internal sealed class OddLines(string[] names, TableLayout layout, int[] columns)
{
    private const int AfterBlank = 1;

    private readonly int _value = columns[0];
    private readonly AddedColumns _added = new(layout);
    private readonly TotalRows _totals = new(layout, isFirstUsed: Array.IndexOf(columns, 0) >= 0);

    /// <summary>
    /// Whether the record that starts the unread text is a row, which may get a problem; null if that depends on lines yet to come.
    /// </summary>
    public bool? IsRow(TextBuffer text, Row row, int end, int next, Notices notices)
    {
        var line = CellText.Trim(layout.Splitter.Content(text.Unread[..end]));
        if (TextLines.IsBlank(line))
        {
            text.Section = layout.Splitter.IsAligned && layout.Words.Length > 0 && line.IsEmpty ? AfterBlank : text.Section;
            return false;
        }

        if (layout.Words.Length > 0 && TextLines.FieldNames(line) is { IsEmpty: false } fields)
        {
            layout.Splitter.Split(fields, row);
            return row.IsNewHeader = !IsOurHeader(row) && NamesOurColumns(row);
        }

        var kind = CellKinds.Of(row[_value]);
        var isWhole = row.Count == layout.Width || layout.Allows(row, _value);
        var isHashedKey = layout.Kinds[0] == CellKind.Text && row.Count == layout.Width && kind == CellKind.Number
            && line is [_, not (byte)' ', ..];
        if (TextLines.IsComment(line) && !isHashedKey)
        {
            return false;
        }

        if (IsOurHeader(row))
        {
            text.Section = 0;
            return false;
        }

        if ((text.Section > 0 && IsInAnotherTable(text, line, row))
            || ((!isWhole || kind is CellKind.Text or CellKind.Time) && layout.WasAbove(line)))
        {
            return false;
        }

        if (kind != CellKind.Number && NamesOurColumns(row))
        {
            return row.IsNewHeader = true;
        }

        var isTotal = _totals.IsTotal(text, row, end, next, notices);
        if (isTotal == false && text.SkipsFaults && (!isWhole || (layout.Splitter.Delimiter == 0 && kind == CellKind.Text)))
        {
            if (_added.Accepts(text, row, end, next, notices) is not false and var isAccepted)
            {
                return isAccepted;
            }
        }

        if (isTotal == false && !isWhole)
        {
            row.Problem = $"{Excerpt.Of(text.Unread[..end])} has {Excerpt.Count(row.Count)} {(row.Count == 1 ? "field" : "fields")}, "
                + $"not {layout.Width}";
        }
        else if (isTotal == false && kind == CellKind.Text && MayBeAnotherHeader(row))
        {
            notices.Once(
                "header",
                $"Line {Excerpt.Count(row.Line)} may be the header of another table: {Excerpt.Of(text.Unread[..end])}. "
                + "The rows under it are read as part of the first; if they are not, split the file there.");
        }

        return !isTotal;
    }

    private static int CountOf(Row row, CellKind kind)
    {
        var count = 0;
        for (var i = 0; i < Math.Min(row.Count, Row.MaxCells); i++)
        {
            count += CellKinds.Of(row[i]) == kind ? 1 : 0;
        }

        return count;
    }

    private static bool Is(ReadOnlySpan<byte> cell, string name) =>
        cell.IsEmpty || name.Length == 0
            ? cell.Length == name.Length
            : CellText.IsDigit(cell[0]) == char.IsAsciiDigit(name[0]) && ColumnNames.Same(CellText.Decode(cell), name);

    /// <summary>Whether the row has only words, even in a column of numbers or times beside the value.</summary>
    private bool MayBeAnotherHeader(Row row) => _value > 0 && !layout.StartsWithText && CountOf(row, CellKind.Text) == row.Count;

    private bool IsOurHeader(Row row)
    {
        var words = layout.Words;
        var isSame = words.Length > 0 && row.Count == words.Length;
        for (var i = words.Length - 1; isSame && i > 0; i--)
        {
            isSame = Is(row[i], words[i]);
        }

        // sar starts its header with the time, or with "Average:".
        return isSame && (Is(row[0], words[0])
            || (words.Length > 1 && layout.Splitter.IsAligned && CountOf(row, CellKind.Number) == 0
                && (CellKinds.Of(row[0]) == CellKind.Time || TextLines.IsSummary(row[0]))));
    }

    /// <summary>Whether the row is a header with our columns in other places.</summary>
    private bool NamesOurColumns(Row row)
    {
        foreach (var column in columns)
        {
            // The first of sar's columns has a name only from us.
            var isFound = column < 0 || (column == 0 && column != _value && layout.Splitter.IsAligned)
                || (column != _value && names[column].Length == 0);
            for (var i = 0; !isFound && names[column].Length > 0 && i < Math.Min(row.Count, Row.MaxCells); i++)
            {
                isFound = Is(row[i], names[column]);
            }

            if (!isFound)
            {
                return false;
            }
        }

        return CountOf(row, CellKind.Number) + CountOf(row, CellKind.Missing) == 0;
    }

    /// <summary>
    /// Tracks the other tables that tools such as iostat print between ours, each after a blank line and under its own header.
    /// </summary>
    private bool IsInAnotherTable(TextBuffer text, ReadOnlySpan<byte> line, Row row)
    {
        if (text.Section > AfterBlank)
        {
            // The rows under iostat's "avg-cpu:" are a field short of their header, and may be as wide as ours.
            var isOurs = row.Count != text.Section - 1 && row.Count == layout.Width
                && (layout.Kinds[0] != CellKind.Text || CellKinds.Of(row[0]) != CellKind.Number);
            text.Section = isOurs ? 0 : text.Section;
            return text.Section > 0;
        }

        if (layout.Width > 1 && CellKinds.Of(line) == CellKind.Time)
        {
            return true;
        }

        // A line of our own width needs two words more than our rows have: one may be a bad value.
        var least = row.Count == layout.Width ? layout.Kinds.Count(kind => kind == CellKind.Text) + 2 : 2;
        var isHeader = CountOf(row, CellKind.Number) == 0 && CountOf(row, CellKind.Text) >= least && !NamesOurColumns(row);
        text.Section = isHeader ? row.Count + 1 : 0;
        return isHeader;
    }
}
