using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Regen.Connectors;

/// <summary>
/// Reads the commonest form of a time, <c>2025-03-14T14:45:07.25+01:00</c> with or without its fraction and offset.
/// It gives what <see cref="WrittenTime"/> gives, several times faster, by remembering the minute that it read last.
/// </summary>
internal struct IsoTime
{
    private const int MinuteLength = 16;

    private Vector128<byte> _minute;
    private long _minuteTicks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> text, out long ticks)
    {
        ticks = 0;
        if (text.Length < MinuteLength + 3 || text[MinuteLength] != ':' || !TryTwoDigits(text, MinuteLength + 1, out var second)
            || second > 59
            || ((Vector128.Create(text) != _minute || _minuteTicks == 0) && !TryReadMinute(text[..MinuteLength])))
        {
            return false;
        }

        var (at, fraction) = (MinuteLength + 3, 0);
        if (at + 1 < text.Length && text[at] is (byte)'.' or (byte)',' && CellText.IsDigit(text[at + 1]))
        {
            ReadOnlySpan<int> worths = [1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
            for (var place = 0; ++at < text.Length && CellText.IsDigit(text[at]); place++)
            {
                fraction += place < worths.Length ? (text[at] - '0') * worths[place] : 0;
            }
        }

        var offset = at == text.Length || (at + 1 == text.Length && text[at] == 'Z') ? 0 : OffsetMinutes(text[at..]);
        ticks = _minuteTicks + (second * TimeSpan.TicksPerSecond) + fraction - (offset.GetValueOrDefault() * TimeSpan.TicksPerMinute);
        return offset is not null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryTwoDigits(ReadOnlySpan<byte> text, int at, out int number)
    {
        number = (10 * (text[at] - '0')) + text[at + 1] - '0';
        return CellText.IsDigit(text[at]) && CellText.IsDigit(text[at + 1]);
    }

    private static int? OffsetMinutes(ReadOnlySpan<byte> text) =>
        text is [(byte)'+' or (byte)'-', _, _, (byte)':', _, _] or [(byte)'+' or (byte)'-', _, _, _, _]
        && TryTwoDigits(text, 1, out var hours) && TryTwoDigits(text, text.Length - 2, out var minutes) && hours <= 14 && minutes < 60
            ? (text[0] == '-' ? -1 : 1) * ((60 * hours) + minutes)
            : null;

    private bool TryReadMinute(ReadOnlySpan<byte> text)
    {
        if (text is not [_, _, _, _, (byte)'-', _, _, (byte)'-', _, _, (byte)'T' or (byte)' ', _, _, (byte)':', _, _]
            || !TryTwoDigits(text, 0, out var century) || !TryTwoDigits(text, 2, out var year) || !TryTwoDigits(text, 5, out var month)
            || !TryTwoDigits(text, 8, out var day) || !TryTwoDigits(text, 11, out var hour) || !TryTwoDigits(text, 14, out var minute)
            || century is < 10 or > 98 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year += 100 * century, month)
            || hour > 23 || minute > 59)
        {
            return false;
        }

        (_minute, _minuteTicks) = (Vector128.Create(text), new DateTime(year, month, day, hour, minute, 0).Ticks);
        return true;
    }
}
