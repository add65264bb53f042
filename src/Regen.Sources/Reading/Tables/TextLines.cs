namespace Regen.Connectors;

/// <summary>What can be told of a line before the table's delimiter is known.</summary>
internal static class TextLines
{
    /// <summary>A quote left open for longer than this is taken as an ordinary character.</summary>
    private const int MostLinesInARecord = 1000;

    /// <summary>
    /// Whether a trimmed line is a comment, a code fence, a *** banner *** or a database's row count. A spreadsheet's #N/A is not.
    /// </summary>
    public static bool IsComment(ReadOnlySpan<byte> line) => line switch
    {
        [(byte)'#', ..] => !MissingValue.Is(line[..(line.IndexOfAny(",;|\t "u8) is > 0 and var end ? end : line.Length)]),
        [(byte)'/', (byte)'/', ..] or [(byte)'`', (byte)'`', (byte)'`', ..] or [(byte)'%', (byte)' ', ..] => true,
        [(byte)'*' or (byte)'=' or (byte)'-' or (byte)'~', _, _, ..] => line[1] == line[0] && (line[2] == line[0] || line[2] == '>'),
        [(byte)'(', ..] => line.EndsWith(" rows)"u8) || line.EndsWith(" rows affected)"u8),
        _ => false,
    };

    /// <summary>Whether a trimmed line is empty, a row of bare separators, or a rule such as <c>----+----</c>.</summary>
    public static bool IsBlank(ReadOnlySpan<byte> line) =>
        line.TrimStart(line.Length > 2 ? ",;|\t \""u8 : ",;|\t "u8).IsEmpty || IsRule(line);

    public static bool IsRule(ReadOnlySpan<byte> line) =>
        line.TrimStart("-=+|:_ \t"u8).IsEmpty && (line.IndexOf("---"u8) >= 0 || line.IndexOf("==="u8) >= 0 || line.IndexOf("___"u8) >= 0);

    /// <summary>The names in a comment such as <c>#Fields: date time</c>; empty for any other line.</summary>
    public static ReadOnlySpan<byte> FieldNames(ReadOnlySpan<byte> line)
    {
        var text = line is [(byte)'#', ..] ? line[1..].TrimStart((byte)' ') : default;
        var end = text.IndexOfAny(":\t"u8);
        return end > 0 && CellText.Lower(text[..end], stackalloc char[8]) is "fields" or "columns"
            ? CellText.Trim(text[(end + 1)..])
            : default;
    }

    /// <summary>Whether a cell is the label of a row that sums up the others.</summary>
    public static bool IsSummary(ReadOnlySpan<byte> cell) =>
        CellText.Lower(cell.TrimEnd(": "u8), stackalloc char[12])
            is "total" or "totals" or "grand total" or "subtotal" or "sum" or "summary" or "average" or "avg" or "mean" or "summe"
                or "gesamt";

    /// <summary>Finds the next record, which starts the unread text: a line, or several if a quoted field holds line breaks.</summary>
    public static Step PeekRecord(TextBuffer text, out int end, out int next)
    {
        var step = text.PeekLine(out end, out next);
        if (step != Step.Found || end > text.MaxLineBytes || !text.Unread[..end].Contains((byte)'"')
            || IsComment(text.Unread[..end]) || EndsInQuote(text.Unread[..end], false) != true)
        {
            return step;
        }

        for (var (from, lines) = (next, 1); lines < MostLinesInARecord && from <= text.MaxLineBytes;)
        {
            step = text.FindLine(from, out var lineEnd, out var lineNext);
            if (step == Step.NotYet)
            {
                return step;
            }

            var isOpen = step == Step.End || lineEnd > text.MaxLineBytes ? null : EndsInQuote(text.Unread[from..lineEnd], true);
            if (isOpen != true)
            {
                (end, next) = isOpen == false ? (lineEnd, lineNext) : (end, next);
                break;
            }

            (from, lines) = (lineNext, lines + (lineEnd > from ? 1 : 0));
        }

        return Step.Found;
    }

    /// <summary>Whether a quoted field is open at the end of the line; null if a quote closes in the middle of a field.</summary>
    private static bool? EndsInQuote(ReadOnlySpan<byte> line, bool isOpen)
    {
        for (var at = 0; line[at..].IndexOf((byte)'"') is >= 0 and var found;)
        {
            at += found + 1;
            if (!isOpen)
            {
                isOpen = line[..(at - 1)].TrimEnd((byte)' ') is [] or [.., (byte)',' or (byte)';' or (byte)'\t' or (byte)'|'];
            }
            else if (line[at..] is [(byte)'"', ..])
            {
                at++;
            }
            else if (line[at..].TrimStart((byte)' ') is [] or [(byte)',' or (byte)';' or (byte)'\t' or (byte)'|', ..])
            {
                isOpen = false;
            }
            else
            {
                return null;
            }
        }

        return isOpen;
    }
}
