namespace Regen.Connectors;

/// <summary>Gives each part its column: the one that the user named, or the evident one.</summary>
internal static class ColumnChoice
{
    /// <summary>Fewer rows may seem shuffled by chance. To sort them does no harm, but a warning would.</summary>
    private const int RowsToDoubtOrder = 20;

    public static Columns Make(Sample sample, ReadOptions options, Notices notices)
    {
        var names = sample.Format.Names;
        int Find(string? name, string flag) => name is null ? -1 : ColumnNames.Find(sample, name, flag);

        var columns = Columns.Named(options, sample.Format, Find);
        if (options.Where.Count > 0 && sample.Rows.FindAll(new RowFilter(options.Where, columns.Conditions, names).Keeps)
            is { Count: > 0 } kept)
        {
            sample = sample with { Rows = kept };
        }

        var (named, keys) = (columns.Time, columns.Sorting);
        var kinds = new CellKind[names.Length];
        for (var i = 0; i < kinds.Length; i++)
        {
            kinds[i] = sample.KindOf(i);
        }

        var times = new SampleTimes(sample, kinds, keys, options);
        if (columns.Value < 0)
        {
            // Where only rows are counted, any column will do to find them by.
            columns.Value = options.OnlyCountsRows ? columns.Errors.Append(0).First() : ChooseValue(sample, kinds, columns, times);
        }

        // Of two times that are subtracted, the later is when the row was measured.
        var (time, clock) = times.Choose(named, columns.Minus >= 0 || options.OnlyCountsRows ? -1 : columns.Value, notices);

        // Small numbers in a column that merely has the name may be durations, unless they keep rising.
        var isOfUse = time >= 0 && (options.WantsTime || times.MaySpanDays(time, clock)) && !times.IsShuffled(time, clock)
            && (kinds[time] == CellKind.Time || times.IsEpoch(time) || times.IsInOrder(time, clock));
        (columns.Time, columns.Clock) = named >= 0 || options.NeedsTime || isOfUse ? (time, clock) : (-1, -1);
        columns.Unit = VaryingUnitColumn(sample, keys);
        if (sample.Format.DefaultKey >= 0 && JoinsSeries(sample, keys))
        {
            notices.Once("joined", $"Several series of the reply have the same {Excerpt.Of(names[columns.Key])}, "
                + "so they are read one after another as one. Leave out ReadOptions.Key to keep them apart.");
        }

        var isTimeKnown = time >= 0 && (columns.Time >= 0 || ColumnNames.IsTime(names[time]));
        var isShuffled = isTimeKnown && options.RowOrder == RowOrder.Auto && times.IsShuffled(time, clock);
        var sorts = isShuffled && !options.Live && !options.Follow && times.HasWholeDates(time, clock);
        if (sorts)
        {
            (columns.Time, columns.Clock) = (time, clock);
        }
        else if (isShuffled && sample.Rows.Count > RowsToDoubtOrder)
        {
            WarnOfShuffledTimes(ColumnNames.Label(names, time), notices);
        }

        if (sample.Format.DefaultKey < 0 && sample.Rows.Count > 0 && !options.OnlyCountsRows)
        {
            var first = Sample.Key(sample.Rows[0], keys);
            var ofOneKey = sample with { Rows = sample.Rows.FindAll(row => Sample.Key(row, keys) == first) };
            new MixedSeries(ofOneKey, kinds, columns, time).Check(notices);
        }

        if (sample.Notice is not null)
        {
            notices.Once(sample.Notice, sample.Notice);
        }

        var isNewestFirst = options.RowOrder == RowOrder.Auto ? times.RunsBackwards(time, clock) : options.RowOrder == RowOrder.NewestFirst;
        var order = sorts ? InputOrder.Shuffled : isNewestFirst ? InputOrder.NewestFirst : InputOrder.OldestFirst;
        return columns with { Order = order, IsInTimeOrder = time >= 0 && times.IsInOrder(time, clock) };
    }

    public static void WarnOfShuffledTimes(string column, Notices notices) =>
        notices.Once("shuffled", $"The times in column {Excerpt.Of(column)} are in no order, and the rows are taken as they come. "
            + "Sort them by time first: shuffled values look independent, which makes the interval too narrow.");

    private static int ChooseValue(Sample sample, CellKind[] kinds, Columns taken, SampleTimes times)
    {
        var names = sample.Format.Names;
        var numeric = new List<int>();
        var called = new List<int>();
        for (var i = 0; i < names.Length; i++)
        {
            if (ColumnNames.Same(names[i], "value") || names.Length == 1)
            {
                return i;
            }

            if (kinds[i] == CellKind.Number && Array.IndexOf(taken.All, i) < 0)
            {
                numeric.Add(i);
                if (names[i].EndsWith(".value", StringComparison.OrdinalIgnoreCase) || names[i] == "_value")
                {
                    called.Add(i);
                }
            }
        }

        if (sample.Rows.Count == 0 && sample.Format is PatternFormat)
        {
            throw new InputException("No line matches ReadOptions.Pattern. Try it on one line, and remember that it is case-sensitive.");
        }

        // Times and a data frame's unnamed row numbers are not measurements.
        var hasNames = Array.Exists(names, name => name.Length > 0);
        var measured = numeric.FindAll(i => !times.IsNumericTime(i) && !(i == 0 && hasNames && names[0] is "" or "Unnamed: 0"));

        // A column of "used / limit" is the value only if it is named, or if there is no other.
        var plain = measured.FindAll(i => !sample.Rows.Exists(row => OutOf.First(Sample.Cell(row, i)).Length < Sample.Cell(row, i).Length));
        measured = plain.Count == 1 ? plain : measured;
        if (called.Count == 1 || measured.Count == 1)
        {
            return called.Count == 1 ? called[0] : measured[0];
        }

        return (measured.Count == 0 ? LastResort(names, kinds, numeric, taken, times) : null)
            ?? throw new ColumnAdvice(sample).NoValue(measured, column => kinds[column] == CellKind.Time || times.IsNumericTime(column));
    }

    /// <summary>
    /// The one column whose values have all been missing so far; a lone "time" that holds durations; the state; or the one
    /// column of numbers that conditions are about.
    /// </summary>
    private static int? LastResort(string[] names, CellKind[] kinds, List<int> numeric, Columns taken, SampleTimes times) =>
        Enumerable.Range(0, names.Length)
            .Where(i => kinds[i] == CellKind.Empty && (names[i].Length > 0 || names[0].Length == 0) && !taken.All.Contains(i))
            .ToList() is [var empty] ? empty
        : numeric is [var lone] && names[lone].Length > 0 && !times.IsEpoch(lone) ? lone
        : taken.State >= 0 && kinds[taken.State] == CellKind.Number ? taken.State
        : taken.Conditions.Concat(taken.Errors).Distinct().Where(i => kinds[i] == CellKind.Number).ToList() is [var tested] ? tested
        : null;

    private static bool JoinsSeries(Sample sample, int[] keys)
    {
        int Distinct(int[] columns) => sample.Rows.DistinctBy(row => Sample.Key(row, columns)).Count();
        return Distinct(keys) < Distinct([sample.Format.DefaultKey]);
    }

    /// <summary>
    /// A column named "unit" counts if one series has several known units in it: its values cannot be taken as they stand.
    /// </summary>
    private static int VaryingUnitColumn(Sample sample, int[] keys)
    {
        var column = ColumnNames.OfUnits(sample.Format.Names);
        var first = new Dictionary<string, Unit>();
        for (var i = 0; column >= 0 && i < sample.Rows.Count; i++)
        {
            var series = Sample.Key(sample.Rows[i], keys);
            if (Unit.Find(Sample.Cell(sample.Rows[i], column)) is { IsKnown: true } unit && !first.TryAdd(series, unit)
                && first[series].Name != unit.Name)
            {
                return column;
            }
        }

        return -1;
    }
}
