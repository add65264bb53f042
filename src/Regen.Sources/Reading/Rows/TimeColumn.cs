using System.Runtime.CompilerServices;

namespace Regen.Connectors;

/// <summary>Reads a column of times in one date order and one unit, and carries a clock past midnight and a date past New Year.</summary>
internal sealed class TimeColumn(ReadOptions options)
{
    private const long LastTicks = 3_155_000_000_000_000_000;

    /// <summary>Live input is called newest-first, and stopped, after this many steps back.</summary>
    private const int MostStepsBack = 50;

    private TimeParser _parser = new(options.DateOrder, options.TimeUnit);
    private IsoTime _iso;
    private long _latest;
    private long _carry;
    private long _forward;
    private long _backward;
    private int _cell;
    private int _clockCell;
    private string _name = "";
    private InputOrder _order;

    /// <summary>The time last read, which stands in for that of a skipped row.</summary>
    public long Latest => _latest;

    /// <summary>The order of day and month, from the first row on which either cell has a day above 12.</summary>
    public static DateOrder FindOrder(Row row, LookAhead ahead, int cell, int other)
    {
        static DateOrder Clue(ReadOnlySpan<byte> text) => WrittenTime.Read(text.Trim("[]"u8)).Clue;

        var order = DateOrder.Auto;
        ahead.Visit(
            row, isVital: true, next => (order = Clue(next[cell])) == DateOrder.Auto && (order = Clue(next[other])) == DateOrder.Auto);
        return order != DateOrder.Auto ? order : throw InputException.OfRow(
            row.Line,
            $"the date {Excerpt.Of(row[cell])} is ambiguous",
            "Give ReadOptions.DateOrder = dmy if the day comes first, or ReadOptions.DateOrder = mdy if the month does.",
            isDoubt: true);
    }

    public void Bind(int cell, int clockCell, string name, InputOrder order) =>
        (_cell, _clockCell, _name, _order) = (cell, clockCell, name, order);

    /// <summary>Reads a cell about which nothing is left to decide; false for any other. <see cref="Accept"/> must follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadSettled(ReadOnlySpan<byte> text, bool isLive, out long ticks)
    {
        var isRead = _iso.TryRead(text, out ticks) || (ticks = ReadOtherSettled(text)) > 0;
        return isRead && _latest > 0 && _clockCell < 0 && !(isLive && ticks < _latest);
    }

    /// <summary>Makes a time the latest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Accept(long ticks)
    {
        _forward += _latest > 0 && ticks > _latest ? 1 : 0;
        _backward += ticks < _latest ? 1 : 0;
        _latest = ticks;
    }

    /// <summary>Reads any cell. Where the time is optional, one that cannot be read gives the latest time, or 0 before the first.</summary>
    public bool TryRead(Row row, LookAhead ahead, Notices notices, out long ticks)
    {
        var isRead = TryReadExactly(row, ahead, notices, out ticks);
        if (!isRead && options.IsTimeOptional)
        {
            ticks = _latest;
            notices.Once("rule-time", $"Line {Excerpt.Count(row.Line)}: {Excerpt.Of(row[_cell])} cannot be read as a time. "
                + "Such a row is taken at the time of the one before.");
        }

        return isRead || options.IsTimeOptional;
    }

    private bool TryReadExactly(Row row, LookAhead ahead, Notices notices, out long ticks)
    {
        var text = row[_cell];
        if (_latest == 0 && _parser.Unit == TimeUnit.Auto && !TimeParser.IsCompactDate(text)
            && Quantity.Parse(text, DecimalMark.Auto) is { Kind: QuantityKind.Number, Unit: null } first)
        {
            _parser = _parser with { Unit = ChooseUnit(first.Number, row, notices) };
        }

        var kind = _parser.Parse(text, row[_clockCell], out ticks);
        if (kind == TimeKind.Ambiguous)
        {
            var order = WrittenTime.Read(text.Trim("[]"u8)).DayAndMonth is { } date
                ? FindOrderWithoutYear(date, row, ahead, notices)
                : options.IsTimeOptional ? GuessOrder(row, ahead, notices)
                : FindOrder(row, ahead, _cell, _cell);
            _parser = _parser with { Order = order };
            kind = _parser.Parse(text, row[_clockCell], out ticks);
        }
        else if (kind is TimeKind.Time or TimeKind.Yearless && _parser.Order == DateOrder.Auto
            && text[..Math.Min(4, text.Length)].ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            _parser = _parser with { Order = WrittenTime.Read(text.Trim("[]"u8)).Clue };
        }

        if (kind == TimeKind.Unreadable)
        {
            return false;
        }

        ticks = Math.Clamp(
            kind == TimeKind.Time ? ticks : Carry(ticks, TimeSpan.TicksPerDay * (kind == TimeKind.Clock ? 1 : 366)), 1, LastTicks);
        Accept(ticks);
        if (ahead.IsLive && _backward >= MostStepsBack)
        {
            CheckOrder();
        }

        return true;
    }

    /// <summary>Refuses input that ran backwards after a sample that did not.</summary>
    public void CheckOrder()
    {
        if (_order == InputOrder.OldestFirst && options is { RowOrder: RowOrder.Auto, IsTimeOptional: false }
            && SampleTimes.IsBackwards(_forward, _backward))
        {
            throw new InputException("The rows run newest first. Give ReadOptions.RowOrder = newest-first to have them put in order, "
                + "or ReadOptions.RowOrder = oldest-first to take them as they come.");
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)_parser.Order);
        writer.Write((byte)_parser.Unit);
        writer.Write(_latest);
        writer.Write(_carry);
        writer.Write(_forward);
        writer.Write(_backward);
    }

    public void Restore(BinaryReader reader)
    {
        _parser = new TimeParser((DateOrder)reader.ReadByte(), (TimeUnit)reader.ReadByte());
        (_latest, _carry, _forward, _backward) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
    }

    /// <summary>The ticks of a number whose unit is known, or of a whole date whose order is; else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long ReadOtherSettled(ReadOnlySpan<byte> text)
    {
        var ticks = 0L;
        var kind = _parser.Unit != TimeUnit.Auto && PlainNumber.TryParse(text, out var number, out _)
            ? _parser.FromNumber(text, number, out ticks)
            : _parser.Order != DateOrder.Auto ? _parser.Parse(text, out ticks)
            : TimeKind.Unreadable;
        return kind == TimeKind.Time && ticks <= LastTicks ? ticks : 0;
    }

    /// <summary>Goes by a day above 12 in the rows at hand, and does not wait for one.</summary>
    private DateOrder GuessOrder(Row row, LookAhead ahead, Notices notices)
    {
        var order = DateOrder.Auto;
        ahead.Visit(row, isVital: false, next => (order = WrittenTime.Read(next[_cell].Trim("[]"u8)).Clue) == DateOrder.Auto);
        if (order == DateOrder.Auto)
        {
            notices.Once("date-order", $"The date {Excerpt.Of(row[_cell])} is taken to start with the day. "
                + "If it starts with the month, give ReadOptions.DateOrder = mdy.");
        }

        return order == DateOrder.Auto ? DateOrder.Dmy : order;
    }

    /// <summary>The number that changes at the next midnight is the day. Within one day, either order gives the same gaps.</summary>
    private DateOrder FindOrderWithoutYear((int First, int Second) date, Row row, LookAhead ahead, Notices notices)
    {
        var later = date;
        ahead.Visit(row, isVital: false, next => (later = WrittenTime.Read(next[_cell].Trim("[]"u8)).DayAndMonth ?? date) == date);
        if (later == date && ahead.IsLive)
        {
            notices.Once("date-order", $"The date {Excerpt.Of(row[_cell])} is taken to start with the day. "
                + "If it starts with the month, give ReadOptions.DateOrder = mdy.");
        }

        return later.First == date.First && later.Second != date.Second ? DateOrder.Mdy : DateOrder.Dmy;
    }

    /// <summary>Moves a time that repeats each period to the period nearest the row before.</summary>
    private long Carry(long ticks, long period)
    {
        var direction = _order == InputOrder.NewestFirst ? -1 : 1;
        var step = _latest == 0 ? 0 : (ticks + _carry - _latest) * direction;
        var periods = step < -period / 2 ? 1 : step > period - (period / 24) ? -1 : 0;
        _carry += periods * period * direction;
        return ticks + _carry;
    }

    private TimeUnit ChooseUnit(double first, Row row, Notices notices)
    {
        if (TimeParser.IsEpoch(first))
        {
            return TimeParser.UnitOf(first);
        }

        var named = Unit.InName(_name) is { Base: "s" } unit ? unit.Factor / unit.Divisor : 0;
        if (named is 1 or 1e-3 or 1e-6 or 1e-9)
        {
            return named switch { 1 => TimeUnit.S, 1e-3 => TimeUnit.Ms, 1e-6 => TimeUnit.Us, _ => TimeUnit.Ns };
        }

        var (line, cell) = (Excerpt.Count(row.Line), Excerpt.Of(row[_cell]));
        if ((named > 0 || first is >= 32_874 and < 55_000) && !options.IsTimeOptional)
        {
            // The spreadsheet dates of 1990 to 2050.
            throw new InputException($"Line {line}: the time {cell} is ambiguous. Say what it counts with ReadOptions.TimeUnit: s, ms, "
                + "us, ns, or spreadsheet for a spreadsheet's date.");
        }

        if (Math.Abs(first) < 1e8)
        {
            notices.Once("time-unit", $"Times such as {cell} are taken as seconds. If they count something else, "
                + "give ReadOptions.TimeUnit.");
        }

        return TimeParser.UnitOf(first);
    }
}
