namespace Regen.Connectors;

/// <summary>Looks among the rows of one series for a column that says that they are of several.</summary>
/// <param name="sample">The rows.</param>
/// <param name="kinds">What each column holds.</param>
/// <param name="columns">The columns that are read.</param>
/// <param name="time">The evident time column, or -1.</param>
internal sealed class MixedSeries(Sample sample, CellKind[] kinds, Columns columns, int time)
{
    private const int FewestRows = 20;
    private const int MostColumns = 100;

    /// <summary>The share of the variance of the values' ranks that the groups must explain. Chance gives about none.</summary>
    private const double Separation = 0.5;

    public void Check(Notices notices)
    {
        if (Find() is >= 0 and var column)
        {
            var (label, example) = (ColumnNames.Label(sample.Format.Names, column), CellText.Decode(Sample.Cell(sample.Rows[0], column)));
            notices.Once("mixed", $"The rows seem to be of several series, which are read as one. "
                + $"Give ReadOptions.Key = {Excerpt.Argument(label)} "
                + $"{(columns.Key < 0 ? "" : "as well ")}to keep them apart, "
                + $"or ReadOptions.Where = {Excerpt.Argument($"{label}={example}")} to keep one.");
        }
    }

    /// <summary>The column, or -1.</summary>
    private int Find()
    {
        var (best, most) = (-1, Separation);
        double[]? ranks = null;
        for (var column = 0; column < Math.Min(kinds.Length, MostColumns) && columns.Minus < 0; column++)
        {
            if (column == time || Array.IndexOf(columns.All, column) >= 0 || kinds[column] is not (CellKind.Text or CellKind.Number)
                || Groups(column, out var count) is not { } groups)
            {
                continue;
            }

            // Numbers that go with the values are usually other measurements, unless they take turns.
            var turns = TakeTurns(groups, count);
            var namesMetrics = kinds[column] == CellKind.Text && NamesMetrics(sample.Format.Names[column]);

            // A user who has named a key has thought of this, and is told only of what is evident.
            if (!turns && (kinds[column] == CellKind.Number || (columns.Key >= 0 && !namesMetrics)))
            {
                continue;
            }

            var score = Explained(ranks ??= Ranks(), groups, count);
            score += namesMetrics || (kinds[column] == CellKind.Text && turns && SharesTimes(count)) ? 1 : 0;
            (best, most) = score > most ? (column, score) : (best, most);
        }

        return best;
    }

    private static bool NamesMetrics(string name) =>
        name.ToLowerInvariant() is "metric" or "metric_name" or "metricname" or "__name__" or "series" or "_field" or "measurement"
            or "variable";

    /// <summary>Whether each round of so many rows has one of each group, in any order.</summary>
    private static bool TakeTurns(int[] groups, int count)
    {
        var rounds = new int[count];
        for (var i = 0; i < groups.Length; i++)
        {
            if (rounds[groups[i]]++ != i / count)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The share of the variance that lies between the groups, less what so many groups explain by chance.</summary>
    private static double Explained(double[] ranks, int[] groups, int count)
    {
        var (sums, sizes) = (new double[count], new int[count]);
        var (rows, total, squares) = (0, 0.0, 0.0);
        for (var i = 0; i < ranks.Length; i++)
        {
            if (!double.IsNaN(ranks[i]))
            {
                (sums[groups[i]], sizes[groups[i]]) = (sums[groups[i]] + ranks[i], sizes[groups[i]] + 1);
                (rows, total, squares) = (rows + 1, total + ranks[i], squares + (ranks[i] * ranks[i]));
            }
        }

        var (within, all) = (squares, squares - (total * total / rows));
        for (var group = 0; group < count; group++)
        {
            within -= sizes[group] == 0 ? 0 : sums[group] * sums[group] / sizes[group];
        }

        return rows > 2 * count && all > 0 ? 1 - (within / (rows - count) / (all / (rows - 1))) : 0;
    }

    /// <summary>Each row's group, by its cell; null unless there are several, with a few rows each.</summary>
    private int[]? Groups(int column, out int count)
    {
        var numbers = new Dictionary<string, int>();
        var groups = new int[sample.Rows.Count];
        for (var i = 0; i < groups.Length && 3 * numbers.Count <= groups.Length; i++)
        {
            var text = CellText.Decode(Sample.Cell(sample.Rows[i], column));
            groups[i] = numbers.TryAdd(text, numbers.Count) ? numbers.Count - 1 : numbers[text];
        }

        count = numbers.Count;
        return groups.Length >= FewestRows && count > 1 + (numbers.ContainsKey("") ? 1 : 0) && 3 * count <= groups.Length ? groups : null;
    }

    /// <summary>Whether each round of so many rows has one time of its own.</summary>
    private bool SharesTimes(int count) => time >= 0
        && Sample.Cell(sample.Rows[0], time).SequenceEqual(Sample.Cell(sample.Rows[count - 1], time))
        && !Sample.Cell(sample.Rows[0], time).SequenceEqual(Sample.Cell(sample.Rows[count], time));

    /// <summary>Each row's place among the values, which ties share; NaN for a row without one.</summary>
    private double[] Ranks()
    {
        var values = new double[sample.Rows.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Quantity.Parse(Sample.Cell(sample.Rows[i], columns.Value), DecimalMark.Auto).Scaled;
        }

        var sorted = (double[])values.Clone();
        Array.Sort(sorted);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = double.IsNaN(values[i])
                ? double.NaN
                : (Array.IndexOf(sorted, values[i]) + Array.LastIndexOf(sorted, values[i])) / 2.0;
        }

        return values;
    }
}
