using System.Text;

namespace Regen.Connectors;

/// <summary>Delimited text, aligned columns or bare numbers.</summary>
internal sealed class TableFormat(string[] names, TableLayout layout) : Format(names)
{
    public const byte Kind = 1;

    private readonly bool _startsWithText = layout.StartsWithText;
    private OddLines _odd = null!;
    private int _value;

    /// <summary>Whether the value column has a name such as 2024, so that a repeated header looks like a row.</summary>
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
        column < layout.Units.Length && Unit.Find(Encoding.UTF8.GetBytes(layout.Units[column])) is { IsKnown: true, Base.Length: > 0 } unit
            ? unit
            : base.UnitOf(column);

    public override int[] Bind(int[] columns)
    {
        (_odd, _value) = (new OddLines(Names, layout, columns), columns[0]);
        _isNamedByNumber = Names[_value] is [>= '0' and <= '9', ..];
        var isPastWidth = Array.Exists(columns, column => column >= layout.Width);
        MappedWidth = layout.Splitter.IsAligned || layout.Splitter.HasStamps || _isNamedByNumber || isPastWidth ? 0 : layout.Width;
        return columns;
    }

    public override int Map(TextBuffer text, CellMap map, int most) =>
        new DelimitedScanner(layout.Splitter.Delimiter, _value, _startsWithText, text.MaxLineBytes).Scan(text.Unread, map, most);

    public override Step Next(TextBuffer text, Row row, Notices notices)
    {
        while (true)
        {
            if (TextLines.PeekRecord(text, out var end, out var next) is not Step.Found and var step)
            {
                return step;
            }

            if (TookLongLine(text, row, end, next))
            {
                return Step.Found;
            }

            layout.Splitter.Split(text.Unread[..end], row);
            row.Start = text.Cursor;
            var isOrdinary = row.Count == layout.Width && text.Section == 0 && !_isNamedByNumber
                && DelimitedScanner.IsOrdinary(row[0], row[_value], _startsWithText)
                && !(text.SkipsFaults && layout.Splitter.Delimiter == 0 && row[0].ContainsAny(",;\t"u8));
            var isData = NotesStamps && !layout.Splitter.HasStamps && CellKinds.Of(CellText.Trim(text.Unread[..end])) == CellKind.Time
                ? false
                : isOrdinary ? true
                : _odd.IsRow(text, row, end, next, notices);
            if (isData is null)
            {
                return Step.NotYet;
            }

            if (isData.Value)
            {
                text.Advance(next);
                return Step.Found;
            }

            PassOver(text, end, next);
        }
    }

    public override void Write(BinaryWriter writer)
    {
        WriteStart(writer, Kind);
        layout.Write(writer);
    }
}
