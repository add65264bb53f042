namespace Regen.Connectors;

/// <summary>
/// Finds the format and the columns from a sample of 200 records, or a longer one if that does not hold what was asked
/// for. Only live input may start on less, and only once its writer has kept us waiting.
/// </summary>
internal static class Detection
{
    private const int FirstSample = 200;
    private const int LargestSample = 12_800;

    /// <summary>Leaves the text at the first row. Null if it has none: only blank lines and comments, or also a header if it may be empty.</summary>
    public static (Format Format, Columns Columns)? Run(TextBuffer text, ReadOptions options, bool mayBeEmpty, Notices notices)
    {
        InputException? firstProblem = null;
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
                    var columns = ColumnChoice.Make(sample, options, notices);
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

    /// <summary>A sample of JSON, or else lines for a table. The step is <see cref="Step.Found"/> if a larger one may be had.</summary>
    private static (Sample? Json, TableLines? Lines, Step Step) Take(TextBuffer text, ReadOptions options, int size)
    {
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
        if (options.Delimiter == Delimiter.Auto && lines.FirstOfJson() is { } records)
        {
            text.Cursor = records;
            json = JsonDetector.TakeLines(text, options, size);
            return (json.Sample, null, json.Step);
        }

        return (null, lines, step);
    }
}
