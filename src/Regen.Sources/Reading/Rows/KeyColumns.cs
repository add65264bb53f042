using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Unicode;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Reads the columns that sort rows into series, sides and runs.</summary>
internal sealed class KeyColumns
{
    private readonly KeyTable _table = new();
    private readonly KeyDoubts _doubts;
    private readonly Format _format;
    private readonly string[] _names;
    private readonly bool _isDefault;
    private readonly int _by;
    private readonly int _run;
    private readonly int _maxBytes;
    private byte[] _joined = [];

    /// <param name="format">The input's form.</param>
    /// <param name="columns">The column of each part.</param>
    /// <param name="cells">The cell of a row that holds each part.</param>
    /// <param name="options">What the user called the columns.</param>
    /// <param name="notices">Where doubts about keys go.</param>
    public KeyColumns(Format format, Columns columns, Columns cells, ReadOptions options, Notices notices)
    {
        (_format, _doubts, _by, _run) = (format, new KeyDoubts(notices), cells.By, cells.Run);
        var (given, keys) = (options.AllKeys, columns.Keys);
        _isDefault = keys is [var only] && only == format.DefaultKey;
        _maxBytes = options.MaxKeyBytes * (keys.Contains(format.DefaultKey) ? 8 : 1);
        _names = new string[keys.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            _names[i] = _isDefault || ColumnNames.IsNumber(given[i], out _) ? ColumnNames.Label(format.Names, keys[i]) : given[i].Trim();
        }

        Cells = cells.Sorting;
    }

    /// <summary>The cells that are read.</summary>
    public int[] Cells { get; }

    /// <summary>The key of a row like one that has been read, else null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowKey? Find<TRow>(TRow row)
        where TRow : ICells, allows ref struct => _table.Find(Cells.Length == 1 ? row[Cells[0]] : Join(row));

    /// <exception cref="InputException">A key is too long.</exception>
    public RowKey Read(Row row) => Find(row) ?? Add(row);

    /// <summary>The key of a row that is a run of its own, with this number.</summary>
    public RowKey ReadAsRun(Row row, long number)
    {
        var key = Read(row);
        return new(key.Series, key.Labels) { By = key.By, Run = number.ToString(CultureInfo.InvariantCulture) };
    }

    private RowKey Add(Row row)
    {
        var texts = Array.ConvertAll(Cells, cell => row[cell].Length <= _maxBytes ? CellText.Decode(row[cell]) : throw InputException.OfRow(
            row.Line, $"the key {Excerpt.Of(row[cell])} is longer than {Excerpt.Count(_maxBytes)} bytes", "If that is right, raise --max-key-bytes."));
        var named = RowKey.Of(_names, texts);
        var key = new RowKey(named.Series, _isDefault ? _format.Labels : named.Labels) { By = Text(row, _by), Run = Text(row, _run) };
        _table.Add(Cells.Length == 1 ? row[Cells[0]] : Join(row), key);
        _doubts.Check(Array.TrueForAll(Cells, cell => Utf8.IsValid(row[cell])), key.Series);
        return key;
    }

    private static string? Text(Row row, int cell) => cell < 0 ? null : row[cell].IsEmpty ? RowKey.Blank : CellText.Decode(row[cell]);

    /// <summary>The cells, each after its length.</summary>
    private ReadOnlySpan<byte> Join<TRow>(TRow row)
        where TRow : ICells, allows ref struct
    {
        var length = 0;
        foreach (var cell in Cells)
        {
            var text = row[cell];
            if (_joined.Length < length + sizeof(int) + text.Length)
            {
                Array.Resize(ref _joined, 2 * (length + sizeof(int) + text.Length));
            }

            BitConverter.TryWriteBytes(_joined.AsSpan(length), text.Length);
            text.CopyTo(_joined.AsSpan(length + sizeof(int)));
            length += sizeof(int) + text.Length;
        }

        return _joined.AsSpan(0, length);
    }
}
