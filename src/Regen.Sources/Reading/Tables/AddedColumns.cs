namespace Regen.Connectors;

/// <summary>
/// Lets a monitor read on when its writer starts to add columns at the end. One longer row may as well have had a field
/// cut in two, so a new width is believed when the next row has it too.
/// </summary>
internal sealed class AddedColumns(TableLayout layout)
{
    private readonly Row _fields = new();
    private int _believed;
    private int _told;

    /// <summary>
    /// Whether the record that starts the unread text has the known columns and more; null if that depends on the next line.
    /// </summary>
    public bool? Accepts(TextBuffer text, Row row, int end, int next, Notices notices)
    {
        var width = WidthOf(text.Unread[..end]);
        if (width == 0)
        {
            return false;
        }

        if (width != _believed)
        {
            var step = text.FindLine(next, out var followingEnd, out _);
            if (step != Step.Found || WidthOf(text.Unread[next..followingEnd]) != width)
            {
                return step == Step.NotYet ? null : false;
            }

            _believed = width;
        }

        if (width != _told && notices != Notices.Silent)
        {
            _told = width;
            notices.Once(
                $"width {width}", $"From line {Excerpt.Count(row.Line)}, rows have {Excerpt.Count(width)} fields, not {layout.Width}. "
                + "The new ones are taken to be at the end, and the known columns are read as before.");
        }

        SplitterOf(text.Unread[..end]).Split(text.Unread[..end], row);
        return true;
    }

    /// <summary>A table of one column has had no delimiter yet.</summary>
    private Splitter SplitterOf(ReadOnlySpan<byte> line) =>
        layout.Splitter.Delimiter == 0 && line.IndexOfAny(",;\t"u8) is >= 0 and var at ? new Splitter(line[at]) : layout.Splitter;

    /// <summary>How many fields the line has, if it starts with the known ones and has more; else 0.</summary>
    private int WidthOf(ReadOnlySpan<byte> line)
    {
        SplitterOf(line).Split(line, _fields);
        return _fields.Count > layout.Kinds.Length && layout.HasKnownKinds(_fields) ? _fields.Count : 0;
    }
}
