using System.Runtime.CompilerServices;

namespace Regen.Connectors;

internal enum TimeKind
{
    Unreadable,
    Time,

    /// <summary>A time of day alone, placed on 1 January 1970.</summary>
    Clock,

    /// <summary>A date without a year, placed in 1972, a leap year.</summary>
    Yearless,

    /// <summary>Like 03/04/2025, with no order given.</summary>
    Ambiguous,
}

/// <summary>Reads timestamps to UTC ticks, with no regard to the machine's locale or time zone. It keeps no state.</summary>
internal readonly record struct TimeParser(DateOrder Order, TimeUnit Unit)
{
    private const long SpreadsheetEpoch = 599_264_352_000_000_000;

    /// <summary>The unit of an epoch time, from its size: each is right from 1973 to the year 5138.</summary>
    public static TimeUnit UnitOf(double number) => Math.Abs(number) switch
    {
        < 1e11 => TimeUnit.S,
        < 1e14 => TimeUnit.Ms,
        < 1e17 => TimeUnit.Us,
        _ => TimeUnit.Ns,
    };

    /// <summary>Whether the number, in some unit, is an epoch time from 2001 to 2099.</summary>
    public static bool IsEpoch(double number) => number / Math.Pow(1000, UnitOf(number) - TimeUnit.S) is >= 1e9 and < 4.1e9;

    /// <summary>Whether the digits spell a date, as 20250304 and 20250304101500 do.</summary>
    public static bool IsCompactDate(ReadOnlySpan<byte> text) =>
        text is { Length: 8 or 14 } and ([(byte)'1', (byte)'9', ..] or [(byte)'2', (byte)'0', ..])
        && !text.ContainsAnyExceptInRange((byte)'0', (byte)'9') && WrittenTime.Read(text).Resolve(DateOrder.Auto, out _) == TimeKind.Time;

    /// <summary>Reads a date and, unless it is empty, a time of day from another cell.</summary>
    public TimeKind Parse(ReadOnlySpan<byte> date, ReadOnlySpan<byte> clock, out long ticks)
    {
        var kind = Parse(date, out ticks);
        if (clock.IsEmpty || kind == TimeKind.Unreadable)
        {
            return kind;
        }

        var isClock = Parse(clock, out var timeOfDay) == TimeKind.Clock;
        ticks += timeOfDay - DateTime.UnixEpoch.Ticks;
        return isClock ? kind : TimeKind.Unreadable;
    }

    public TimeKind Parse(ReadOnlySpan<byte> text, out long ticks)
    {
        text = CellText.Trim(text);
        text = text is [(byte)'[', .. var inner, (byte)']'] ? CellText.Trim(inner) : text;
        if (Unit == TimeUnit.Auto && IsCompactDate(text))
        {
            return WrittenTime.Read(text).Resolve(Order, out ticks);
        }

        if (PlainNumber.TryParse(text, out var number))
        {
            return FromNumber(text, number, out ticks);
        }

        var kind = WrittenTime.Read(text).Resolve(Order, out ticks);
        if (kind == TimeKind.Unreadable && Quantity.Parse(text, DecimalMark.Auto) is { Kind: QuantityKind.Number } quantity)
        {
            return quantity.Unit is null ? FromNumber(default, quantity.Number, out ticks)
                : quantity.Unit.Base == "s" ? new TimeParser(Order, TimeUnit.S).FromNumber(default, quantity.Scaled, out ticks)
                : kind;
        }

        return kind;
    }

    /// <summary>Reads a number that the text spells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TimeKind FromNumber(ReadOnlySpan<byte> text, double number, out long ticks)
    {
        var unit = Unit == TimeUnit.Auto ? UnitOf(number) : Unit;
        var (origin, size) = unit switch
        {
            TimeUnit.S => (DateTime.UnixEpoch.Ticks, TimeSpan.TicksPerSecond),
            TimeUnit.Ms => (DateTime.UnixEpoch.Ticks, TimeSpan.TicksPerMillisecond),
            TimeUnit.Us => (DateTime.UnixEpoch.Ticks, TimeSpan.TicksPerMicrosecond),
            TimeUnit.Ns => (DateTime.UnixEpoch.Ticks, 0.01),
            _ => (SpreadsheetEpoch, (double)TimeSpan.TicksPerDay),
        };
        ticks = 0;
        if (!(origin + (number * size) is > 0 and < 3.155e18))
        {
            return TimeKind.Unreadable;
        }

        // A double holds an epoch time to about a microsecond, and a spreadsheet's to a millisecond: the rest is noise.
        var whole = Math.Floor(number);
        var grain =
            unit == TimeUnit.Spreadsheet ? TimeSpan.TicksPerMillisecond : Math.Abs(number) * size > 1e15 ? TimeSpan.TicksPerMicrosecond : 1;
        ticks = origin + (unit != TimeUnit.Ns ? ((long)whole * (long)size) + ((long)Math.Round((number - whole) * size / grain) * grain)
            : long.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var nanoseconds) ? nanoseconds / 100
            : (long)(number / 100));
        return TimeKind.Time;
    }
}
