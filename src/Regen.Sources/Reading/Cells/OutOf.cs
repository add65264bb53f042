namespace Regen.Connectors;

/// <summary>A cell such as <c>993MiB / 7.75GiB</c>, which gives what is used and then its limit.</summary>
internal static class OutOf
{
    /// <summary>The first part of such a cell, or the whole of any other. Without spaces or units, <c>3/10</c> may be a date.</summary>
    public static ReadOnlySpan<byte> First(ReadOnlySpan<byte> cell)
    {
        var spaced = cell.IndexOf(" / "u8);
        var slash = spaced >= 0 ? spaced + 1 : cell.IndexOf((byte)'/');
        return slash > 0 && IsAmount(cell[..slash], spaced < 0) && IsAmount(cell[(slash + 1)..], spaced < 0) ? cell[..slash] : cell;
    }

    private static bool IsAmount(ReadOnlySpan<byte> part, bool needsUnit) =>
        Quantity.Parse(part, DecimalMark.Auto) is { Kind: QuantityKind.Number or QuantityKind.Ambiguous } amount
        && (amount.Unit?.IsKnown ?? !needsUnit);
}
