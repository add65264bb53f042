using System.Globalization;

namespace Regen.Connectors;

/// <summary>One cell less another.</summary>
internal static class Difference
{
    /// <summary>From here on, a double's rounding would show in the small gap between two epoch times.</summary>
    private const double Large = 1e6;

    /// <summary>Every whole number below this is a double.</summary>
    private const double Exact = 1L << 53;

    /// <summary>The difference of two numbers, from their digits where the doubles have lost some.</summary>
    public static double OfNumbers(ReadOnlySpan<byte> firstCell, double first, ReadOnlySpan<byte> secondCell, double second)
    {
        var isExact = Math.Abs(first) < Large || (Math.Abs(first) < Exact && double.IsInteger(first) && double.IsInteger(second));
        return !isExact && TryDigits(firstCell, first, out var a) && TryDigits(secondCell, second, out var b)
            ? (double)(a - b)
            : first - second;
    }

    /// <summary>The seconds from the second time to the first, and how sure a time each is. Null if neither is written as one.</summary>
    public static TimeKind? OfTimes(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, TimeParser parser, out double seconds)
    {
        seconds = double.NaN;
        if (CellKinds.Of(first) != CellKind.Time && CellKinds.Of(second) != CellKind.Time)
        {
            return null;
        }

        var (kind, other) = (parser.Parse(first, out var end), parser.Parse(second, out var start));
        if (kind == TimeKind.Ambiguous || other == TimeKind.Ambiguous)
        {
            return TimeKind.Ambiguous;
        }

        if (kind != other || kind == TimeKind.Unreadable)
        {
            return TimeKind.Unreadable;
        }

        // A clock starts again at midnight, and a date without a year at New Year.
        var period = TimeSpan.TicksPerDay * kind switch { TimeKind.Clock => 1, TimeKind.Yearless => 366, _ => 0 };
        seconds = (end - start + (end - start < -period / 2 ? period : 0)) / (double)TimeSpan.TicksPerSecond;
        return kind;
    }

    /// <summary>False if the cell is not just this number, as when it has a unit.</summary>
    private static bool TryDigits(ReadOnlySpan<byte> cell, double number, out decimal digits)
    {
        digits = 0;
        return Math.Abs(number) < 1e27 && PlainNumber.TryParse(cell, out var plain) && plain == number
            && decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out digits);
    }
}
