namespace Regen.Connectors;

/// <summary>
/// Finds the format and the columns from a sample of 200 records, or a longer one if that does not hold what was asked
/// for. Only live input may start on less, and only once its writer has kept us waiting.
/// </summary>
internal static class Detection
{
    private const int FirstSample = 200;
    private const int LargestSample = 12_800;

    /// <summary>
    /// Leaves the text at the first row. Null if it has none: only blank lines and comments, or also a header if it may be empty.
    /// </summary>
    public static (Format Format, Columns Columns)? Run(TextBuffer text, ReadOptions options, bool mayBeEmpty, Notices notices)
    {
        InputException? firstProblem = null;
        PassLeadingNuls(text, notices);
        for (var size = FirstSample; ;)
        {
            var start = text.Hold();
            text.Patience = options.Live || options.Follow ? Patience.Brief : Patience.Full;
            var (sample, lines, step) = Take(text, options, size);
            var (isEarly, isAtLimit) = (step == Step.NotYet && !text.IsAtLimit, text.IsAtLimit);
            text.Return(start);
            try
            {
                sample ??= lines is null ? null : PairDetector.Detect(lines, options) ?? TableDetector.Detect(lines, options);
                if (sample is not null && !(isEarly && sample.Rows.Count < sample.RowsToStart))
                {
                    var columns = ChooseColumns(ref sample, lines, text, options, notices);
                    text.Return(sample.Start);
                    return (sample.Format, columns);
                }

                if (!isEarly)
                {
                    return isAtLimit ? throw new InputException("The first 16 MiB of the input hold no data.") : null;
                }
            }
            catch (InputException e) when (step == Step.Found && size < LargestSample)
            {
                firstProblem ??= e;
                size *= 8;
                continue;
            }
            catch (InputException) when (mayBeEmpty && step == Step.End && sample is null)
            {
                text.Advance(text.Unread.Length);
                return null;
            }
            catch (InputException) when (firstProblem is not null)
            {
                throw firstProblem;
            }
            catch (InputException) when (isEarly && !(sample?.Rows.Count >= sample?.RowsToRefuse))
            {
                // What is lacking may be in the next lines.
            }

            text.Hold();
            text.Patience = Patience.Full;
            text.Fill();
        }
    }

    /// <summary>Takes the time from the lines' own timestamps, if it is wanted and no column has it.</summary>
    private static Columns ChooseColumns(ref Sample sample, TableLines? lines, TextBuffer text, ReadOptions options, Notices notices)
    {
        // Only its times show a gate that a series of a Prometheus reply has a gap, or stops early.
        options = options.IsGate && sample.Format is PrometheusFormat ? options with { WantsTime = true } : options;
        var hasName = Array.Exists(sample.Format.Names, name => ColumnNames.Same(name, StampedFormat.Name));
        var isAsked = !hasName && ColumnNames.Same(StampedFormat.Name, options.Time ?? "");
        var columns = ColumnChoice.Make(sample, isAsked ? options with { Time = null } : options, notices);
        if (!isAsked && (hasName || columns.Time >= 0 || !(options.NeedsTime || options.WantsTime)))
        {
            return columns;
        }

        var (start, patience) = (text.Hold(), text.Patience);
        text.Patience = Patience.None;
        sample = StampedFormat.TryAdd(sample, columns.Value, lines, text) ?? sample;
        text.Return(start);
        text.Patience = patience;
        var stamped =
            options with { Value = options.Value ?? ColumnNames.Label(sample.Format.Names, columns.Value), Time = StampedFormat.Name };
        return ColumnChoice.Make(sample, sample.Format is StampedFormat ? stamped : options, notices);
    }

    /// <summary>
    /// A log that was truncated under its writer starts with as many NULs as it had bytes, which may be more than a look ahead holds.
    /// </summary>
    private static void PassLeadingNuls(TextBuffer text, Notices notices)
    {
        text.Patience = Patience.Full;
        while (text.SkipsFaults && text.Reach(0) == Step.Found && text.Unread[0] == 0)
        {
            notices.Once("nuls", "The input starts with NUL bytes, as when a log is truncated under its writer. They are skipped.");
            text.Advance(text.Unread.IndexOfAnyExcept((byte)0) is >= 0 and var nuls ? nuls : text.Unread.Length, 0);
        }
    }

    /// <summary>
    /// A sample by a pattern or of JSON, or else lines for a table. The step is <see cref="Step.Found"/> if a larger one may be had.
    /// </summary>
    private static (Sample? Sample, TableLines? Lines, Step Step) Take(TextBuffer text, ReadOptions options, int size)
    {
        if (options.Pattern is not null)
        {
            var matched = Sample.Take(new PatternFormat(new LinePattern(options.Pattern)), 0, text, size, out var stop);

            // Without a row to go by, reading starts only to report the lines that do not match.
            var isHopeless = matched.Rows.Count == 0
                && (stop == Step.End || text.IsAtLimit || text.Lines - matched.Start.Lines >= FirstSample);
            return (matched with { RowsToStart = isHopeless ? 0 : 1 }, null, stop);
        }

        var start = text.Cursor;
        var first = 0;
        var step = JsonText.SkipSpace(text, ref first);
        if (step == Step.Found && text.Unread[first] is (byte)'{' or (byte)'[' && options.Delimiter == Delimiter.Auto
            && JsonDetector.Take(text, first, options, size) is { } json)
        {
            return (json.Sample, null, json.Step);
        }

        text.Cursor = start;
        var lines = TableLines.Take(text, size, out step);
        var plain = lines.FirstOfJson();
        if (options.Delimiter == Delimiter.Auto && (plain ?? lines.FirstOfPrefixedJson(options.Value)) is { } records)
        {
            text.Cursor = records;
            json = JsonDetector.Collect(text, plain is null ? JsonShape.Prefixed : JsonShape.Lines, [], options, size);
            return (json.Sample, null, json.Step);
        }

        return (null, lines, step);
    }
}
