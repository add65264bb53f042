namespace Regen.Connectors;

/// <summary>What the points and commas of one number say about the decimal mark.</summary>
/// <param name="Mark">The decimal mark that the number implies; auto if it has no point or comma.</param>
/// <param name="IsAmbiguous">Whether its one mark might as well group thousands, as in 1,234 or 1.234.</param>
/// <param name="IsGrouped">Whether it surely groups its digits, as 1,234.5 and 1,234,567 do.</param>
internal readonly record struct Marks(DecimalMark Mark, bool IsAmbiguous = false, bool IsGrouped = false)
{
    /// <summary>Whether the byte groups digits whatever the decimal mark.</summary>
    public static bool IsSpacer(byte b) => b is (byte)' ' or (byte)'\'' or (byte)'_';

    /// <summary>Reads a run of digits and separators; false if no convention allows it.</summary>
    public static bool TryRead(ReadOnlySpan<byte> digits, out Marks marks)
    {
        var point = Fits(digits, (byte)'.', out var groupedIfPoint);
        var comma = Fits(digits, (byte)',', out var groupedIfComma);
        marks = point != comma ? new(point ? DecimalMark.Point : DecimalMark.Comma, IsGrouped: point ? groupedIfPoint : groupedIfComma)
            : groupedIfPoint != groupedIfComma ? new(groupedIfComma ? DecimalMark.Point : DecimalMark.Comma, IsAmbiguous: true)
            : default;
        return point || comma;
    }

    /// <summary>
    /// Writes the digits ungrouped and with a decimal point. Returns their length, or -1 if they contradict the column's mark.
    /// </summary>
    public int WritePlain(ReadOnlySpan<byte> digits, DecimalMark columnMark, Span<byte> plain)
    {
        var mark = columnMark == DecimalMark.Auto ? Mark : columnMark;
        if (Mark != DecimalMark.Auto && Mark != mark && !IsAmbiguous)
        {
            return -1;
        }

        var length = 0;
        foreach (var b in digits)
        {
            if (CellText.IsDigit(b) || b == (mark == DecimalMark.Comma ? ',' : '.'))
            {
                plain[length++] = b == ',' ? (byte)'.' : b;
            }
        }

        return length;
    }

    /// <summary>Whether the text is a number with this decimal mark. Groups hold three digits, or two as in India's 12,34,567.</summary>
    private static bool Fits(ReadOnlySpan<byte> digits, byte mark, out bool grouped)
    {
        var at = digits.IndexOf(mark);
        var whole = at < 0 ? digits : digits[..at];
        var first = whole.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        grouped = first >= 0;
        if (at >= 0 && digits[(at + 1)..].ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            return false;
        }

        if (!grouped)
        {
            return true;
        }

        var separator = whole[first];
        var size = separator == ',' && first < 3 && whole.Length > first + 3 && whole[first + 3] == ',' ? 2 : 3;
        var fits = first is >= 1 and <= 3 && whole[0] != '0';
        for (whole = whole[first..]; fits && !whole.IsEmpty;)
        {
            var length = whole.Length <= 4 ? 3 : size;
            fits = whole.Length > length && whole[0] == separator && !whole.Slice(1, length).ContainsAnyExceptInRange((byte)'0', (byte)'9')
                && (length == 3 || whole.Length > 4);
            whole = fits ? whole[(length + 1)..] : default;
        }

        return fits;
    }
}
