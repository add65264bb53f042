using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>The key fields of a record.</summary>
/// <param name="options">Names the fields.</param>
/// <param name="cellOf">Gives a field a cell of the row, and no field -1.</param>
internal sealed class RecordKeys(ReadOptions options, Func<string?, int> cellOf)
    : KeyCells([.. options.AllKeys.Select(name => cellOf(name.Trim()))], cellOf(options.By), cellOf(options.Run))
{
    private readonly string[] _names = [.. options.AllKeys.Select(name => name.Trim())];

    public bool IsEmpty => Cells.Length == 0;

    public bool NamesSeries => _names.Length > 0;

    /// <summary>Gives the reading its key, if any field is one. False if that is too long.</summary>
    public bool TryRead(Row row, ref RecordReading reading)
    {
        if (IsEmpty || (reading.Name = Find(row)) is not null)
        {
            return true;
        }

        if (FirstTooLong(row, options.MaxKeyBytes) is >= 0 and var tooLong)
        {
            reading.RefuseLength("key", row[tooLong].Length, options.MaxKeyBytes);
            return false;
        }

        reading.Name = Add(row);
        return true;
    }

    // Records that lack their one key field form a series with no name.
    protected override RowKey NameOf(string[] texts) => texts is [""] ? new RowKey("") : RowKey.Of(_names, texts);
}
