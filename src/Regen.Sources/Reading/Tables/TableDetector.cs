namespace Regen.Connectors;

/// <summary>Works out a text table's layout from its first lines.</summary>
internal static class TableDetector
{
    private const int MostLinesAbove = 16;

    /// <summary>Null if there are no lines.</summary>
    public static Sample? Detect(TableLines sample, ReadOptions options) => DetectBehindStamps(sample, options) ?? Find(sample, options);

    /// <summary>The table behind the lines' timestamps, if its header names every column that is asked for.</summary>
    private static Sample? DetectBehindStamps(TableLines sample, ReadOptions options)
    {
        if (options.Value is null || sample.WithoutStamps() is not { } bare
            || SplitterChoice.Make(bare.Lines, null, options, anyFilled: false) is null)
        {
            return null;
        }

        var table = Find(bare, options)!;
        bool IsThere(string name) => ColumnNames.IndexOf([.. table.Format.Names, StampedFormat.Name], name) >= 0;
        return Array.TrueForAll(options.Named, IsThere) ? table : null;
    }

    private static Sample? Find(TableLines sample, ReadOptions options)
    {
        if (sample.Lines is [var first, ..] && first.Text.AsSpan().IndexOf("\0ustar"u8) >= 0)
        {
            throw new InputException("The input is not text: it is a tar archive. Unpack it, or pipe one file of it through tar -xOf.");
        }

        if (IsBinary(sample.Lines))
        {
            throw new InputException("There is no usable value: the input is not text.");
        }

        var (grid, top) = SplitterChoice.Make(sample.Lines, sample.Delimiter, options, anyFilled: false)
            ?? (sample.Lines.Count > 0 ? SplitterChoice.Make(sample.WithHashed, sample.Delimiter, options, anyFilled: false) : null)
            ?? SplitterChoice.Make(sample.Lines, sample.Delimiter, options, anyFilled: true)
            ?? default;
        if (grid is null)
        {
            return sample.Lines.Count == 0 ? null : throw NoNumbers(sample.Lines);
        }

        var names = new string[top.Names?.Length ?? grid.Width];
        var units = new string[top.Units?.Length ?? 0];
        for (var i = 0; i < names.Length; i++)
        {
            // sar prints the time of day in its header.
            names[i] =
                top.Names is null ? "" : i == 0 && CellKinds.Of(top.Names[0]) == CellKind.Time ? "time" : CellText.Decode(top.Names[i]);
        }

        for (var i = 0; i < units.Length; i++)
        {
            units[i] = CellText.Decode(top.Units![i].AsSpan().Trim("()[]"u8));
        }

        var kinds = new CellKind[names.Length];
        Array.Copy(grid.Columns, kinds, Math.Min(kinds.Length, grid.Width));
        var rows = new List<byte[][]>();
        var (sawSummary, summaryIsKey) = (false, false);
        foreach (var line in grid.Rows)
        {
            var isSummary = TextLines.IsSummary(grid.Cells[line][0]);
            summaryIsKey |= sawSummary && !isSummary && kinds[0] == CellKind.Text;
            sawSummary |= isSummary;
            if (line >= top.First && (!isSummary || kinds[0] == CellKind.Text))
            {
                rows.Add(grid.Cells[line]);
            }
        }

        var words = Array.ConvertAll(top.Words ?? [], word => CellText.Decode(word));
        var splitter = sample.HadStamps ? grid.Splitter with { Joins = grid.Splitter.Joins | Joins.StampToLine } : grid.Splitter;
        var layout = new TableLayout(
            splitter, Math.Min(grid.Width, names.Length), kinds, words, LinesAbove(grid, top.First), units, summaryIsKey);
        var format = new TableFormat(names, layout)
        {
            MayBeOneNumber = rows.Count > 0 && CellKinds.Of(grid.Lines[grid.Rows[^1]].Text) == CellKind.Number,
        };
        var start = top.First > 0 && top.Names is not null ? grid.Lines[top.First - 1].End : grid.Lines[top.First].Start;

        // One row under the wanted name, or of nothing but numbers, is a table. Otherwise it may be a line of a preamble.
        var isPlain = grid.Anchor >= 0 || Array.IndexOf(kinds, CellKind.Text) < 0 || Array.IndexOf(kinds, CellKind.Time) >= 0
            || Array.IndexOf(names, "value") >= 0;
        return new Sample(format, start, rows) { RowsToStart = isPlain ? 1 : 3, Notice = Notice(grid, top) };
    }

    /// <summary>The banner and header, which a tool may print again.</summary>
    private static byte[][] LinesAbove(Grid grid, int first)
    {
        var lines = new List<byte[]>();
        for (var i = Math.Max(0, first - MostLinesAbove); i < first; i++)
        {
            if (grid.Lines[i].Text.Length <= 4096 && TableLayout.Outline(grid.Lines[i].Text) is var outline
                && Array.Exists(outline, CellText.IsLetter))
            {
                lines.Add(outline);
            }
        }

        return [.. lines];
    }

    private static string? Notice(Grid grid, TableTop top)
    {
        var above = top.First - 1;
        if (top.Names is null && above >= 0 && grid.Cells[above].Length > 1 && !grid.IsData(above) && !grid.Lines[top.First].IsAfterBlank)
        {
            return $"Line {Excerpt.Count(grid.Lines[above].Start.Lines + 1)} has {grid.Cells[above].Length} names but the rows have "
                + $"{grid.Width} fields, so it is not taken as their header.";
        }

        // Only what could pass for data is worth a word; titles and other tables are not.
        for (var i = 0; i < above && !(grid.Splitter.IsAligned && grid.Anchor >= 0); i++)
        {
            if (grid.IsData(i) && (grid.Cells[i].Length == grid.Width || grid.Kinds[i][0] == CellKind.Number))
            {
                return $"The table starts at line {Excerpt.Count(grid.Lines[top.First].Start.Lines + 1)}; the numbers above it, "
                    + $"from line {Excerpt.Count(grid.Lines[i].Start.Lines + 1)}, are passed over.";
            }
        }

        return top.Names is null && above >= 0 && grid.IsData(above)
            ? $"Line {Excerpt.Count(grid.Lines[above].Start.Lines + 1)} does not have the table's {grid.Width} fields, and is passed over."
            : null;
    }

    /// <summary>
    /// Whether the lines hold many kinds of control character, and many lines hold some. Text has a damaged line or two at most.
    /// </summary>
    private static bool IsBinary(List<TableLine> lines)
    {
        var (seen, spoilt) = (0u, 0);
        foreach (var line in lines)
        {
            var own = 0u;
            foreach (var b in line.Text)
            {
                own |= b < 32 && b != '\t' ? 1u << b : 0;
            }

            (seen, spoilt) = (seen | own, spoilt + (own != 0 ? 1 : 0));
        }

        return uint.PopCount(seen) >= 20 && 3 * spoilt >= lines.Count;
    }

    private static InputException NoNumbers(List<TableLine> lines) => new(
        lines.Count == 1 ? $"There is no usable value: the input has only the line {Excerpt.Of(lines[0].Text)}."
        : $"There is no usable value: no column holds numbers. Line {Excerpt.Count(lines[1].Start.Lines + 1)} is "
            + $"{Excerpt.Of(lines[1].Text)}.");
}
