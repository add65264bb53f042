using System.Text;

namespace Regen.Connectors;

/// <summary>Tells lines of pairs, such as name=value or name: value, from a table that has such pairs in a column.</summary>
internal static class PairDetector
{
    private const int MostNames = 256;

    /// <summary>Null unless the lines have pairs, and either one is the wanted value or the lines are plainly no table.</summary>
    public static Sample? Detect(TableLines sample, ReadOptions options) =>
        options.Delimiter != Delimiter.Auto || sample.Delimiter is not null || ColumnNames.IsNumber(options.Value?.Trim() ?? "", out _)
            ? null
            : Detect(sample, options, hasColons: false) ?? Detect(sample, options, hasColons: true);

    /// <summary>Whether one of the line's words or fields is the wanted name.</summary>
    public static bool IsHeader(TableLine line, string wanted) =>
        CellText.Decode(line.Text) is var text && text.Split([',', ';', '|', '\t']).Concat(text.Split(' '))
            .Any(word => ColumnNames.Same(word.Trim('"'), wanted));

    private static Sample? Detect(TableLines sample, ReadOptions options, bool hasColons)
    {
        var wanted = options.Value?.Trim() ?? "value";
        var names = new List<string>();
        var (lines, rows) = (new List<TableLine>(), new List<byte[][]>());
        foreach (var line in sample.Lines)
        {
            if (Cells(Colours.Strip(line.Text), hasColons, names) is { } cells)
            {
                lines.Add(line);
                rows.Add(cells);
            }
        }

        var value = options.Value is null ? -1 : ColumnNames.IndexOf([.. names], wanted);
        var isMostLines = lines.Count > 0 && lines.Count * 2 >= sample.Lines.Count;
        var isHeaded = sample.Lines.TakeWhile(line => lines.Count > 0 && line != lines[0]).Any(line => IsHeader(line, wanted));

        // Settings above a table name each thing once.
        var recurs = rows.Sum(row => row.Count(cell => cell.Length > 0)) >= 2 * names.Count;
        bool IsNumber(ReadOnlySpan<byte> cell) => CellKinds.Of(cell) == CellKind.Number;
        var values = rows.Count(row => IsNumber(Sample.Cell(row, value)));
        var isPairs = !hasColons ? isMostLines && (value >= 0 || (recurs && lines.Count(line => IsNoTableRow(line.Text)) * 2 > lines.Count))
            : value >= 0 ? values >= Math.Min(2, sample.Lines.Count)
            : recurs && rows.Count(row => row.Count(cell => IsNumber(cell)) >= 2) * 2 > sample.Lines.Count;
        if (!isPairs || (hasColons ? IsTableWith(wanted, values, sample, options) : isHeaded))
        {
            return null;
        }

        return new Sample(new PairFormat([.. names], hasColons), lines[0].Start, rows)
        {
            RowsToStart = value >= 0 ? 1 : 3,
            RowsToRefuse = options.Value is null ? 3 : 20,
        };
    }

    /// <summary>Colons are common in a table's text, so a header that names the value wins.</summary>
    private static bool IsTableWith(string wanted, int leastRows, TableLines sample, ReadOptions options) =>
        SplitterChoice.Make(sample.Lines, null, options, anyFilled: false) is ({ } grid, { FitsExactly: true, Names: { } names })
        && grid.Rows.Count >= leastRows && Array.Exists(names, name => ColumnNames.Same(CellText.Decode(name), wanted));

    /// <summary>Whether the line has no delimiter, and has two numbers in pairs or is pairs from end to end.</summary>
    private static bool IsNoTableRow(ReadOnlySpan<byte> line)
    {
        line = CellText.Trim(line);
        var (numbers, isFirst, isLast) = (0, false, false);
        for (var pairs = new PairScanner(line); pairs.MoveNext();)
        {
            numbers += CellKinds.Of(pairs.Value) == CellKind.Number ? 1 : 0;
            isFirst |= line.Overlaps(pairs.Name, out var offset) && offset == 0;
            isLast = line.Overlaps(pairs.Value, out offset) && offset + pairs.Value.Length >= line.Length - 1;
        }

        return !line.ContainsAny(",;|\t"u8) && isLast && numbers >= (isFirst ? 1 : 2);
    }

    /// <summary>The line's values in the order of the names, which it adds to; null if it has no pairs.</summary>
    private static byte[][]? Cells(ReadOnlySpan<byte> line, bool hasColons, List<string> names)
    {
        var cells = new Dictionary<string, byte[]>();
        for (var pairs = new PairScanner(line, hasColons); pairs.MoveNext();)
        {
            var name = Encoding.UTF8.GetString(pairs.Name);
            if (cells.TryAdd(name, CellText.Trim(pairs.Value).ToArray()) && names.Count < MostNames && !names.Contains(name))
            {
                names.Add(name);
            }
        }

        return cells.Count == 0 ? null : [.. names.Select(name => cells.GetValueOrDefault(name, []))];
    }
}
