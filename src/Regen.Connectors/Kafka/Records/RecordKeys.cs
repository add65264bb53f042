using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Reads the fields that sort records into series, sides and runs, and names them as a file's are.</summary>
internal sealed class RecordKeys
{
    private readonly KeyTable _table = new();
    private readonly ReadOptions _options;
    private readonly string[] _names;
    private readonly int[] _cells;
    private readonly List<byte> _joined = [];

    /// <param name="options">Names the fields.</param>
    /// <param name="cellOf">Gives a field a cell of the row.</param>
    public RecordKeys(ReadOptions options, Func<string, int> cellOf)
    {
        _options = options;
        _names = [.. options.AllKeys.Select(name => name.Trim())];
        _cells = [.. _names.Append(options.By).Append(options.Run).OfType<string>().Select(cellOf)];
    }

    public bool IsEmpty => _cells.Length == 0;

    public bool NamesSeries => _names.Length > 0;

    /// <summary>Gives the reading its key, if any field is one. False if that is too long.</summary>
    public bool TryRead(Row row, ref RecordReading reading)
    {
        if (IsEmpty)
        {
            return true;
        }

        var joined = _cells.Length == 1 ? row[_cells[0]] : Join(row);
        reading.Name = _table.Find(joined);
        return reading.Name is not null || TryAdd(row, joined, ref reading);
    }

    private bool TryAdd(Row row, scoped ReadOnlySpan<byte> joined, ref RecordReading reading)
    {
        if (_cells.Max(cell => row[cell].Length) is var longest && longest > _options.MaxKeyBytes)
        {
            reading.RefuseLength("key", longest, _options.MaxKeyBytes);
            return false;
        }

        // Records that lack their one key field form a series with no name.
        var texts = Array.ConvertAll(_cells, cell => CellText.Decode(row[cell]));
        var named = _names.Length == 1 && texts[0].Length == 0 ? new RowKey("") : RowKey.Of(_names, texts);
        _table.Add(joined, reading.Name = new RowKey(named.Series, named.Labels)
        {
            By = _options.By is null ? null : OrBlank(texts[_names.Length]),
            Run = _options.Run is null ? null : OrBlank(texts[^1]),
        });
        return true;

        static string OrBlank(string text) => text.Length == 0 ? RowKey.Blank : text;
    }

    /// <summary>The cells, each after its length.</summary>
    private ReadOnlySpan<byte> Join(Row row)
    {
        _joined.Clear();
        Span<byte> length = stackalloc byte[sizeof(int)];
        foreach (var cell in _cells)
        {
            BitConverter.TryWriteBytes(length, row[cell].Length);
            _joined.AddRange(length);
            _joined.AddRange(row[cell]);
        }

        return System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_joined);
    }
}
