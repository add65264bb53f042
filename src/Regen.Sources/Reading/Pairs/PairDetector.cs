using System.Text;

namespace Regen.Connectors;

/// <summary>Tells lines of name=value pairs from a table that has such pairs in a column.</summary>
internal static class PairDetector
{
    private const int MostNames = 256;

    /// <summary>Null unless most lines have pairs, and either one is the wanted value or the lines are plainly no table.</summary>
    public static Sample? Detect(TableLines sample, ReadOptions options)
    {
        var wanted = options.Value?.Trim() ?? "value";
        var lines = sample.Lines.FindAll(line => new PairScanner(line.Text).MoveNext());
        if (lines.Count == 0 || lines.Count * 2 < sample.Lines.Count || options.Delimiter != Delimiter.Auto || sample.Delimiter is not null
            || ColumnNames.IsNumber(wanted, out _) || sample.Lines.TakeWhile(line => line != lines[0]).Any(line => IsHeader(line, wanted)))
        {
            return null;
        }

        var names = new List<string>();
        var rows = lines.ConvertAll(line => Cells(line.Text, names));
        var isNamed = options.Value is not null && names.Exists(name => ColumnNames.Same(name, wanted));

        // Settings above a table name each thing once.
        var recurs = rows.Sum(row => row.Count(cell => cell.Length > 0)) >= 2 * names.Count;
        return isNamed || (recurs && lines.Count(line => IsNoTableRow(line.Text)) * 2 > lines.Count)
            ? new Sample(new PairFormat([.. names]), lines[0].Start, rows) { RowsToStart = isNamed ? 1 : 3, RowsToRefuse = options.Value is null ? 3 : 20 }
            : null;
    }

    /// <summary>Whether one of the line's words or fields is the wanted name.</summary>
    public static bool IsHeader(TableLine line, string wanted) =>
        CellText.Decode(line.Text) is var text && text.Split([',', ';', '|', '\t']).Concat(text.Split(' '))
            .Any(word => ColumnNames.Same(word.Trim('"'), wanted));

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

    /// <summary>The line's values in the order of the names, which it adds to.</summary>
    private static byte[][] Cells(ReadOnlySpan<byte> line, List<string> names)
    {
        var cells = new Dictionary<string, byte[]>();
        for (var pairs = new PairScanner(line); pairs.MoveNext();)
        {
            var name = Encoding.ASCII.GetString(pairs.Name);
            if (cells.TryAdd(name, CellText.Trim(pairs.Value).ToArray()) && names.Count < MostNames && !names.Contains(name))
            {
                names.Add(name);
            }
        }

        return [.. names.Select(name => cells.GetValueOrDefault(name, []))];
    }
}
