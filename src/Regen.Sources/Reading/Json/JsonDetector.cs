namespace Regen.Connectors;

/// <summary>Finds how a JSON input lays out its records, and takes a sample of them.</summary>
internal static class JsonDetector
{
    private const int SampleBytes = 1 << 20;

    /// <summary>
    /// Samples text whose first sign, at the index, is a bracket. Null if it is not JSON after all, as <c>[INFO] 12</c> is not.
    /// </summary>
    public static (Sample? Sample, Step Step)? Take(TextBuffer text, int first, ReadOptions options, int size)
    {
        text.Advance(first);
        var isArray = text.Unread[0] == '[';
        var step = JsonText.FindEnd(text, 0, options.MaxLineBytes, options.MaxJsonDepth, out var end);
        var isWhole = step == Step.Found && end >= 0;
        var after = end;
        var following = isWhole ? JsonText.SkipSpace(text, ref after) : step;
        var value = text.Unread[..(end < 0 ? options.MaxLineBytes : end)];
        var isOneLine = isWhole && !value.ContainsAny((byte)'\n', (byte)'\r');
        var hasNext = isWhole && following == Step.Found;
        if (isOneLine && hasNext && !text.Unread[end..after].ContainsAny((byte)'\n', (byte)'\r')
            && text.Unread[after] is not ((byte)'{' or (byte)'['))
        {
            return null;
        }

        if (isOneLine && !new JsonFields([], options.MaxJsonDepth).TryRead(value, new Row(), out _)
            && (hasNext || following == Step.NotYet))
        {
            return null;
        }

        var listed = Array.Find(options.Named, JsonLists.IsListPath);
        if (NumbersOuterItems(options) && step != Step.NotYet)
        {
            return Collect(text, JsonShape.Values, [], options, size);
        }

        if (isArray)
        {
            // Lines such as [1700000000, 4.2] are records. One such line alone is a list of values, so wait to see which.
            var isFlat = isOneLine && !value[1..].ContainsAny((byte)'{', (byte)'[');
            return isFlat && following == Step.NotYet && listed is null ? (null, following)
                : Collect(text, isFlat && hasNext && listed is null ? JsonShape.Lines : JsonShape.Array, [], options, size);
        }

        var outline = new JsonOutline(value, options.MaxJsonDepth);
        if (outline.Error is { } error && !hasNext)
        {
            throw new InputException($"The input is a reply to a failed Prometheus query: {Excerpt.Of(error)}.");
        }

        if (outline.IsPrometheus && listed is null)
        {
            return PrometheusFormat.TakeSample(text, options, size);
        }

        if (!isWhole && step == Step.NotYet)
        {
            return (null, step);
        }

        // To a monitor, an object that overruns the limit on its first line is a faulty line, unless it is plainly a list of records.
        var isLongLine = end < 0 && text.SkipsFaults && !value.Contains((byte)'\n') && !outline.EndsInArray;
        if (!hasNext && following != Step.NotYet && !isLongLine
            && (listed is null ? ChooseArray(outline, options)?.Path : ChooseOuterList(outline, listed, options)) is { } path)
        {
            return Collect(text, JsonShape.Array, path, options, size);
        }

        // A first line that lacks its closing bracket is a damaged record, if whole ones follow it.
        var isLines = isOneLine ? !hasNext || text.Unread[end..after].ContainsAny((byte)'\n', (byte)'\r')
            : value.IndexOf("\n{\""u8) is > 0 and var second && !value[..second].Contains((byte)'\n') && !isWhole;
        return Collect(text, isLines || isLongLine ? JsonShape.Lines : JsonShape.Values, [], options, size);
    }

    /// <summary>Whether a column is the number of the item that the value lies in. Items that are read one at a time have none.</summary>
    private static bool NumbersOuterItems(ReadOptions options) =>
        JsonFields.Normalise(options.Value ?? "").Split("[]") is [var outer, _, ..] and not [_, ""]
        && Array.Exists(options.Named, name => JsonFields.Normalise(name) == $"{outer}[]");

    /// <summary>The array whose items can be read one at a time, since all that is asked for lies in them; else null.</summary>
    private static string[]? ChooseOuterList(JsonOutline outline, string listed, ReadOptions options)
    {
        static string Top(string path) => JsonFields.Normalise(path).Split('.', '[')[0];
        bool IsAtTop(string path) =>
            outline.Fields.Concat(outline.Arrays.Select(array => array.Path[0])).Any(top => ColumnNames.Same(Top(top), Top(path)));

        var parts = JsonFields.Normalise(listed).Split("[]");
        var arrays = outline.Arrays.FindAll(
            array => !array.OfNumbers && (!IsAtTop(listed) || ColumnNames.Same(string.Join('.', array.Path), parts[0])));
        bool IsInside(string path) =>
            !IsAtTop(path) || JsonFields.Normalise(path).StartsWith($"{parts[0]}[]", StringComparison.OrdinalIgnoreCase);
        return arrays is [var only] && Array.TrueForAll(options.Named, IsInside) ? only.Path : null;
    }

    /// <summary>The array that holds the records of a lone object; null if the object is itself the one record.</summary>
    private static (string[] Path, bool OfNumbers)? ChooseArray(JsonOutline outline, ReadOptions options)
    {
        var wanted = JsonFields.Normalise(options.Value ?? "value");
        if (outline.Arrays.Count == 0 || outline.Fields.Exists(field => ColumnNames.Same(field, wanted)))
        {
            return null;
        }

        var named = outline.Arrays.FindAll(array => array.OfNumbers && ColumnNames.Same(string.Join('.', array.Path), wanted));
        var records = outline.Arrays.FindAll(array => !array.OfNumbers);
        var found = named.Count > 0 ? named : records.Count > 0 ? records : outline.Arrays;
        return found.Count == 1 ? found[0] : throw new InputException(
            "The JSON holds several arrays: "
            + $"{string.Join(", ", found.Take(10).Select(array => Excerpt.Of(string.Join('.', array.Path))))}. "
            + $"Choose one with a path such as ReadOptions.Value = {Excerpt.Argument(outline.FirstNumberIn(found[0].Path))}.");
    }

    /// <summary>Samples records whose shape is known.</summary>
    public static (Sample? Sample, Step Step) Collect(TextBuffer text, JsonShape shape, string[] path, ReadOptions options, int size)
    {
        if (Array.Exists(options.Named, JsonLists.IsListPath))
        {
            return JsonListFormat.TakeSample(text, shape, path, options, size);
        }

        var start = text.Cursor;
        var records = new JsonRecords(shape, path, options.MaxLineBytes, options.MaxJsonDepth);
        var fields = JsonFields.Collecting(options.Named, options.MaxJsonDepth);
        var (format, row, rows, silent) = (new JsonFormat([], records, fields), new Row(), new List<byte[][]>(), Notices.Silent);
        var (step, problem, isBare) = (Step.Found, default(string), false);
        for (var count = 0; count < size && text.Cursor.Offset - start.Offset < SampleBytes + (size * 500L); count++)
        {
            if ((step = format.Next(text, row, silent)) != Step.Found)
            {
                break;
            }

            if (row.Problem is null)
            {
                rows.Add(row.ToArray());
                isBare |= path.Length > 0 && rows.Count == 1 && text.LastByte != '}' && text.LastByte != ']';
            }

            problem ??= row.Problem is null ? null : $"Line {Excerpt.Count(row.Line)}: {row.Problem}.";
        }

        var names = fields.Paths;
        if (names.Length == 0)
        {
            return step == Step.NotYet ? (null, step) : throw new InputException(problem ?? "There is no usable value: the JSON is empty.");
        }

        return (new Sample(new JsonFormat(isBare ? [string.Join('.', path)] : names, records), start, rows) { RowsToRefuse = 20 }, step);
    }
}
