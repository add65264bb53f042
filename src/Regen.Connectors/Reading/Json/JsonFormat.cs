namespace Regen.Connectors;

/// <summary>JSON records, whose columns are the dotted paths to their fields.</summary>
internal sealed class JsonFormat(string[] names, JsonRecords records, JsonFields? fields = null) : Format(names)
{
    public const byte Kind = 2;

    private JsonFields? _fields = fields;

    public override bool IsLines => records.Shape == JsonShape.Lines;

    public static JsonFormat Read(BinaryReader reader, string[] names, ReadOptions options) =>
        new(names, new JsonRecords((JsonShape)reader.ReadByte(), reader.ReadList(reader.ReadString), options.MaxLineBytes, options.MaxJsonDepth));

    public override int[] Bind(int[] columns)
    {
        var used = columns.Where(column => column >= 0).Distinct().ToList();

        // An array of bare numbers goes by its own name.
        var isBare = Names is [var name] && name == string.Join('.', records.Path);
        _fields = JsonFields.Exactly(isBare ? ["value"] : used.Select(column => Names[column]), records.MaxDepth);
        return [.. columns.Select(column => used.IndexOf(column))];
    }

    public override Step Next(TextBuffer text, Row row, Notices notices)
    {
        var step = records.Peek(text, out var length, out var next);
        if (step != Step.Found)
        {
            return step;
        }

        // Some loggers put a comma or a record separator between lines.
        var record = CellText.Trim(text.Unread[..length]).TrimEnd((byte)',').TrimStart((byte)0x1E);
        if (!_fields!.TryRead(record, row, out var problem) && _fields.WasTooDeep)
        {
            throw JsonText.TooDeep(text.Lines + 1, records.MaxDepth);
        }

        (row.Start, row.Problem) = (text.Cursor, problem);
        text.Advance(next);
        return step;
    }

    public override void Write(BinaryWriter writer)
    {
        WriteStart(writer, Kind);
        writer.Write((byte)records.Shape);
        writer.WriteList(records.Path, writer.Write);
    }
}
