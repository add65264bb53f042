namespace Regen.Connectors;

/// <summary>Counts what became of the rows, shows the first few that were skipped, and judges whether the rest can be trusted.</summary>
internal sealed class SkipLog(ReadOptions options, Action<string> warn)
{
    private const int MissingShown = 3;
    private const int UnreadableShown = 5;

    /// <summary>Input with no end is refused once this many values were unreadable, and none usable.</summary>
    private const int EnoughToJudge = 1000;

    private long _missing;
    private long _unreadable;
    private string _firstProblem = "";

    public long Usable { get; set; }

    public long Filtered { get; set; }

    /// <summary>Lines that the pattern did not match.</summary>
    public long Unmatched { get; set; }

    public long Skipped => _missing + _unreadable;

    /// <summary>The rows that were taken, whether or not they had a value.</summary>
    public long Rows => Usable + Skipped;

    public void Missing(Row row, int cell)
    {
        if (++_missing <= MissingShown)
        {
            var what = row[cell].IsEmpty ? "an empty value" : $"the missing value {Excerpt.Of(row[cell])}";
            warn(
                $"Line {Excerpt.Count(row.Line)}: skipped "
                + $"{what}.{(_missing == MissingShown ? " Further missing values are only counted." : "")}");
        }
    }

    /// <summary>Counts a line that the pattern did not match.</summary>
    public void Unmatch(Row row)
    {
        if (++Unmatched == 1)
        {
            warn($"Line {Excerpt.Count(row.Line)} does not match ReadOptions.Pattern, so it and any like it are passed over: "
                + $"{Excerpt.Of(row[0])}.");
        }
    }

    /// <summary>Counts a row whose cell is not what it should be, or which has a problem of its own.</summary>
    public void Unreadable(Row row, int cell, string expected, bool isLive)
    {
        if (_unreadable < UnreadableShown || options.Strict)
        {
            var problem = $"{Excerpt.Count(row.Line)}: {row.Problem ?? $"{Excerpt.Of(row[cell])} is not {expected}"}";
            if (options.Strict)
            {
                throw new InputException($"Line {problem}. Without ReadOptions.Strict it would be skipped.");
            }

            _firstProblem = _unreadable == 0 ? problem : _firstProblem;
            warn($"Line {problem}; skipped.{(_unreadable == UnreadableShown - 1 ? " Further unreadable values are only counted." : "")}");
        }

        // A monitor that has read anything has the right columns, and outlasts any spell of bad rows.
        if (++_unreadable >= EnoughToJudge && isLive && Usable == 0)
        {
            CheckMostAreReadable();
        }

        if (isLive && _unreadable >= 100 && double.IsInteger(Math.Log10(_unreadable)))
        {
            warn($"{Excerpt.Count(_unreadable)} unreadable values have been skipped so far, the latest on line {Excerpt.Count(row.Line)}.");
        }
    }

    /// <summary>Refuses, at its end, input that gave nothing or was mostly unreadable.</summary>
    public void Judge(string? column)
    {
        CheckMostAreReadable();
        if (Usable == 0 && !(options.CountsRows && _missing > 0))
        {
            throw new InputException(
                _missing > 0 ? $"There is no usable value: all {Excerpt.Count(_missing)} in column {Excerpt.Of(column!)} are missing."
                : Filtered > 0 ? $"None of the {Excerpt.Count(Filtered)} rows matches "
                    + $"ReadOptions.Where = {string.Join(" ReadOptions.Where = ", options.Where.Select(Excerpt.Of))}."
                : Unmatched > 0 ? $"None of the {Excerpt.Count(Unmatched)} lines matches ReadOptions.Pattern."
                : "There is no usable value: the input is empty.");
        }
    }

    /// <summary>Gives the count that the lines shown did not.</summary>
    public void SumUp(Notices notices)
    {
        if (_unreadable > UnreadableShown)
        {
            notices.Once("unreadable", $"{Excerpt.Count(_unreadable)} unreadable values were skipped in all.");
        }

        if (Unmatched > 1)
        {
            notices.Once("unmatched", $"{Excerpt.Count(Unmatched)} lines did not match ReadOptions.Pattern.");
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Usable);
        writer.Write(_missing);
        writer.Write(_unreadable);
        writer.Write(Filtered);
        writer.Write(_firstProblem);
    }

    public void Restore(BinaryReader reader) =>
        (Usable, _missing, _unreadable, Filtered, _firstProblem) =
            (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadString());

    private void CheckMostAreReadable()
    {
        if (_unreadable > Usable + (options.CountsRows ? _missing : 0))
        {
            throw new InputException(
                $"Most of the column is unreadable: {Excerpt.Count(_unreadable)} of {Excerpt.Count(_unreadable + Usable)} values. "
                + $"The first is on line {_firstProblem}. "
                + "Check the choice of columns, and ReadOptions.Delimiter and ReadOptions.DecimalMark.");
        }
    }
}
