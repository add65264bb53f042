namespace Regen.Connectors.Kafka;

/// <summary>The fields that one JSON record has, for choosing a value and for saying what was there instead.</summary>
internal sealed class RecordFields
{
    private readonly ReadOptions _options;
    private readonly string[] _paths;
    private readonly Row _row = new();

    public RecordFields(ReadOnlySpan<byte> json, IEnumerable<string> wanted, ReadOptions options)
    {
        var fields = JsonFields.Collecting(wanted, options.MaxJsonDepth);
        fields.TryRead(json, _row, out _);
        (_options, _paths) = (options, fields.Paths);
    }

    /// <summary>Says which of these paths the record lacks; null if it has them all, even as nulls.</summary>
    public string? Lacks(IEnumerable<string> paths) =>
        paths.Except([RecordRows.Timestamp])
            .FirstOrDefault(path => !_paths.Contains(JsonFields.Normalise(path), StringComparer.OrdinalIgnoreCase)) is { } absent
            ? $"it has no field {Excerpt.Of(absent)}"
                + (_paths.Length == 0 ? "" : $". Its fields are {ColumnNames.List(_paths, Enumerable.Range(0, _paths.Length))}")
            : null;

    /// <summary>The field that would be the value in a file of this one record; null, with the reason, if it has no number there.</summary>
    public string? EvidentValue(out string? problem)
    {
        var format = new JsonFormat(_paths, new JsonRecords(JsonShape.Lines, [], _options.MaxLineBytes, _options.MaxJsonDepth));
        try
        {
            var cell = ColumnChoice.Make(new Sample(format, default, [_row.ToArray()]), _options, Notices.Silent).Value;
            var isEvident = CellKinds.Of(_row[cell]) == CellKind.Number || ColumnNames.Same(_paths[cell], "value");
            problem = isEvident ? null : $"its only field, {Excerpt.Of(_paths[cell])}, is not a number";
            return isEvident ? _paths[cell] : null;
        }
        catch (InputException e)
        {
            problem = e.Message.TrimEnd('.');
            return null;
        }
    }
}
