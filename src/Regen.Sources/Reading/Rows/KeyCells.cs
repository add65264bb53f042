using System.Runtime.CompilerServices;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Reads the cells that sort the rows of a file or a topic into series, sides and runs. Like rows share one key.</summary>
/// <param name="keys">The cells that name a series.</param>
/// <param name="by">The cell of the side, or -1.</param>
/// <param name="run">The cell of the run, or -1.</param>
internal abstract class KeyCells(int[] keys, int by, int run)
{
    private readonly KeyTable _table = new();
    private byte[] _joined = [];

    /// <summary>All the cells that are read.</summary>
    public int[] Cells { get; } = Array.FindAll<int>([.. keys, by, run], cell => cell >= 0);

    /// <summary>The key of a row like one that has been read, else null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowKey? Find<TRow>(TRow row)
        where TRow : ICells, allows ref struct => _table.Find(Cells.Length == 1 ? row[Cells[0]] : Join(row));

    /// <summary>The first of the cells that is longer than a limit, or -1.</summary>
    protected int FirstTooLong(Row row, int maxBytes) => Cells.FirstOrDefault(cell => row[cell].Length > maxBytes, -1);

    /// <summary>Makes and remembers the key of a row that <see cref="Find"/> does not know.</summary>
    protected RowKey Add(Row row)
    {
        var named = NameOf([.. keys.Where(cell => cell >= 0).Select(cell => CellText.Decode(row[cell]))]);
        var key = new RowKey(named.Series, named.Labels) { By = Text(row, by), Run = Text(row, run) };
        _table.Add(Cells.Length == 1 ? row[Cells[0]] : Join(row), key);
        return key;
    }

    /// <summary>The name and labels of the series whose key cells hold these texts.</summary>
    protected abstract RowKey NameOf(string[] texts);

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
