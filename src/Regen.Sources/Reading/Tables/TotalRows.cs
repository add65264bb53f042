namespace Regen.Connectors;

/// <summary>
/// Finds the rows that sum up others, by the label that stands in place of a time, a number or a name, or by their shape.
/// </summary>
/// <param name="layout">The table.</param>
/// <param name="isFirstUsed">Whether the first column is read, as the key or the time for instance.</param>
internal sealed class TotalRows(TableLayout layout, bool isFirstUsed)
{
    private const int MostTotals = 20;
    private const int FiguresOfASummary = 3;

    private readonly Row _later = new();
    private bool _rowsHaveMoreFigures;

    /// <summary>Whether the record that starts the unread text is such a row; null if that depends on lines yet to come.</summary>
    public bool? IsTotal(TextBuffer text, Row row, int end, int next, Notices notices)
    {
        if (layout.Width == 1)
        {
            return false;
        }

        var label = row[row[0].IsEmpty && layout.Kinds[0] != CellKind.Empty ? 1 : 0];
        var isSummary = TextLines.IsSummary(label);
        var isTotal = layout.SummaryIsKey ? false
            : !layout.StartsWithText && (isSummary || IsStatistic(label)) ? true
            : isSummary || IsWordForATime(row) ? IsAmongTheLast(text, next)
            : !_rowsHaveMoreFigures && HasMoreFigures(row) ? IsAmongTheLast(text, next)
            : false;
        _rowsHaveMoreFigures |= isTotal == false && HasMoreFigures(row);
        if (isTotal == true)
        {
            notices.Once(
                "total",
                $"Line {Excerpt.Count(row.Line)} sums up other rows, so it and any like it are passed over: "
                + $"{Excerpt.Of(text.Unread[..end])}.");
        }
        else if (isTotal == false && isSummary)
        {
            // A name that stands among the rows is still one of them when it comes last.
            layout.SummaryIsKey = true;
            if (!isFirstUsed)
            {
                notices.Once(
                    "doubtful total",
                    $"Line {Excerpt.Count(row.Line)} is read like any other: {Excerpt.Of(text.Unread[..end])}. If it sums up other rows, "
                    + "take it out.");
            }
        }

        return isTotal;
    }

    /// <summary>Whether the cell labels a line of a spreadsheet's footer. Among names, it could as well be one of them.</summary>
    private static bool IsStatistic(ReadOnlySpan<byte> cell) =>
        CellText.Lower(cell.TrimEnd(":. "u8), stackalloc char[20])
            is "min" or "max" or "minimum" or "maximum" or "median" or "count" or "sd" or "std" or "stdev" or "stddev" or "std dev"
                or "standard deviation" or "variance";

    /// <summary>Whether the row is like the others and then goes on with several more numbers, as a tool's closing summary does.</summary>
    private bool HasMoreFigures(Row row)
    {
        var figures = 0;
        for (var i = layout.Kinds.Length; i < Math.Min(row.Count, Row.MaxCells); i++)
        {
            figures += CellKinds.Of(row[i]) == CellKind.Number ? 1 : 0;
        }

        return figures >= FiguresOfASummary && layout.Kinds[^1] == CellKind.Text && Array.IndexOf(layout.Kinds, CellKind.Time) < 0;
    }

    private bool IsWordForATime(Row row) =>
        layout.Kinds[0] == CellKind.Time && row.Count == layout.Width && CellKinds.Of(row[0]) == CellKind.Text
        && !row[0].ContainsAnyInRange((byte)'0', (byte)'9') && CellKinds.Of(row[row.Count - 1]) != CellKind.Text;

    /// <summary>Whether nothing but a few more totals follows.</summary>
    private bool? IsAmongTheLast(TextBuffer text, int next)
    {
        for (var totals = 0; totals < MostTotals && next < text.MaxLineBytes;)
        {
            var start = next;
            var step = text.FindLine(start, out var end, out next);
            if (step != Step.Found)
            {
                return step == Step.End ? true : null;
            }

            var line = CellText.Trim(layout.Splitter.Content(text.Unread[start..end]));
            layout.Splitter.Split(text.Unread[start..end], _later);
            if (!TextLines.IsBlank(line) && !TextLines.IsComment(line))
            {
                totals += TextLines.IsSummary(_later[0]) || IsWordForATime(_later) ? 1 : MostTotals;
            }
        }

        return false;
    }
}
