using System.Globalization;
using System.Text;

namespace Regen.Connectors;

internal enum QuantityKind
{
    Unreadable,
    Number,

    /// <summary>No value, or one that is not finite.</summary>
    Missing,

    /// <summary>Like 1,234: a thousand times larger if its comma groups digits.</summary>
    Ambiguous,
}

/// <summary>A number as people write it: with either decimal mark, grouped digits, and a unit.</summary>
/// <param name="Kind">Whether there is a number.</param>
/// <param name="Number">The number as written, in its own unit.</param>
/// <param name="Unit">Its unit, if it has one.</param>
/// <param name="Marks">What its points and commas say about the decimal mark.</param>
internal readonly record struct Quantity(QuantityKind Kind, double Number = double.NaN, Unit? Unit = null, Marks Marks = default)
{
    private const int Longest = 400;

    /// <summary>The number in the unit's base.</summary>
    public double Scaled => Unit is null ? Number : Number * Unit.Factor / Unit.Divisor;

    /// <summary>Reads a cell. With no decimal mark given, 1.234 has a decimal point and 1,234 is ambiguous.</summary>
    public static Quantity Parse(ReadOnlySpan<byte> text, DecimalMark mark)
    {
        text = CellText.Trim(text);
        if (MissingValue.Is(text))
        {
            return new(QuantityKind.Missing);
        }

        return text.Length > Longest
            ? default
            : ParseSigned(Ascii.IsValid(text) ? text : Encoding.UTF8.GetBytes(CellText.Narrow(CellText.Decode(text))), mark);
    }

    /// <summary>Reads the value of a row or a record. It may also be a bound, a count out of another, or a clock.</summary>
    public static Quantity ParseValue(ReadOnlySpan<byte> text, DecimalMark mark) =>
        Parse(Bound.Strip(OutOf.First(text)), mark) is { Kind: not QuantityKind.Unreadable } quantity ? quantity : ParseClock(text);

    /// <summary>Reads a duration written as a clock, such as 1:02:03.5, in seconds.</summary>
    public static Quantity ParseClock(ReadOnlySpan<byte> text)
    {
        var colon = text.IndexOf((byte)':');
        return colon > 0 && text[colon..] is [_, _, _, (byte)':', >= (byte)'0', _, ..] rest
            && int.TryParse(text[..colon], NumberStyles.None, null, out var hours)
            && int.TryParse(rest[1..3], NumberStyles.None, null, out var minutes) && minutes < 60
            && PlainNumber.TryParse(rest[4..], out var seconds) && seconds < 60
            ? new(QuantityKind.Number, (hours * 3600.0) + (minutes * 60) + seconds, Unit.Seconds)
            : default;
    }

    private static Quantity ParseSigned(ReadOnlySpan<byte> text, DecimalMark mark)
    {
        var negative = text is [(byte)'-', ..];
        text = text is [(byte)'-' or (byte)'+', ..] ? text[1..] : text;
        var sign = text is [(byte)'$', ..] ? 1 : text.StartsWith("€"u8) ? 3 : text.StartsWith("£"u8) || text.StartsWith("¥"u8) ? 2 : 0;
        var quantity = ParseUnsigned(CellText.Trim(text[sign..]), mark);
        if (sign > 0)
        {
            quantity = quantity.Unit is null ? quantity with { Unit = Unit.Find(text[..sign]) } : default;
        }

        return negative ? quantity with { Number = 0 - quantity.Number } : quantity;
    }

    private static Quantity ParseUnsigned(ReadOnlySpan<byte> text, DecimalMark mark)
    {
        var digits = DigitsLength(text);
        var end = digits + ExponentLength(text[digits..]);
        if (digits == 0 || !Marks.TryRead(text[..digits], out var marks))
        {
            return default;
        }

        Span<byte> plain = stackalloc byte[end];
        var length = marks.WritePlain(text[..digits], mark, plain);
        text[digits..end].CopyTo(plain[Math.Max(length, 0)..]);
        if (length < 0 || !plain[..length].ContainsAnyInRange((byte)'0', (byte)'9'))
        {
            return default;
        }

        if (!PlainNumber.TryParse(plain[..(length + end - digits)], out var number))
        {
            return new(QuantityKind.Missing);
        }

        // Nobody groups the digits before an exponent.
        if (end > digits && marks.IsAmbiguous)
        {
            marks = marks with { IsAmbiguous = false };
            if (mark != DecimalMark.Auto && mark != marks.Mark)
            {
                return default;
            }
        }

        var kind = mark == DecimalMark.Auto && marks is { IsAmbiguous: true, Mark: DecimalMark.Comma }
            ? QuantityKind.Ambiguous
            : QuantityKind.Number;
        var rest = CellText.Trim(text[end..]);
        return rest.IsEmpty ? new(kind, number, null, marks)
            : Unit.Find(rest) is { } unit ? new(kind, number, unit, marks)
            : ParseCompound(number, rest, mark);
    }

    /// <summary>Reads a duration in parts, such as 1h2m3.5s or 2 days 01:30:00, given its first number.</summary>
    private static Quantity ParseCompound(double number, ReadOnlySpan<byte> rest, DecimalMark mark)
    {
        var next = rest.IndexOfAnyInRange((byte)'0', (byte)'9');
        if (next < 1 || Unit.Find(CellText.Trim(rest[..next]))?.AsDuration is not { } unit)
        {
            return default;
        }

        var tail = ParseClock(rest[next..]) is { Kind: QuantityKind.Number } clock ? clock : ParseUnsigned(rest[next..], mark);
        var seconds = tail.Unit?.AsDuration?.In(Unit.Seconds, tail.Number);
        return seconds < unit.In(Unit.Seconds, 1)
            ? tail with { Number = unit.In(Unit.Seconds, number) + seconds.Value, Unit = Unit.Seconds }
            : default;
    }

    private static int DigitsLength(ReadOnlySpan<byte> text)
    {
        var at = 0;
        while (at < text.Length && (CellText.IsDigit(text[at]) || text[at] is (byte)'.' or (byte)','
            || (Marks.IsSpacer(text[at]) && at + 1 < text.Length && CellText.IsDigit(text[at + 1]))))
        {
            at++;
        }

        return at;
    }

    private static int ExponentLength(ReadOnlySpan<byte> text)
    {
        var first = text is [_, (byte)'-' or (byte)'+', ..] ? 2 : 1;
        var at = first;
        while (at < text.Length && CellText.IsDigit(text[at]))
        {
            at++;
        }

        return at > first && (text[0] | 0x20) == 'e' ? at : 0;
    }
}
