namespace Regen.Connectors;

internal enum CellKind : byte
{
    Empty,
    Missing,
    Number,
    Time,
    Text,
}

/// <summary>Sorts cells into kinds, to find a table's shape.</summary>
internal static class CellKinds
{
    /// <summary>A column's kind, from how many cells of each kind it has. Numbers win a tie.</summary>
    public static CellKind Commonest(ReadOnlySpan<int> counts)
    {
        var (numbers, times, texts) = (counts[(int)CellKind.Number], counts[(int)CellKind.Time], counts[(int)CellKind.Text]);
        return numbers + times + texts == 0 ? CellKind.Empty
            : numbers >= times && numbers >= texts ? CellKind.Number
            : times >= texts ? CellKind.Time
            : CellKind.Text;
    }

    public static CellKind Of(ReadOnlySpan<byte> cell)
    {
        if (cell.IsEmpty || PlainNumber.TryParse(cell, out _))
        {
            return cell.IsEmpty ? CellKind.Empty : CellKind.Number;
        }

        if (!cell.ContainsAnyInRange((byte)'0', (byte)'9') && cell[0] < 0x80)
        {
            return MissingValue.Is(cell) ? CellKind.Missing : CellKind.Text;
        }

        if (WrittenTime.Read(cell is [(byte)'[', .. var inner, (byte)']'] ? inner : cell)
            .Resolve(DateOrder.Auto, out _) != TimeKind.Unreadable)
        {
            return CellKind.Time;
        }

        if (IsAddress(cell))
        {
            return CellKind.Text;
        }

        // An unknown unit counts only after a space: 12ab is more likely an identifier.
        var quantity = Quantity.Parse(Bound.Strip(OutOf.First(cell)), DecimalMark.Auto);
        return quantity.Kind == QuantityKind.Missing ? CellKind.Missing
            : quantity.Kind != QuantityKind.Unreadable && (quantity.Unit is null or { IsKnown: true } || cell.Contains((byte)' '))
                ? CellKind.Number
            : CellKind.Text;
    }

    /// <summary>Whether the cell is like 192.168.100.200, which would pass for a number with its thousands grouped.</summary>
    private static bool IsAddress(ReadOnlySpan<byte> cell)
    {
        var parts = 0;
        foreach (var part in cell.Split((byte)'.'))
        {
            parts += PlainNumber.TryParse(cell[part], out var number) && number <= 255 ? 1 : 5;
        }

        return parts == 4;
    }
}
