namespace Regen.Connectors;

/// <summary>Which neighbours count as one cell, where spaces separate cells.</summary>
[Flags]
internal enum Joins : byte
{
    None = 0,

    /// <summary>A number and its unit, as in <c>950 ms</c>.</summary>
    Units = 1,

    /// <summary>A date and the time of day after it.</summary>
    Times = 2,

    /// <summary>All words with only one space between them.</summary>
    Words = 4,

    /// <summary>The timestamp that starts each line, header and all, belongs to the line and is no cell.</summary>
    StampToLine = 8,
}

/// <summary>
/// Cuts a record into cells. It works on bytes, where Sep works on characters and owns its buffer, because a saved
/// position needs the byte offset of each row and a look ahead needs to go back.
/// </summary>
/// <param name="Delimiter">The byte between cells: a space for any run of spaces, tabs and bars, 0 for none.</param>
/// <param name="Joins">For spaces, what is not cut apart.</param>
internal readonly record struct Splitter(byte Delimiter, Joins Joins = Joins.None)
{
    public bool IsAligned => Delimiter == ' ';

    public bool HasStamps => (Joins & Joins.StampToLine) != 0;

    /// <summary>The part of a line that belongs to the table.</summary>
    public ReadOnlySpan<byte> Content(ReadOnlySpan<byte> line) => HasStamps ? LineStamp.Strip(line) : line;

    public void Split(ReadOnlySpan<byte> line, Row row)
    {
        row.Clear();
        line = Content(line);
        if (IsAligned)
        {
            SplitAligned(CellText.Trim(line).TrimStart(" |"u8), row);
            return;
        }

        for (var mayQuote = line.Contains((byte)'"'); ;)
        {
            var end = mayQuote ? AddQuoted(line, row, ref mayQuote) : -1;
            if (end < 0)
            {
                end = Delimiter == 0 ? -1 : line.IndexOf(Delimiter);
                end = end < 0 ? line.Length : end;
                row.Add(line[..end]);
            }

            if (end == line.Length)
            {
                return;
            }

            line = line[(end + 1)..];
        }
    }

    private static int WordEnd(ReadOnlySpan<byte> line, int from) =>
        line[from..].IndexOfAny((byte)' ', (byte)'\t', (byte)'|') is >= 0 and var at ? from + at : line.Length;

    private static bool IsClock(ReadOnlySpan<byte> word) =>
        word is [>= (byte)'0' and <= (byte)'9', (byte)':', ..] or [>= (byte)'0' and <= (byte)'9', _, (byte)':', ..];

    /// <summary>Adds the quoted cell that starts the text and returns where it ends; -1 if there is none.</summary>
    private int AddQuoted(ReadOnlySpan<byte> text, Row row, ref bool mayQuote)
    {
        var open = text.IndexOfAnyExcept((byte)' ');
        if (open < 0 || text[open] != '"')
        {
            return -1;
        }

        var doubled = false;
        for (var at = open + 1; text[at..].IndexOf((byte)'"') is >= 0 and var found;)
        {
            at += found + 1;
            var rest = IsAligned ? text[at..] : text[at..].TrimStart((byte)' ');
            if (text[at..] is [(byte)'"', ..])
            {
                (doubled, at) = (true, at + 1);
            }
            else if (rest.IsEmpty || (Delimiter != 0 && rest[0] == Delimiter) || (IsAligned && rest[0] == '\t'))
            {
                row.Add(text[(open + 1)..(at - 1)]);
                if (doubled)
                {
                    row.UndoubleQuotesInLast();
                }

                return text.Length - rest.Length;
            }
        }

        // With no closing quote here, there is none for a later cell either.
        mayQuote = false;
        return -1;
    }

    private void SplitAligned(ReadOnlySpan<byte> line, Row row)
    {
        for (var mayQuote = true; !line.IsEmpty;)
        {
            var end = mayQuote && line[0] == '"' ? AddQuoted(line, row, ref mayQuote) : -1;
            if (end < 0)
            {
                end = WordEnd(line, 0);
                while (line[end..] is [(byte)' ', not ((byte)' ' or (byte)'\t' or (byte)'|'), ..]
                    && WordEnd(line, end + 1) is var next && Belongs(line[..end], line[(end + 1)..next]))
                {
                    end = next;
                }

                row.Add(line[..end]);
            }

            line = line[end..].TrimStart(" \t|"u8);
        }
    }

    /// <summary>Whether the word, one space on, is part of the cell.</summary>
    private bool Belongs(ReadOnlySpan<byte> cell, ReadOnlySpan<byte> word)
    {
        if ((Joins & Joins.Words) != 0)
        {
            return true;
        }

        if (!CellText.IsDigit(cell[^1]) || cell.Length > 40)
        {
            return false;
        }

        if (CellText.IsDigit(word[0]))
        {
            return (Joins & Joins.Times) != 0 && IsClock(word)
                && WrittenTime.Read(cell) is { HasClock: false } date && date.Resolve(DateOrder.Auto, out _) != TimeKind.Unreadable;
        }

        return cell.Contains((byte)':') ? CellText.Lower(word, stackalloc char[3]) is "am" or "pm" or "utc"
            : (Joins & Joins.Units) != 0 && !CellText.IsLetter(cell[0]) && Unit.Find(word) is { IsKnown: true };
    }
}
