namespace Regen.Connectors;

/// <summary>JSON whose columns are paths with <c>[]</c> in them, which gives a row for each item of a list.</summary>
/// <param name="names">The paths.</param>
/// <param name="records">Where the records are.</param>
/// <param name="prefix">What each path starts with on its way to the records, if they are the items of its first list.</param>
internal sealed class JsonListFormat(string[] names, JsonRecords records, string prefix) : ManyRowFormat(names, records)
{
    public const byte Kind = 7;

    private JsonLists _lists = new([], records.MaxDepth);

    public static JsonListFormat Read(BinaryReader reader, string[] names, ReadOptions options) =>
        new(names, JsonRecords.Read(reader, RecordInLines * options.MaxLineBytes, options.MaxJsonDepth), reader.ReadString());

    /// <summary>Finds the paths of the first records, and then takes rows by them.</summary>
    public static (Sample? Sample, Step Step) TakeSample(TextBuffer text, JsonShape shape, string[] path, ReadOptions options, int size)
    {
        var (start, row, paths) = (text.Cursor, new Row(), new List<string>());
        var records = new JsonRecords(shape, path, RecordInLines * options.MaxLineBytes, options.MaxJsonDepth);
        var named = Array.ConvertAll(options.Named, JsonFields.Normalise);
        var outer = $"{string.Join('.', path)}[]";
        var prefix = shape == JsonShape.Array && Array.Exists(named, name => name.StartsWith(outer, StringComparison.OrdinalIgnoreCase))
            ? outer
            : "";
        var survey = new JsonListFormat([], records, prefix);
        var step = Step.Found;
        for (var count = 0; count < size && text.Cursor.Offset - start.Offset <= options.MaxLineBytes; count++, row.Clear())
        {
            if ((step = survey.Load(text, row)) != Step.Found)
            {
                break;
            }

            if (row.Problem is null)
            {
                survey._lists.AddPathsTo(paths);
                survey.PassRecord(text);
            }
        }

        if (paths.Count == 0)
        {
            return step == Step.NotYet ? (null, step) : throw new InputException("There is no usable value: the JSON is empty.");
        }

        var names = paths.ConvertAll(own => prefix.Length == 0 || own is "" or ['[', ..] ? prefix + own : $"{prefix}.{own}");

        // A path that picks an item by its number stands for one of those found.
        names.AddRange(named.Where(name => !names.Contains(name) && names.Contains(WithoutNumbers(name))).Distinct().ToList());

        // A list of lists or objects numbers its items, which can tell runs or series apart.
        names.AddRange(
            named.Where(name => name.EndsWith("[]", StringComparison.Ordinal) && name != JsonFields.Normalise(options.Value ?? name)
            && !names.Contains(name) && names.Exists(other => other.StartsWith(name, StringComparison.Ordinal))).Distinct().ToList());
        var value = options.Value is null ? -1 : ColumnNames.IndexOf([.. names], options.Value);
        if (value >= 0)
        {
            // Another list than the value's would repeat it, or not be in step with it, so it is a column only if it is asked for.
            var kept = names[value];
            names.RemoveAll(name => !IsBeside(name, kept) && !Array.Exists(named, wanted => ColumnNames.IndexOf([name], wanted) >= 0));
            value = names.IndexOf(kept);
        }

        text.Cursor = start;
        var sample = Sample.Take(new JsonListFormat([.. names], records, prefix), Math.Max(value, 0), text, size, out step);
        return (sample with { RowsToRefuse = 20 }, step);
    }

    public override int[] Bind(int[] columns)
    {
        var used = columns.Where(column => column >= 0).Distinct().ToList();
        _lists = new JsonLists(used.Select(column => Names[column][prefix.Length..]), Records.MaxDepth);
        Unload();
        return [.. columns.Select(column => used.IndexOf(column))];
    }

    public override void Write(BinaryWriter writer)
    {
        WriteStart(writer, Kind);
        Records.Write(writer);
        writer.Write(prefix);
    }

    protected override int Parse(TextBuffer text, ReadOnlySpan<byte> json, out string? problem) =>
        _lists.TryLoad(json, out problem) ? _lists.Count : 0;

    protected override void Fill(int index, Row row) => _lists.Fill(index, row);

    private static string WithoutNumbers(string path) =>
        string.Concat(path.Split('.').Select(part => ColumnNames.IsNumber(part.Replace("[]", "", StringComparison.Ordinal), out _)
            ? "[]" + part.TrimStart("0123456789".ToCharArray())
            : $".{part}")).TrimStart('.');

    /// <summary>Whether a path lies in the value's lists, or in a list beside its innermost one.</summary>
    private static bool IsBeside(string path, string value)
    {
        var (ours, theirs) = (value.Split("[]"), path.Split("[]"));
        var shared = theirs.Length == ours.Length ? theirs.Length - 2 : theirs.Length - 1;
        return theirs.Length <= ours.Length && theirs.Take(shared).SequenceEqual(ours.Take(shared));
    }
}
