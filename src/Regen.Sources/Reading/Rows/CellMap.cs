using System.Runtime.CompilerServices;

namespace Regen.Connectors;

/// <summary>Where a stretch of text starts and ends.</summary>
internal readonly record struct Extent(int Start, int End);

/// <summary>Where the cells of consecutive records lie in the unread text. Each record is one line.</summary>
internal sealed class CellMap(int width)
{
    /// <summary>Few enough for the map and its text to stay in the nearest caches.</summary>
    private const int UsualCells = 2048;

    /// <summary>How many cells each record has.</summary>
    public int Width => width;

    /// <summary>Each record's cells in turn.</summary>
    public Extent[] Cells { get; } = new Extent[Math.Max(UsualCells, width)];

    /// <summary>Where the line after each record starts.</summary>
    public int[] Ends { get; } = new int[Math.Max(UsualCells / width, 1)];
}

/// <summary>One record of a <see cref="CellMap"/>. The text has lost so many bytes at its start since it was mapped.</summary>
internal readonly ref struct MappedRow(ReadOnlySpan<byte> text, ReadOnlySpan<Extent> cells, int shift) : ICells
{
    private readonly ReadOnlySpan<byte> _text = text;
    private readonly ReadOnlySpan<Extent> _cells = cells;

    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var (start, end) = _cells[index];
            return CellText.Trim(_text.Slice(start - shift, end - start));
        }
    }

    /// <summary>Whether the cell has no quote after it, which in JSON makes it a number whose point is decimal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsBare(int index) => _text[_cells[index].End - shift] != '"';
}
