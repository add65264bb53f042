namespace Regen.Connectors;

/// <summary>Reads the value less another column: two numbers, or two times.</summary>
internal sealed class MinusColumn(ReadOptions options)
{
    private readonly NumberColumn _numbers = new(options);
    private DateOrder _order = options.DateOrder;
    private IsoTime _ends;
    private IsoTime _starts;
    private int _valueCell;
    private int _cell;
    private Unit? _valueHeaderUnit;
    private Unit? _headerUnit;

    public void Bind(Format format, Columns columns, Columns cells)
    {
        (_valueCell, _cell) = (cells.Value, cells.Minus);
        (_valueHeaderUnit, _headerUnit) = (format.UnitOf(columns.Value), format.UnitOf(columns.Minus));
        _numbers.Bind(cells.Minus, cells.Unit, _headerUnit, format.UsualMark);
    }

    /// <summary>Reads a row of plain numbers or ISO times about which nothing is left to decide; false for any other.</summary>
    public bool TryReadSettled(MappedRow row, bool hasLiterals, NumberColumn values, out double value)
    {
        if (_ends.TryRead(row[_valueCell], out var end) && _starts.TryRead(row[_cell], out var start))
        {
            value = (end - start) / (double)TimeSpan.TicksPerSecond;
            return values.Missing.IsEmpty && values.Unit == Unit.Seconds;
        }

        value = double.NaN;
        if (values.Unit is not null || _numbers.Unit is not null || _valueHeaderUnit != _headerUnit
            || !values.TryReadSettled(row[_valueCell], hasLiterals && row.IsBare(_valueCell), out var first)
            || !_numbers.TryReadSettled(row[_cell], hasLiterals && row.IsBare(_cell), out var second))
        {
            return false;
        }

        value = Difference.OfNumbers(row[_valueCell], first, row[_cell], second);
        return true;
    }

    /// <summary>Gives the difference, or the cell that is at fault.</summary>
    public (QuantityKind Kind, int Cell) Read(Row row, NumberColumn values, LookAhead ahead, Notices notices, out double value)
    {
        value = double.NaN;
        foreach (var cell in (ReadOnlySpan<int>)[_valueCell, _cell])
        {
            if (MissingValue.Is(row[cell]) || values.Missing.Has(row[cell]))
            {
                return (QuantityKind.Missing, cell);
            }
        }

        if (OfTimes(row, ahead, out value) is { } time)
        {
            var atFault = CellKinds.Of(row[_valueCell]) == CellKind.Time ? _cell : _valueCell;
            return (time != TimeKind.Unreadable && values.TryTakeSeconds() ? QuantityKind.Number : QuantityKind.Unreadable, atFault);
        }

        if (values.Read(row, ahead, notices, out var first) is not QuantityKind.Number and var kind)
        {
            return (kind, _valueCell);
        }

        kind = _numbers.Read(row, ahead, notices, out var second);
        var (unit, other) = (values.Unit ?? _valueHeaderUnit, _numbers.Unit ?? _headerUnit);
        if (unit is not null && other is not null && !unit.IsSameAs(other))
        {
            second = unit.Base == other.Base ? other.In(unit, second) : throw InputException.OfRow(
                row.Line, $"{Excerpt.Of(other.Name)} cannot be taken from {Excerpt.Of(unit.Name)}",
                "Check ReadOptions.Value and ReadOptions.Minus.");
        }

        value = Difference.OfNumbers(row[_valueCell], first, row[_cell], second);
        return (kind, _cell);
    }

    public void Write(BinaryWriter writer)
    {
        _numbers.Write(writer);
        writer.Write((byte)_order);
    }

    public void Restore(BinaryReader reader)
    {
        _numbers.Restore(reader);
        _order = (DateOrder)reader.ReadByte();
    }

    private TimeKind? OfTimes(Row row, LookAhead ahead, out double seconds)
    {
        var kind = Difference.OfTimes(row[_valueCell], row[_cell], new TimeParser(_order, options.TimeUnit), out seconds);
        if (kind == TimeKind.Ambiguous)
        {
            _order = TimeColumn.FindOrder(row, ahead, _valueCell, _cell);
            return OfTimes(row, ahead, out seconds);
        }

        _order = kind == TimeKind.Time && _order == DateOrder.Auto ? WrittenTime.Read(row[_valueCell]).Clue : _order;
        return kind;
    }
}
