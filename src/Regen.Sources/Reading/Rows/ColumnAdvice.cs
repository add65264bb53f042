namespace Regen.Connectors;

/// <summary>Says why no column could be chosen: what each holds, and an option that can be copied whole.</summary>
internal sealed class ColumnAdvice(Sample sample)
{
    /// <summary>A list with more items than this is shown as one column, and may well be the series.</summary>
    private const int ShortList = 4;

    private readonly string[] _names = sample.Format.Names;

    private IEnumerable<int> All => Enumerable.Range(0, _names.Length);

    public InputException NotFound(string name, string option)
    {
        var start = $"There is no column {Excerpt.Of(name)} for {option}.";
        if (Array.TrueForAll(_names, other => other.Length == 0))
        {
            var why = sample.Notice ?? "The input has no header; if its first line holds names, give ReadOptions.Header = yes.";
            return new InputException($"{start} {why} Columns go by number: {List(All)}.{PatternHint(name)}");
        }

        var paths = Shown(All).ConvertAll(column => column.Path).FindAll(path => path.Length > 0);
        var nearest = Spelling.Nearest(name, paths)
            ?? paths.Where(other => name.Length > 2 && other.Contains(name, StringComparison.OrdinalIgnoreCase))
            .MinBy(other => other.Length)
            ?? paths.Where(other => other.Length > 2 && name.Contains(other, StringComparison.OrdinalIgnoreCase))
            .MaxBy(other => other.Length);
        var hint = nearest is null || ColumnNames.IsNumber(name, out _) ? ""
            : option is "ReadOptions.Where" or "ReadOptions.Errors" ? $" Did you mean {Excerpt.Of(nearest)}?"
            : $" Did you mean {option} = {Excerpt.Argument(nearest)}?";
        return new InputException($"{start}{hint} The columns are {List(All)}.");
    }

    /// <summary>No column, or more than one, could be the value.</summary>
    public InputException NoValue(List<int> measured, Func<int, bool> isTime)
    {
        if (measured.Count == 0)
        {
            var advice = All.Where(isTime).ToList() is [.., var first, var second]
                ? $"For the time between two of them, give ReadOptions.Value = {Argument(second)} ReadOptions.Minus = {Argument(first)}."
                : "Name one with ReadOptions.Value, or pick it out with ReadOptions.Pattern.";
            return new InputException($"No column holds numbers to measure. The columns are {List(All)}. {advice}");
        }

        // Of those that vary most, the last: identifiers and counts tend to come first.
        var shown = Shown(measured);
        var likeliest = shown.Exists(column => column.IsList) ? shown.Find(column => column.IsList)
            : shown.OrderBy(column => Variety(column.Index)).Last();
        var rest = measured.Count < _names.Length ? $" The others are {List(All.Except(measured))}."
            : Array.TrueForAll(_names, name => name.Length == 0) && sample.Format is TableFormat { MayBeOneNumber: true }
                ? " If each line is one number, give ReadOptions.DecimalMark = comma for a decimal comma, or ReadOptions.Delimiter = none."
            : "";
        var isLog = measured.Count < _names.Length && Array.TrueForAll(_names, name => name.Length == 0);
        rest += isLog ? " For a number inside a cell, give ReadOptions.Pattern." : "";
        var path = likeliest.Path.Length > 0 ? likeliest.Path : ColumnNames.Label(_names, likeliest.Index);
        var start = shown.Count > 1 ? "Several columns hold numbers" : "The numbers are in a list";
        return new InputException($"{start}: {List(measured)}. Choose one with ReadOptions.Value, "
            + $"such as ReadOptions.Value = {Excerpt.Argument(path)}.{rest}");
    }

    private string Argument(int column) => Excerpt.Argument(ColumnNames.Label(_names, column));

    private string PatternHint(string name) =>
        name.All(char.IsAsciiLetter) && sample.Rows.Exists(row => row.Any(cell => CellText.Decode(cell).TrimEnd(':') == name))
            ? $" For the number after a word, give ReadOptions.Pattern = '{name}:? +(?<{name}>[\\d.]+)'."
            : "";

    /// <summary>
    /// How many different numbers the column has. It is 0 if they nearly always rise, as a counter does, or as the microseconds
    /// of a time do between one second and the next.
    /// </summary>
    private int Variety(int column)
    {
        var numbers = sample.Rows.ConvertAll(row => Quantity.Parse(Sample.Cell(row, column), DecimalMark.Auto).Number);
        var falls = numbers.Zip(numbers.Skip(1)).Count(pair => !(pair.Second >= pair.First));
        return falls * 10 < numbers.Count || IsFractionOfTime(column, numbers) ? 0 : numbers.Distinct().Count();
    }

    /// <summary>Whether the column follows whole epoch seconds, and its numbers spread over one second in microseconds.</summary>
    private bool IsFractionOfTime(int column, List<double> numbers) =>
        numbers.TrueForAll(number => number is >= 0 and < 1e6 && double.IsInteger(number)) && numbers.Max() > 5e5
        && sample.Rows.TrueForAll(row => Sample.Cell(row, column - 1) is { Length: 10 } cell
            && PlainNumber.TryParse(cell, out var seconds) && TimeParser.IsEpoch(seconds));

    /// <summary>The columns, with the items of each long list as one.</summary>
    private List<(int Index, string Path, bool IsList)> Shown(IEnumerable<int> columns) =>
    [
        .. columns.GroupBy(sample.Format.ListPathOf)
            .SelectMany(list => list.Key is { } path && list.Count() > ShortList
                ? [(list.First(), path, true)]
                : list.Select(i => (i, _names[i], false)))
            .OrderBy(column => column.Item1),
    ];

    private string List(IEnumerable<int> columns)
    {
        var shown = Shown(columns);
        var listed = string.Join(", ", shown.Take(ColumnNames.MostListed).Select(column =>
            $"{(column.Path.Length > 0 ? Excerpt.Of(column.Path) : ColumnNames.Label(_names, column.Index))} ({Example(column.Index)})"));
        return shown.Count > ColumnNames.MostListed ? $"{listed} and {Excerpt.Count(shown.Count - ColumnNames.MostListed)} more" : listed;
    }

    private string Example(int column) =>
        sample.Rows.Find(row => !Sample.Cell(row, column).IsEmpty) is { } filled ? Excerpt.Of(filled[column])[1..^1] : "empty";
}
