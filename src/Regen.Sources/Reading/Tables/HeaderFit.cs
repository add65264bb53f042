namespace Regen.Connectors;

/// <summary>Lays a line's words over a table's columns, where there may be more or fewer of them than there are fields.</summary>
internal static class HeaderFit
{
    private const int MostQualified = 500;

    /// <summary>A name for each column, empty for some; null if the line cannot be this table's header.</summary>
    public static byte[][]? Of(Grid grid, byte[] line, byte[][] words) => grid.Splitter.IsAligned
        ? Aligned(grid, line, words)
        : Delimited(grid, line, words);

    /// <summary>Tells apart names that occur twice by the words on the line above them, as in "disk0 tps" and "disk1 tps".</summary>
    public static byte[][] Qualified(Grid grid, int line, byte[][] names)
    {
        if (line == 0 || names.Length > MostQualified || grid.Lines[line].IsAfterBlank || grid.IsData(line - 1))
        {
            return names;
        }

        var upper = grid.Cells[line - 1];
        var (above, below) = (Places(grid.Lines[line - 1].Text, upper), Places(grid.Lines[line].Text, names));
        byte[] Over(int column) => grid.Splitter.IsAligned
            ? upper[Enumerable.Range(0, upper.Length)
                .MinBy(i => Math.Abs(above[i].Start + above[i].End - below[column].Start - below[column].End))]
            : upper.Take(column + 1).LastOrDefault(word => word.Length > 0, []);
        return [.. names.Select((name, column) => name.Length > 0 && names.Count(other => other.AsSpan().SequenceEqual(name)) > 1
            ? CellText.Trim([.. Over(column).AsSpan().Trim((byte)'-'), (byte)' ', .. name]).ToArray()
            : name)];
    }

    private static byte[][]? Delimited(Grid grid, byte[] line, byte[][] words)
    {
        var lacking = grid.Width - words.Length;
        if (lacking <= 0)
        {
            return words;
        }

        // R leaves out the name of its row names. Otherwise a number without a name means that fields were cut in two.
        var unnamed = grid.Columns[words.Length..];
        var hasRowNames = lacking == 1 && unnamed[0] != CellKind.Empty && line is [(byte)'"', .., (byte)'"']
            && grid.Lines[grid.Rows[0]].Text is [(byte)'"', ..];
        return hasRowNames ? Padded(words, 1, 0)
            : Array.TrueForAll(unnamed, kind => kind == CellKind.Empty || (kind == CellKind.Text && words.Length > 1))
                ? Padded(words, 0, lacking)
            : null;
    }

    private static byte[][]? Aligned(Grid grid, byte[] line, byte[][] words)
    {
        var width = grid.Width;
        if (words.Length > width)
        {
            var row = new Row();
            new Splitter((byte)' ', Joins.Words).Split(line, row);
            words = row.Count == width ? row.ToArray() : WithUnitsJoined(words);
        }

        if (words.Length == width + 1 && words[0] is [.., (byte)':'])
        {
            return words[1..];   // iostat's "avg-cpu:"
        }

        if (words.Length >= width)
        {
            // df's "Mounted on"
            return words.Length == width ? words
                : words.Length == width + 1 && grid.Columns[^1] == CellKind.Text ? [.. words[..^2], [.. words[^2], (byte)' ', .. words[^1]]]
                : null;
        }

        var lacking = width - words.Length;
        var first = grid.Lines[grid.Rows[0]].Text.AsSpan();
        var cells = grid.Cells[grid.Rows[0]];
        var isIndented = line.AsSpan().IndexOfAnyExcept(" \t"u8) >= first.IndexOfAnyExcept(" \t"u8) + cells[0].Length;
        if (words.Length > 1 && !isIndented && grid.Columns[words.Length - 1] == CellKind.Text
            && grid.Columns.AsSpan(..words.Length).Contains(CellKind.Number))
        {
            return words;   // The last column is free text, as in ps.
        }

        // Labels or a time lead each row, as in free.
        var isStamped = PlainNumber.TryParse(cells[0], out var number) && TimeParser.IsEpoch(number);
        var isLabelled = !grid.Columns.AsSpan(..lacking).Contains(CellKind.Number)
            || (lacking == 1 && (isIndented || isStamped || first is [(byte)'"', ..]));
        return words.Length == 0 || (words.Length < lacking && !isIndented) ? null
            : isLabelled ? Padded(words, lacking, 0)
            : words.Length > 1 && !grid.Columns.AsSpan(words.Length..).Contains(CellKind.Number) ? Padded(words, 0, lacking)
            : grid.NamesValue(words) ? ByPlace(Places(line, words), words, Places(first, cells))
            : null;
    }

    /// <summary>Gives each name to the field that starts or ends where it does; null unless all find one.</summary>
    private static byte[][]? ByPlace((int Start, int End)[] places, byte[][] words, (int Start, int End)[] fields)
    {
        var names = Padded([], fields.Length, 0);
        var word = 0;
        for (var field = 0; field < fields.Length && word < words.Length; field++)
        {
            names[field] = places[word].Start == fields[field].Start || places[word].End == fields[field].End ? words[word++] : [];
        }

        return word == words.Length ? names : null;
    }

    private static (int Start, int End)[] Places(ReadOnlySpan<byte> line, byte[][] cells)
    {
        var places = new (int Start, int End)[cells.Length];
        for (int i = 0, at = 0; i < cells.Length; i++)
        {
            var start = at + Math.Max(0, line[at..].IndexOf(cells[i]));
            at = Math.Min(line.Length, start + cells[i].Length);
            places[i] = (start, at);
        }

        return places;
    }

    private static byte[][] WithUnitsJoined(byte[][] words)
    {
        var joined = new List<byte[]>();
        foreach (var word in words)
        {
            if (joined.Count > 0 && word is [(byte)'(', .., (byte)')'] or [(byte)'[', .., (byte)']'] && joined[^1].Length < 100)
            {
                joined[^1] = [.. joined[^1], (byte)' ', .. word];
            }
            else
            {
                joined.Add(word);
            }
        }

        return [.. joined];
    }

    private static byte[][] Padded(byte[][] words, int before, int after) =>
        [.. Enumerable.Repeat<byte[]>([], before), .. words, .. Enumerable.Repeat<byte[]>([], after)];
}
