namespace Regen.Connectors;

/// <summary>The cells of one record.</summary>
internal interface ICells
{
    /// <summary>A cell, trimmed and unquoted.</summary>
    ReadOnlySpan<byte> this[int index] { get; }
}

/// <summary>A copy of the cells of one record, trimmed and unquoted. It is reused from record to record.</summary>
internal sealed class Row : ICells
{
    /// <summary>Cells past this many are dropped, though counted.</summary>
    public const int MaxCells = 1 << 16;

    private byte[] _bytes = new byte[256];
    private Cell[] _cells = new Cell[16];
    private int _used;

    public int Count { get; private set; }

    /// <summary>Where the record starts.</summary>
    public Cursor Start { get; set; }

    public long Line => Start.Lines + 1;

    /// <summary>Why the record cannot be trusted, if it cannot.</summary>
    public string? Problem { get; set; }

    /// <summary>Whether the record is the header of a table with other columns.</summary>
    public bool IsNewHeader { get; set; }

    /// <summary>Whether the record is a line that the pattern did not match, which is then its one cell.</summary>
    public bool IsUnmatched { get; set; }

    /// <summary>Whether the cells are those of a row of the table.</summary>
    public bool IsSound => Problem is null && !IsNewHeader && !IsUnmatched;

    /// <summary>A cell; empty if the row has none there.</summary>
    public ReadOnlySpan<byte> this[int index] =>
        (uint)index < (uint)Math.Min(Count, MaxCells) ? _bytes.AsSpan(_cells[index].Start, _cells[index].Length) : default;

    /// <summary>Whether the cell is a JSON number, whose point is decimal whatever the text around it uses.</summary>
    public bool IsLiteral(int index) => (uint)index < (uint)Math.Min(Count, MaxCells) && _cells[index].IsLiteral;

    /// <summary>Starts a record with this many empty cells.</summary>
    public void Clear(int count = 0)
    {
        (Count, _used, Problem, IsNewHeader, IsUnmatched) = (0, 0, null, false, false);
        while (Count < count)
        {
            Add(default);
        }
    }

    public void Add(ReadOnlySpan<byte> text)
    {
        if (Count++ >= MaxCells)
        {
            return;
        }

        if (Count > _cells.Length)
        {
            Array.Resize(ref _cells, _cells.Length * 2);
        }

        Set(Count - 1, text);
    }

    public void Set(int index, ReadOnlySpan<byte> text, bool isLiteral = false)
    {
        text = CellText.Trim(text);
        if (_used + text.Length > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * (_used + text.Length));
        }

        text.CopyTo(_bytes.AsSpan(_used));
        _cells[index] = new Cell(_used, text.Length, isLiteral);
        _used += text.Length;
    }

    /// <summary>Turns each pair of quotes in the last cell into one.</summary>
    public void UndoubleQuotesInLast()
    {
        if (Count > MaxCells)
        {
            return;
        }

        ref var cell = ref _cells[Count - 1];
        var text = _bytes.AsSpan(cell.Start, cell.Length);
        var length = 0;
        for (var at = 0; at < text.Length; at += text[at..] is [(byte)'"', (byte)'"', ..] ? 2 : 1)
        {
            text[length++] = text[at];
        }

        cell = cell with { Length = length };
    }

    public byte[][] ToArray()
    {
        var cells = new byte[Math.Min(Count, MaxCells)][];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = this[i].ToArray();
        }

        return cells;
    }

    private readonly record struct Cell(int Start, int Length, bool IsLiteral);
}
