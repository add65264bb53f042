namespace Regen.Connectors;

/// <summary>What a sample shows about time: which column holds it, and which way it runs.</summary>
internal sealed class SampleTimes(Sample sample, CellKind[] kinds, int[] keys, ReadOptions options)
{
    private readonly string[] _names = sample.Format.Names;

    /// <summary>Whether nearly all of at least two steps go back, which disorder between threads never does.</summary>
    public static bool IsBackwards(long forward, long backward) => backward >= 2 && backward >= 9 * forward;

    /// <summary>Whether a numeric column holds times: by its name and steady direction, or as epoch times.</summary>
    public bool IsNumericTime(int column)
    {
        if (kinds[column] != CellKind.Number)
        {
            return false;
        }

        var (name, isEpoch) = (_names[column], IsEpoch(column));
        var isNamed = ColumnNames.IsTime(name);
        if (isEpoch && (isNamed || name.Contains("time", StringComparison.OrdinalIgnoreCase)
            || name.EndsWith("_at", StringComparison.OrdinalIgnoreCase)))
        {
            return true;
        }

        if (!isNamed && !(isEpoch && name.Length == 0 && _names.Length > 1))
        {
            return false;
        }

        var (forward, backward, _, _) = Steps(column, -1, options.DateOrder);
        return backward == 0 || forward == 0 || IsBackwards(forward, backward) || IsBackwards(backward, forward);
    }

    public bool IsEpoch(int column)
    {
        var (epochs, numbers) = (0, 0);
        foreach (var row in sample.Rows)
        {
            if (PlainNumber.TryParse(Sample.Cell(row, column), out var number))
            {
                numbers++;
                epochs += TimeParser.IsEpoch(number) || TimeParser.IsCompactDate(row[column]) ? 1 : 0;
            }
        }

        return epochs > 0.9 * numbers;
    }

    /// <summary>The named or evident time column, or -1; and, if that holds only dates, the column with the time of day.</summary>
    public (int Time, int Clock) Choose(int named, int value, Notices notices)
    {
        var found = new List<int>();
        for (var i = 0; i < _names.Length; i++)
        {
            if (i != value && (kinds[i] == CellKind.Time || IsNumericTime(i)))
            {
                found.Add(i);
            }
        }

        if (named < 0 && found.Count == 0)
        {
            return (-1, -1);
        }

        var usual = found.FindIndex(i => ColumnNames.IsTime(_names[i]));
        var time = named >= 0 ? named : found[Math.Max(usual, 0)];
        foreach (var date in (ReadOnlySpan<int>)[time, time - 1])
        {
            if (found.Contains(date) && found.Contains(date + 1) && IsDateThenClock(date))
            {
                return (date, date + 1);
            }
        }

        if (named < 0 && usual < 0 && found.Count > 1 && options.NeedsTime)
        {
            notices.Once("time", $"Time is taken from column {Excerpt.Of(ColumnNames.Label(_names, time))}. "
                + "Choose another with ReadOptions.Time.");
        }

        return (time, -1);
    }

    /// <summary>Whether the rows run from newest to oldest, however their dates are to be read.</summary>
    public bool RunsBackwards(int time, int clock)
    {
        // Small numbers that fall, in a column that merely has the name, may be durations.
        if (time < 0 || (kinds[time] == CellKind.Number && options.Time is null && !options.NeedsTime && !IsEpoch(time)))
        {
            return false;
        }

        var order = options.DateOrder;
        for (var i = 0; kinds[time] == CellKind.Time && order == DateOrder.Auto && i < sample.Rows.Count; i++)
        {
            order = WrittenTime.Read(Sample.Cell(sample.Rows[i], time)).Clue;
        }

        bool Backwards(DateOrder reading) => Steps(time, clock, reading) is var (forward, backward, _, _) && IsBackwards(forward, backward);
        return order == DateOrder.Auto ? Backwards(DateOrder.Dmy) && Backwards(DateOrder.Mdy) : Backwards(order);
    }

    /// <summary>
    /// Whether the times jump about. Shuffled rows step by a third of their span on average; disorder between threads, as in
    /// a load test's log, stays far below a fifth of it or within a minute.
    /// </summary>
    public bool IsShuffled(int time, int clock)
    {
        var (forward, backward, length, span) = Steps(time, clock, options.DateOrder);
        var steps = forward + backward;
        return steps >= 4 && 4 * Math.Min(forward, backward) >= steps && length / steps >= Math.Max(span / 5, TimeSpan.TicksPerMinute);
    }

    /// <summary>Whether the times need no earlier row to tell their day or year, and so can be sorted.</summary>
    public bool HasWholeDates(int time, int clock) => !sample.Rows.Exists(row =>
        new TimeParser(DateOrder.Dmy, options.TimeUnit).Parse(Sample.Cell(row, time), Sample.Cell(row, clock), out _)
            is TimeKind.Clock or TimeKind.Yearless);

    /// <summary>Whether the times move, and never far the wrong way.</summary>
    public bool IsInOrder(int time, int clock) =>
        Steps(time, clock, options.DateOrder) is var (forward, backward, length, span) && span > 0
            && (forward == 0 || backward == 0 || length < 2 * span);

    /// <summary>
    /// Whether rows come so slowly that the input may well be long enough to show a daily cycle. A fast log is spared the
    /// cost of reading its times.
    /// </summary>
    public bool MaySpanDays(int time, int clock)
    {
        // Small numbers that go up by one may only be counting the rows.
        var leastStep = TimeSpan.FromSeconds(kinds[time] == CellKind.Time || IsEpoch(time) ? 0.5 : 10);
        return Steps(time, clock, options.DateOrder).Span >= (double)leastStep.Ticks * sample.Rows.Count;
    }

    private bool IsDateThenClock(int date) => sample.Rows.Exists(row =>
        WrittenTime.Read(Sample.Cell(row, date)) is { HasClock: false } day && day.Resolve(DateOrder.Auto, out _) != TimeKind.Unreadable
        && WrittenTime.Read(Sample.Cell(row, date + 1)).Resolve(DateOrder.Auto, out _) == TimeKind.Clock);

    /// <summary>Steps in time from each row to the next of its series, their whole length, and the span of the times, in ticks.</summary>
    private (int Forward, int Backward, double Length, double Span) Steps(int time, int clock, DateOrder order)
    {
        var parser = new TimeParser(order, options.TimeUnit);
        var latest = new Dictionary<string, long>();
        var (forward, backward, length, least, most) = (0, 0, 0.0, double.MaxValue, double.MinValue);
        foreach (var row in sample.Rows)
        {
            if (parser.Parse(Sample.Cell(row, time), Sample.Cell(row, clock), out var ticks) != TimeKind.Unreadable)
            {
                var series = Sample.Key(row, keys);
                var step = latest.TryGetValue(series, out var before) ? ticks - before : 0;
                (forward, backward, latest[series]) = (forward + (step > 0 ? 1 : 0), backward + (step < 0 ? 1 : 0), ticks);
                (length, least, most) = (length + Math.Abs((double)step), Math.Min(least, ticks), Math.Max(most, ticks));
            }
        }

        return (forward, backward, length, most - least);
    }
}
