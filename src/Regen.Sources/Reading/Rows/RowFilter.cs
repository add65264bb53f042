using System.Text;

namespace Regen.Connectors;

/// <summary>The <c>COLUMN=TEXT</c> conditions. Those on one column are alternatives; every column named must match.</summary>
internal sealed class RowFilter
{
    private readonly int[] _cells;
    private readonly byte[][] _texts;

    public RowFilter(IReadOnlyList<string> conditions, int[] cells)
    {
        _cells = cells;
        _texts = new byte[conditions.Count][];
        for (var i = 0; i < _texts.Length; i++)
        {
            var text = conditions[i][(conditions[i].IndexOf('=', StringComparison.Ordinal) + 1)..];
            _texts[i] = Encoding.UTF8.GetBytes(CellText.Decode(CellText.Trim(Encoding.UTF8.GetBytes(text))));
        }
    }

    public bool IsEmpty => _cells.Length == 0;

    public static string ColumnOf(string condition) => condition[..condition.IndexOf('=', StringComparison.Ordinal)];

    /// <summary>A damaged row is kept, to be reported, unless it plainly belongs elsewhere.</summary>
    public bool Keeps(Row row)
    {
        foreach (var cell in _cells)
        {
            if (!Matches(cell, row[cell]) && (row.Problem is null || !row[cell].IsEmpty))
            {
                return false;
            }
        }

        return true;
    }

    public bool Keeps(MappedRow row)
    {
        foreach (var cell in _cells)
        {
            if (!Matches(cell, row[cell]))
            {
                return false;
            }
        }

        return true;
    }

    public bool Keeps(byte[][] row) => Array.TrueForAll(_cells, cell => Matches(cell, Sample.Cell(row, cell)));

    private bool Matches(int cell, ReadOnlySpan<byte> text)
    {
        for (var i = 0; i < _cells.Length; i++)
        {
            if (_cells[i] == cell && (text.SequenceEqual(_texts[i]) || (!Ascii.IsValid(text) && CellText.Decode(text) == CellText.Decode(_texts[i]))))
            {
                return true;
            }
        }

        return false;
    }
}
