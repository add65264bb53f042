using System.Globalization;
using System.Text.Unicode;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>The key columns of a file.</summary>
internal sealed class KeyColumns : KeyCells
{
    private readonly KeyDoubts _doubts;
    private readonly Format _format;
    private readonly string[] _names;
    private readonly bool _isDefault;
    private readonly int _maxBytes;

    /// <param name="format">The input's form.</param>
    /// <param name="columns">The column of each part.</param>
    /// <param name="cells">The cell of a row that holds each part.</param>
    /// <param name="options">What the user called the columns.</param>
    /// <param name="notices">Where doubts about keys go.</param>
    public KeyColumns(Format format, Columns columns, Columns cells, ReadOptions options, Notices notices)
        : base(cells.Keys, cells.By, cells.Run)
    {
        (_format, _doubts) = (format, new KeyDoubts(notices));
        var (given, keys) = (options.AllKeys, columns.Keys);
        _isDefault = keys is [var only] && only == format.DefaultKey;
        _maxBytes = options.MaxKeyBytes * (keys.Contains(format.DefaultKey) ? 8 : 1);
        _names = new string[keys.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            _names[i] = _isDefault || ColumnNames.IsNumber(given[i], out _) ? ColumnNames.Label(format.Names, keys[i]) : given[i].Trim();
        }
    }

    /// <exception cref="InputException">A key is too long.</exception>
    public RowKey Read(Row row) => Find(row) ?? CheckAndAdd(row);

    /// <summary>The key of a row that is a run of its own, with this number.</summary>
    public RowKey ReadAsRun(Row row, long number)
    {
        var key = Read(row);
        return new(key.Series, key.Labels) { By = key.By, Run = number.ToString(CultureInfo.InvariantCulture) };
    }

    protected override RowKey NameOf(string[] texts) =>
        _isDefault ? new(RowKey.Of(_names, texts).Series, _format.Labels) : RowKey.Of(_names, texts);

    private RowKey CheckAndAdd(Row row)
    {
        if (FirstTooLong(row, _maxBytes) is >= 0 and var tooLong)
        {
            throw InputException.OfRow(
                row.Line, $"the key {Excerpt.Of(row[tooLong])} is longer than {Excerpt.Count(_maxBytes)} bytes",
                "If that is right, raise ReadOptions.MaxKeyBytes.");
        }

        var key = Add(row);
        _doubts.Check(Array.TrueForAll(Cells, cell => Utf8.IsValid(row[cell])), key.Series);
        return key;
    }
}
