namespace Regen.Connectors;

/// <summary>
/// The parts of a date and time as written: ISO 8601 and the common local forms. The framework's parser is not used,
/// because it fills what is absent from the machine's clock and guesses at the order of day and month.
/// </summary>
internal struct WrittenTime
{
    private Three _numbers;
    private Three _digits;
    private int _count;
    private int _month;
    private byte _separator;
    private long? _clock;
    private int? _offsetMinutes;
    private bool _isValid;

    /// <summary>The order that the date proves, by having a day above 12.</summary>
    public readonly DateOrder Clue =>
        !_isValid || !(HasYearLast || HasNoYear) ? DateOrder.Auto
        : _numbers[0] > 12 ? DateOrder.Dmy : _numbers[1] > 12 ? DateOrder.Mdy : DateOrder.Auto;

    public readonly bool HasClock => _clock is not null;

    /// <summary>The first two numbers of a date such as <c>14-03 09:00:00</c>; null for a date of any other form.</summary>
    public readonly (int First, int Second)? DayAndMonth => _isValid && HasNoYear ? (_numbers[0], _numbers[1]) : null;

    private readonly bool HasNoYear =>
        _month == 0 && _count == 2 && _digits[0] == 2 && _digits[1] == 2 && _separator is (byte)'-' or (byte)'/' && HasClock;

    private readonly bool HasYearLast => _month == 0 && _count == 3 && _digits[0] <= 2;

    public static WrittenTime Read(ReadOnlySpan<byte> text)
    {
        var time = new WrittenTime { _isValid = text.Length <= 100 };
        for (var at = 0; at < text.Length && time._isValid;)
        {
            var b = text[at];
            if (b is (byte)'(' or (byte)'[' && time._offsetMinutes is not null)
            {
                break;   // The zone's name, after its offset.
            }

            time._isValid = CellText.IsDigit(b) ? time.ReadNumber(text, ref at)
                : CellText.IsLetter(b) ? time.ReadWord(text, ref at)
                : b is (byte)'+' or (byte)'-' && time.HasClock ? time.ReadOffset(text, ref at)
                : time.ReadSeparator(text, ref at);
        }

        return time;
    }

    public readonly TimeKind Resolve(DateOrder order, out long ticks)
    {
        ticks = 0;
        var (a, b, c) = (_numbers[0], _numbers[1], _numbers[2]);
        order = order != DateOrder.Auto ? order : _separator == '.' && b <= 12 ? DateOrder.Dmy : Clue;
        var (kind, year, month, day) = (_count, _month) switch
        {
            (0, 0) when HasClock => (TimeKind.Clock, 1970, 1, 1),
            (1, > 0) when HasClock => (TimeKind.Yearless, 1972, _month, a),
            (2, > 0) => _digits[0] == 4 ? (TimeKind.Time, a, _month, b) : (TimeKind.Time, Year(1), _month, a),
            (2, 0) when _digits[0] == 4 && _digits[1] == 2 && _separator == '-' && !HasClock => (TimeKind.Time, a, b, 1),
            (2, 0) when HasNoYear => order == DateOrder.Mdy ? (TimeKind.Yearless, 1972, a, b)
                : (order == DateOrder.Dmy ? TimeKind.Yearless : TimeKind.Ambiguous, 1972, b, a),
            (3, 0) when _digits[0] == 4 => (TimeKind.Time, a, b, c),

            // 25-03-04 might start with its year.
            (3, 0) when HasYearLast && _separator is not (0 or (byte)' ') && (_separator != '-' || _digits[2] == 4) =>
                order == DateOrder.Mdy ? (TimeKind.Time, Year(2), a, b)
                : (order == DateOrder.Dmy || a == b ? TimeKind.Time : TimeKind.Ambiguous, Year(2), b, a),
            _ => default,
        };

        // No day or month has three digits, as a group of 1,003.64 does.
        if (!_isValid || _digits[0] == 3 || _digits[1] == 3 || _digits[2] == 3
            || year is < 2 or > 9998 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return TimeKind.Unreadable;
        }

        ticks = new DateTime(year, month, day).Ticks + (_clock ?? 0) - ((_offsetMinutes ?? 0) * TimeSpan.TicksPerMinute);
        return kind;
    }

    private static long Digits(ReadOnlySpan<byte> text, ref int at, out int count)
    {
        long number = 0;
        for (count = 0; at < text.Length && CellText.IsDigit(text[at]); at++, count++)
        {
            number = (number * 10) + text[at] - '0';
        }

        return number;
    }

    private static bool Skip(ReadOnlySpan<byte> text, ref int at, char mark)
    {
        var found = at + 1 < text.Length && text[at] == mark && CellText.IsDigit(text[at + 1]);
        at += found ? 1 : 0;
        return found;
    }

    private readonly int Year(int index) => _digits[index] switch
    {
        4 => _numbers[index],
        2 => _numbers[index] + (_numbers[index] < 70 ? 2000 : 1900),
        _ => 0,
    };

    private bool ReadNumber(ReadOnlySpan<byte> text, ref int at)
    {
        var number = Digits(text, ref at, out var digits);
        if (digits <= 2 && Skip(text, ref at, ':'))
        {
            var minute = Digits(text, ref at, out var minuteDigits);
            var secondDigits = 2;
            var second = Skip(text, ref at, ':') ? Digits(text, ref at, out secondDigits) : -1;
            return minuteDigits <= 2 && secondDigits <= 2 && SetClock(number, minute, second, text, ref at);
        }

        if (digits is 8 or 14 && _count == 0)
        {
            var date = (int)(digits == 8 ? number : number / 1_000_000);
            (_numbers[0], _numbers[1], _numbers[2], _digits[0], _count) = (date / 10_000, date / 100 % 100, date % 100, 4, 3);
            if (digits == 8)
            {
                return true;
            }

            (number, digits) = (number % 1_000_000, 6);
        }

        if (_count == 3)
        {
            return digits == 6 && SetClock(number / 10_000, number / 100 % 100, number % 100, text, ref at);
        }

        (_numbers[_count], _digits[_count]) = ((int)number, digits);
        _count++;
        return digits <= 4;
    }

    /// <summary>Sets the time of day, reading any fraction. A second of -1 was not written.</summary>
    private bool SetClock(long hour, long minute, long second, ReadOnlySpan<byte> text, ref int at)
    {
        var ticks = ((((hour * 60) + minute) * 60) + Math.Max(second, 0)) * TimeSpan.TicksPerSecond;
        if (second >= 0 && (Skip(text, ref at, '.') || Skip(text, ref at, ',')))
        {
            for (var worth = TimeSpan.TicksPerSecond / 10; at < text.Length && CellText.IsDigit(text[at]); worth /= 10)
            {
                ticks += (text[at++] - '0') * worth;
            }
        }

        var isFirst = !HasClock;
        _clock = ticks;
        return isFirst && minute < 60 && second <= 60 && ticks <= TimeSpan.TicksPerDay + TimeSpan.TicksPerSecond;
    }

    private bool ReadOffset(ReadOnlySpan<byte> text, ref int at)
    {
        var sign = text[at++] == '-' ? -1 : 1;
        var number = Digits(text, ref at, out var digits);
        var (hours, minutes) = digits == 4
            ? (number / 100, number % 100)
            : (number, Skip(text, ref at, ':') ? Digits(text, ref at, out _) : 0);
        var isFirst = _offsetMinutes is null or 0;
        _offsetMinutes = sign * (int)((hours * 60) + minutes);
        return isFirst && digits is 1 or 2 or 4 && hours <= 14 && minutes is >= 0 and < 60;
    }

    private bool ReadSeparator(ReadOnlySpan<byte> text, ref int at)
    {
        // Recent date libraries put a narrow no-break space before AM and PM.
        var b = text[at];
        var space = b < 0x80 ? 0 : text[at..].StartsWith("\u202f"u8) ? 3 : text[at..].StartsWith("\u00a0"u8) ? 2 : 0;
        at += Math.Max(space, 1);
        _separator = _count == 1 && _separator == 0 ? b : _separator;
        return space > 0
            || b is (byte)' ' or (byte)'-' or (byte)'/' or (byte)'.' or (byte)',' or (byte)':' or (byte)'_' or (byte)'@' or (byte)'\t';
    }

    private bool ReadWord(ReadOnlySpan<byte> text, ref int at)
    {
        var start = at;
        while (at < text.Length && CellText.IsLetter(text[at]))
        {
            at++;
        }

        var word = CellText.Lower(text[start..at], stackalloc char[10]);
        if (word is "t" or "at" or "st" or "nd" or "rd" or "th")
        {
            return true;
        }

        if (word is "am" or "pm")
        {
            const long Noon = 12 * TimeSpan.TicksPerHour;
            var fits = _clock < Noon + TimeSpan.TicksPerHour;
            _clock = (_clock % Noon) + (word is "pm" ? Noon : 0);
            return fits;
        }

        if (HasClock && TimeWords.ZoneMinutes(word) is { } zone)
        {
            _offsetMinutes ??= zone;
            return true;
        }

        if (_month == 0 && TimeWords.Month(word) is > 0 and var month)
        {
            _month = month;
            return true;
        }

        return TimeWords.IsWeekday(word) || _offsetMinutes is not null;
    }

    [System.Runtime.CompilerServices.InlineArray(3)]
    private struct Three
    {
        private int _first;
    }
}
