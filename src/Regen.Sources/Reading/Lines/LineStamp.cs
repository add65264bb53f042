namespace Regen.Connectors;

/// <summary>Finds the timestamp of a line of a log: at its start, or in brackets.</summary>
internal static class LineStamp
{
    /// <summary>As many as "Friday, 14 March 2025 at 10:00:00" has.</summary>
    private const int MostWords = 6;

    /// <summary>Empty if the line has none. A date alone is not one.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> line)
    {
        line = CellText.Trim(line);
        if (Leading(line) is { IsEmpty: false } leading)
        {
            return leading;
        }

        for (var rest = line;
            rest.IndexOf((byte)'[') is >= 0 and var open && rest[open..].IndexOf((byte)']') is > 0 and var length;
            rest = rest[(open + length)..])
        {
            // At the very start, a fraction is the seconds since boot, as the kernel has them, and "10s" those since a run began.
            var inner = CellText.Trim(rest.Slice(open + 1, length - 1));
            var isUptime = open == 0 && rest.Length == line.Length
                && (inner is [.., (byte)'s'] || inner.Contains((byte)'.')) && PlainNumber.TryParse(inner.TrimEnd((byte)'s'), out _);
            if ((isUptime ? inner : Leading(inner)) is { IsEmpty: false } stamp)
            {
                return stamp;
            }
        }

        return default;
    }

    /// <summary>The line without the timestamp that starts it, bare or in brackets, and the sign and space that end that.</summary>
    public static ReadOnlySpan<byte> Strip(ReadOnlySpan<byte> line)
    {
        var stamp = Find(line);
        if (!line.Overlaps(stamp, out var start) || line[..start].ContainsAnyExcept("[ "u8))
        {
            return line;
        }

        var rest = line[(start + stamp.Length)..];
        rest = line[..start].Contains((byte)'[') ? rest[(rest.IndexOf((byte)']') + 1)..] : rest;
        rest = rest is [(byte)':' or (byte)'|', ..] ? rest[1..] : rest;
        return rest is [(byte)' ' or (byte)'\t', ..] ? rest[1..] : rest;
    }

    private static ReadOnlySpan<byte> Leading(ReadOnlySpan<byte> text)
    {
        var end = WordEnd(text, 0);
        if (PlainNumber.TryParse(Word(text, 0, end), out var number) && TimeParser.IsEpoch(number))
        {
            return Word(text, 0, end);
        }

        for (var words = 1; words < MostWords && end < text.Length && !text[..end].Contains((byte)':'); words++)
        {
            end = WordEnd(text, end);
        }

        // After the clock may come PM, a zone, and in what date(1) prints, the year. Any other number is the line's own.
        var mayEndInYear = TimeWords.IsWeekday(CellText.Lower(text[..Math.Min(3, text.Length)], stackalloc char[3]));
        Span<char> room = stackalloc char[6];
        while (end < text.Length && WordEnd(text, end) is var next && Word(text, end, next) is var word
            && CellText.Lower(word, room) is var lower
            && (lower is "am" or "pm" or ['+' or '-', _, _, '0' or '3', '0'] or ['+' or '-', _, _, ':', _, _]
                || TimeWords.ZoneMinutes(lower) is not null
                || (mayEndInYear && lower is ['1' or '2', _, _, _]))
            && IsTime(Word(text, 0, next)))
        {
            (end, mayEndInYear) = (next, mayEndInYear && !CellText.IsDigit(word[0]));
        }

        return IsTime(Word(text, 0, end)) ? Word(text, 0, end) : default;
    }

    private static bool IsTime(ReadOnlySpan<byte> text) =>
        WrittenTime.Read(text) is { HasClock: true } time && time.Resolve(DateOrder.Auto, out _) != TimeKind.Unreadable;

    private static ReadOnlySpan<byte> Word(ReadOnlySpan<byte> text, int from, int end) =>
        text[from..end].TrimStart(" \t"u8).TrimEnd(":,;|"u8);

    private static int WordEnd(ReadOnlySpan<byte> text, int from)
    {
        from += Math.Max(0, text[from..].IndexOfAnyExcept(" \t"u8));
        return text[from..].IndexOfAny(" \t"u8) is > 0 and var length ? from + length : text.Length;
    }
}
