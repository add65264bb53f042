using System.Text;

namespace Regen.Connectors;

/// <summary>
/// Lines of <c>name=value</c> pairs, as logfmt and ping have them, or of <c>name: value</c> pairs, as sysbench has. Each name is a column.
/// </summary>
internal sealed class PairFormat(string[] names, bool hasColons) : Format(names)
{
    public const byte Kind = 4;
    public const byte KindWithColons = 8;

    private byte[][] _used = [];

    public override int[] Bind(int[] columns)
    {
        var used = columns.Where(column => column >= 0).Distinct().ToList();
        _used = [.. used.Select(column => Encoding.UTF8.GetBytes(Names[column]))];
        return [.. columns.Select(column => used.IndexOf(column))];
    }

    public override Step Next(TextBuffer text, Row row, Notices notices)
    {
        while (true)
        {
            if (text.PeekLine(out var end, out var next) is not Step.Found and var step)
            {
                return step;
            }

            if (TookLongLine(text, row, end, next))
            {
                return Step.Found;
            }

            var line = CellText.Trim(Colours.Strip(text.Unread[..end]));
            var isText = !TextLines.IsBlank(line) && !TextLines.IsComment(line);
            var isRow = isText && Split(line, row);
            row.Start = text.Cursor;
            if (isText && !isRow && !hasColons && !(NotesStamps && CellKinds.Of(line) == CellKind.Time))
            {
                notices.Once("pairs", $"Line {Excerpt.Count(row.Line)} has no name=value pairs, so it and any like it are passed over: "
                    + $"{Excerpt.Of(line)}.");
            }

            if (isRow)
            {
                text.Advance(next);
                return Step.Found;
            }

            PassOver(text, end, next);
        }
    }

    public override void Write(BinaryWriter writer) => WriteStart(writer, hasColons ? KindWithColons : Kind);

    /// <summary>
    /// Gives each used name its first value in the line; false if the line has no pairs. Banners and summaries are full of colons,
    /// so with those a line must have a name that is used.
    /// </summary>
    private bool Split(ReadOnlySpan<byte> line, Row row)
    {
        row.Clear(_used.Length);
        var isRow = false;
        for (var pairs = new PairScanner(line, hasColons); pairs.MoveNext();)
        {
            isRow |= !hasColons;
            for (var i = 0; i < _used.Length; i++)
            {
                if (pairs.Name.SequenceEqual(_used[i]) && row[i].IsEmpty)
                {
                    row.Set(i, pairs.Value);
                    isRow = true;
                }
            }
        }

        return isRow;
    }
}
