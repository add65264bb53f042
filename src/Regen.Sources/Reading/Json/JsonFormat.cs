namespace Regen.Connectors;

/// <summary>JSON records, whose columns are the dotted paths to their fields.</summary>
internal sealed class JsonFormat(string[] names, JsonRecords records, JsonFields? fields = null) : Format(names)
{
    public const byte Kind = 2;

    private JsonFields? _fields = fields;
    private JsonTemplates? _templates;

    public override bool IsLines => records.IsLines;

    public static JsonFormat Read(BinaryReader reader, string[] names, ReadOptions options) =>
        new(names, JsonRecords.Read(reader, options.MaxLineBytes, options.MaxJsonDepth));

    public override string? ListPathOf(int column)
    {
        var parts = Names[column].Split('.');
        var path = string.Concat(parts.Select((part, i) => i > 0 && ColumnNames.IsNumber(part, out _) ? "[]" : $".{part}"));
        return !path.Contains("[]", StringComparison.Ordinal) ? null
            : records.Shape == JsonShape.Array ? $"{string.Join('.', records.Path)}[]{path}"
            : path[1..];
    }

    public override int[] Bind(int[] columns)
    {
        var used = columns.Where(column => column >= 0).Distinct().ToList();

        // An array of bare numbers goes by its own name.
        var isBare = Names is [var name] && name == string.Join('.', records.Path);
        _fields = JsonFields.Exactly(isBare ? ["value"] : used.Select(column => Names[column]), records.MaxDepth);
        MappedWidth = records.Shape == JsonShape.Lines ? used.Count : 0;
        return [.. columns.Select(column => used.IndexOf(column))];
    }

    public override int Map(TextBuffer text, CellMap map, int most) =>
        (_templates ??= new JsonTemplates(_fields!, records.MaxDepth)).Map(text.Unread, map, most, text.MaxLineBytes);

    public override Step Next(TextBuffer text, Row row, Notices notices)
    {
        Step step;
        int length, next;
        while ((step = records.Peek(text, out length, out next)) == Step.Found && IsDefinition(text.Unread[..length]))
        {
            text.Advance(next);
        }

        if (step != Step.Found || records.TookLong(text, row, length, next))
        {
            return step;
        }

        var record = records.Json(text.Unread[..length]);
        if (!_fields!.TryRead(record, row, out var problem))
        {
            problem = JsonText.Problem(text, record, records.MaxDepth, problem!);
        }
        else if (record.Length == length)
        {
            _templates?.Learn(record);
        }

        (row.Start, row.Problem) = (text.Cursor, problem);
        text.Advance(next);
        return step;
    }

    public override void Write(BinaryWriter writer)
    {
        WriteStart(writer, Kind);
        records.Write(writer);
    }

    /// <summary>
    /// Whether the record is one by which k6 defines a metric. Other records that lack the value stay rows, and count as missing:
    /// they may be the requests that failed.
    /// </summary>
    private bool IsDefinition(ReadOnlySpan<byte> record)
    {
        if (record.Length > records.Limit || record.IndexOf("\"Metric\""u8) < 0)
        {
            return false;
        }

        var row = new Row();
        return JsonFields.Exactly(["type", "data.name", "data.value"], records.MaxDepth).TryRead(records.Json(record), row, out _)
            && row[0].SequenceEqual("Metric"u8) && !row[1].IsEmpty && row[2].IsEmpty;
    }
}
