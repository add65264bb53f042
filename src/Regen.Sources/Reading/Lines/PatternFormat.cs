namespace Regen.Connectors;

/// <summary>Lines of any form, cut by the user's pattern.</summary>
internal sealed class PatternFormat(LinePattern pattern) : Format(pattern.Names)
{
    public const byte Kind = 5;

    public override int[] Bind(int[] columns) => columns;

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

            if (CellText.Trim(text.Unread[..end]).IsEmpty)
            {
                text.Advance(next);
                continue;
            }

            var isMatch = pattern.TryRead(text.Unread[..end], row);
            (row.Start, row.IsUnmatched) = (text.Cursor, !isMatch);
            if (isMatch)
            {
                text.Advance(next);
            }
            else
            {
                row.Add(text.Unread[..end]);
                PassOver(text, end, next);
            }

            return Step.Found;
        }
    }

    public override void Write(BinaryWriter writer) => WriteStart(writer, Kind);
}
