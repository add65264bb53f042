namespace Regen.Connectors;

/// <summary>Chooses how to cut a sample's lines: the way that gives the most regular rows of numbers under a header that fits.</summary>
internal static class SplitterChoice
{
    /// <summary>Null if no way of cutting finds data.</summary>
    public static (Grid Grid, TableTop Top)? Make(List<TableLine> lines, byte? declared, ReadOptions options, bool anyFilled)
    {
        var trials = new List<Trial>();
        foreach (var splitter in Candidates(lines, declared, options.Delimiter))
        {
            var grid = new Grid(lines, splitter, options, anyFilled);
            if (grid.Rows.Count == 0
                || (grid.Width == 1 && splitter.Delimiter != 0 && declared is null && options.Delimiter == Delimiter.Auto))
            {
                continue;
            }

            var trial = new Trial(grid, new TableTop(grid, options.Header));
            if (splitter.Delimiter != 0 && trials.Exists(trial.IsMiscutOf))
            {
                continue;
            }

            if (trial.Top.FitsExactly && grid.Width > 1 && !splitter.IsAligned && trial.Score == lines.Count - trial.Top.First)
            {
                return (grid, trial.Top);
            }

            trials.Add(trial);
        }

        var best = trials.Count == 0 ? null : Best(trials, options);
        return best is null ? null : (best.Grid, best.Top);
    }

    /// <summary>The ways to try, the one that is least likely to occur by chance first.</summary>
    private static List<Splitter> Candidates(List<TableLine> lines, byte? declared, Delimiter given)
    {
        var only = given switch
        {
            Delimiter.Comma => (byte)',',
            Delimiter.Semicolon => (byte)';',
            Delimiter.Tab => (byte)'\t',
            Delimiter.Bar => (byte)'|',
            Delimiter.Space => (byte)' ',
            Delimiter.None => (byte)0,
            _ => declared,
        };
        var splitters = new List<Splitter>();
        foreach (var delimiter in only is { } one ? [one] : "\t;|, \0"u8)
        {
            if (only is null && delimiter != 0
                && !lines.Exists(line => line.Text.AsSpan().ContainsAny(delimiter, delimiter == ' ' ? (byte)'\t' : delimiter)))
            {
                continue;
            }

            foreach (var joins in delimiter == ' '
                ? [Joins.Units | Joins.Times, Joins.Units, Joins.Times, Joins.None, Joins.Words]
                : (ReadOnlySpan<Joins>)[Joins.None])
            {
                splitters.Add(new Splitter(delimiter, joins));
            }
        }

        return splitters;
    }

    private static Trial Best(List<Trial> trials, ReadOptions options)
    {
        var single = trials.Find(trial => trial.Grid.Splitter.Delimiter == 0);
        var tables = trials.FindAll(trial => trial != single);
        if (tables.Count == 0)
        {
            return single!;
        }

        var most = tables.Max(trial => trial.Score);
        tables.RemoveAll(trial => 2 * trial.Score < most && trial.Grid.Anchor < 0);
        Prefer(tables, trial => trial.Grid.Splitter.Delimiter == '\t' && trial.Score > trial.Grid.Rows.Count && trial.Score >= 0.9 * most);
        Prefer(tables, trial => trial.Grid.Anchor >= 0 && trial.Top.Names is not null);
        Prefer(tables, trial => trial.Top.FitsExactly || (trial.Top.IsSure && !trial.Grid.Splitter.IsAligned));
        Prefer(tables, trial => trial.Top.IsSure);
        most = tables.Max(trial => trial.Score);
        Prefer(tables, trial => trial.Score >= 0.9 * most
            || (!trial.Grid.Splitter.IsAligned && 2 * trial.Score >= most && trial.Grid.Splitter.Delimiter != '\t'));
        var best = tables[0].Grid.Splitter.Delimiter == ','
            ? tables.Find(trial => HoldsCommasInNumbers(trial.Grid)) ?? tables[0]
            : tables[0];
        return single is not null && IsOneColumn(single, best, options) ? single : best;
    }

    private static void Prefer(List<Trial> trials, Predicate<Trial> test)
    {
        if (trials.Exists(test))
        {
            trials.RemoveAll(trial => !test(trial));
        }
    }

    /// <summary>Whether columns aligned with spaces explain every comma as part of a number.</summary>
    private static bool HoldsCommasInNumbers(Grid grid) => grid.Splitter.IsAligned && grid.Rows.TrueForAll(row =>
        grid.Cells[row]
            .Select((cell, column) => !cell.Contains((byte)',') || (grid.Kinds[row][column] == CellKind.Number && cell[^1] != ','))
            .All(fits => fits));

    /// <summary>Whether lines such as <c>12,5</c>, <c>1 234</c> and <c>950 ms</c> are one number each.</summary>
    private static bool IsOneColumn(Trial single, Trial table, ReadOptions options)
    {
        var (whole, grid) = (single.Grid, table.Grid);
        if (single.Score < table.Score)
        {
            return false;
        }

        var hasUnits =
            whole.Rows.Count(row => Quantity.Parse(whole.Cells[row][0], DecimalMark.Auto).Unit is { IsKnown: true }) * 2 > whole.Rows.Count;
        if (hasUnits && grid.Splitter.IsAligned)
        {
            return !(table.Top.Names is [_, var second] && CellText.Decode(second).ToLowerInvariant() is "unit" or "units");
        }

        if (single.Score > 2 * table.Score)
        {
            return true;
        }

        if (table.Top.FitsExactly || options.Named.Any(name => ColumnNames.IsNumber(name, out var number) && number > 1))
        {
            return false;
        }

        // An index or a clock before the comma makes two columns, whatever title stands above them.
        var firsts = grid.Rows.ConvertAll(row => PlainNumber.TryParse(grid.Cells[row][0], out var number) ? number : double.NaN);
        var isCounted = firsts.Count > 10 && firsts.Zip(firsts.Skip(1)).All(pair => pair.Second > pair.First);
        var hasLeadingZero = grid.Rows.Exists(row => grid.Cells[row][^1] is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..]);
        return options.DecimalMark == DecimalMark.Comma || whole.Anchor >= 0 || hasLeadingZero
            || (!isCounted && (single.Top.Names is not null || single.Score > table.Score));
    }

    private sealed record Trial(Grid Grid, TableTop Top)
    {
        /// <summary>How many lines this way of cutting explains.</summary>
        public int Score { get; } = Grid.Rows.Count
            + (Grid.Rows.Count + 2 >= Grid.Lines.Count ? 0 : Grid.Lines.Index().Count(line => Grid.IsOfAnotherKind(line.Index)));

        /// <summary>Whether the header found here is really a row of the other, cut at the wrong places.</summary>
        public bool IsMiscutOf(Trial other) =>
            !other.Grid.Splitter.IsAligned && other.Score >= Score && Grid.Anchor < 0
            && Array.Exists(Top.Words ?? [], word => word.Contains(other.Grid.Splitter.Delimiter));
    }
}
