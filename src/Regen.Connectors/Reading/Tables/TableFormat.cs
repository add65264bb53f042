using System.Text;

namespace Regen.Connectors;

/// <summary>
/// Delimited text, aligned columns or bare numbers. It passes over comments, repeated headers and totals. In aligned
/// output the cursor's section is 1 after a blank line, and more inside another table: one more than that table's width.
/// </summary>
internal sealed class TableFormat(string[] names, TableLayout layout) : Format(names)
{
    public const byte Kind = 1;

    private const int AfterBlank = 1;

    private readonly bool _startsWithText = layout.Kinds[0] is CellKind.Text or CellKind.Empty;
    private int[] _columns = [];
    private int _value;
    private bool _isNamedByNumber;

    /// <summary>Whether a whole line could also be read as one number.</summary>
    public bool MayBeOneNumber { get; init; }

    public override DecimalMark UsualMark => layout.Splitter.Delimiter switch
    {
        (byte)',' => DecimalMark.Point,
        (byte)';' => DecimalMark.Comma,
        _ => DecimalMark.Auto,
    };

    public static TableFormat Read(BinaryReader reader, string[] names) =>
        TableLayout.Read(reader) is var layout && layout.Kinds.Length == names.Length && layout.Width >= 1 && layout.Width <= names.Length
            ? new TableFormat(names, layout)
            : throw new InvalidDataException();

    public override Unit? UnitOf(int column) =>
        column < layout.Units.Length && Unit.Find(Encoding.UTF8.GetBytes(layout.Units[column])) is { IsKnown: true, Base.Length: > 0 } unit ? unit : base.UnitOf(column);

    public override int[] Bind(int[] columns)
    {
        (_columns, _value) = (columns, columns[0]);
        _isNamedByNumber = Names[_value] is [>= '0' and <= '9', ..];
        return columns;
    }

    public override int ReadPlain(TextBuffer text, Span<double> values, bool fractions)
    {
        if (layout.Splitter.IsAligned || _isNamedByNumber || (text.IsAfterReturn && text.Unread is [] or [(byte)'\n', ..]))
        {
            return 0;
        }

        var lines = new PlainLines(layout.Splitter.Delimiter, _value, layout.Width, _startsWithText, fractions, text.MaxLineBytes);
        var count = lines.Read(text.Unread, values, out var consumed);
        text.Advance(consumed, count);
        return count;
    }

    public override Step Next(TextBuffer text, Row row, Notices notices)
    {
        while (true)
        {
            if (TextLines.PeekRecord(text, out var end, out var next) is not Step.Found and var step)
            {
                return step;
            }

            var line = text.Unread[..end];
            layout.Splitter.Split(line, row);
            row.Start = text.Cursor;
            var isOrdinary = row.Count == layout.Width && text.Section == 0 && !_isNamedByNumber && row[_value] is [>= (byte)'0' and <= (byte)'9', ..]
                && PlainLines.StartsPlainly(row[0], _startsWithText);
            var isData = isOrdinary ? true : Judge(text, CellText.Trim(line), row, next, notices);
            if (isData is null)
            {
                return Step.NotYet;
            }

            text.Advance(next);
            if (isData.Value)
            {
                return Step.Found;
            }
        }
    }

    public override void Write(BinaryWriter writer)
    {
        WriteStart(writer, Kind);
        layout.Write(writer);
    }

    /// <summary>Whether a line that is out of the ordinary is a row; null if that depends on lines yet to come.</summary>
    private bool? Judge(TextBuffer text, ReadOnlySpan<byte> line, Row row, int next, Notices notices)
    {
        if (TextLines.IsBlank(line))
        {
            text.Section = layout.Splitter.IsAligned && line.IsEmpty ? AfterBlank : text.Section;
            return false;
        }

        var hasValue = CellKinds.Of(row[_value]) == CellKind.Number;
        if (TextLines.IsComment(line) && !(layout.Kinds[0] == CellKind.Text && row.Count == layout.Width && hasValue && line is [_, not (byte)' ', ..]))
        {
            return false;
        }

        var isWhole = row.Count == layout.Width || layout.Allows(row, _value);
        if (IsOurHeader(row))
        {
            text.Section = 0;
            return false;
        }

        if (layout.Splitter.IsAligned && IsInAnotherTable(text, line, row))
        {
            return false;
        }

        if (!(hasValue && isWhole) && !MissingValue.Is(row[_value]) | !isWhole && layout.WasAbove(line))
        {
            return false;
        }

        if (!hasValue && NamesOurColumns(row))
        {
            return row.IsNewHeader = true;
        }

        if (IsSummary(text, row, next) is not false and var isSummary)
        {
            if (isSummary == true)
            {
                notices.Once("summary", $"Line {Excerpt.Count(row.Line)} sums up other rows, so it and any like it are passed over: {Excerpt.Of(text.Unread[..next].TrimEnd("\r\n"u8))}.");
            }

            return !isSummary;
        }

        row.Problem = isWhole ? null : $"{Excerpt.Of(text.Unread[..next].TrimEnd("\r\n"u8))} has {row.Count} {(row.Count == 1 ? "field" : "fields")}, not {layout.Width}";
        return true;
    }

    private bool IsOurHeader(Row row)
    {
        var words = layout.Words;

        // The first word may be the time, or a label.
        var isSame = words.Length > 0 && row.Count == words.Length;
        for (var i = words.Length - 1; isSame && i >= 0; i--)
        {
            isSame = (row[i].IsEmpty ? words[i].Length == 0 : (_isNamedByNumber || !CellText.IsDigit(row[i][0]) || words[i] is [>= '0' and <= '9', ..]) && ColumnNames.Same(CellText.Decode(row[i]), words[i]))
                || (i == 0 && words.Length > 1 && layout.Splitter.IsAligned && !_isNamedByNumber && (CellKinds.Of(row[0]) == CellKind.Time || TextLines.IsSummary(row[0])));
        }

        return isSame;
    }

    /// <summary>Whether the row is a header with our columns in other places.</summary>
    private bool NamesOurColumns(Row row)
    {
        if (Names[_value].Length == 0 || MissingValue.Is(row[_value]) && row.Count == layout.Width && !CellText.IsLetter(row[0] is [var first, ..] ? first : default))
        {
            return false;
        }

        var cells = row.ToArray();
        return !Grid.KindsOf(cells).Contains(CellKind.Number) && Array.TrueForAll(_columns, column =>
            column < 0 || Names[column] is "" or "time" || Array.Exists(cells, cell => ColumnNames.Same(CellText.Decode(cell), Names[column])));
    }

    /// <summary>Tracks the other tables that tools such as iostat print between ours, each after a blank line and under its own header.</summary>
    private bool IsInAnotherTable(TextBuffer text, ReadOnlySpan<byte> line, Row row)
    {
        if (layout.Words.Length == 0)
        {
            text.Section = 0;
            return false;
        }

        var kinds = Grid.KindsOf(row.ToArray());
        if (text.Section == AfterBlank && CellKinds.Of(line) == CellKind.Time)
        {
            return true;
        }

        var isHeader = text.Section == AfterBlank && row.Count > 1 && !kinds.Contains(CellKind.Number) && !kinds.Contains(CellKind.Missing)
            && kinds.Count(kind => kind == CellKind.Text) > layout.Kinds.Count(kind => kind == CellKind.Text) + (row.Count == layout.Width ? 1 : -Row.MaxCells);
        var isInside = text.Section > AfterBlank && (row.Count == text.Section - 1 || row.Count != layout.Width);
        text.Section = isHeader && !NamesOurColumns(row) ? row.Count + 1 : isInside ? text.Section : 0;
        return text.Section > AfterBlank;
    }

    /// <summary>Whether the row is a total. Where rows start with a name, only the last ones can be.</summary>
    private bool? IsSummary(TextBuffer text, Row row, int next)
    {
        var label = 0;
        while (label < row.Count - 1 && row[label].IsEmpty)
        {
            label++;
        }

        if (layout.SummaryIsKey || layout.Width == 1 || !TextLines.IsSummary(row[label]) || (label > 0 && layout.Kinds[0] == CellKind.Empty && label < layout.Width && layout.Kinds[label] == CellKind.Text))
        {
            return false;
        }

        var later = new Row();
        for (var lines = 0; _startsWithText && lines < 20; lines++)
        {
            var step = text.FindLine(next, out var end, out var following);
            if (step != Step.Found)
            {
                return step == Step.End ? true : null;
            }

            var line = CellText.Trim(text.Unread[next..end]);
            layout.Splitter.Split(line, later);
            if (!TextLines.IsBlank(line) && !TextLines.IsComment(line) && !TextLines.IsSummary(later[0]))
            {
                return false;
            }

            (next, lines) = (following, line.IsEmpty && following < text.MaxLineBytes ? lines - 1 : lines);
        }

        return !_startsWithText;
    }
}
