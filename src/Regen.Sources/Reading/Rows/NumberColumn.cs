using System.Runtime.CompilerServices;
using System.Text;

namespace Regen.Connectors;

/// <summary>Reads a column of numbers in one decimal mark and one unit, each fixed by the first cell that shows it.</summary>
/// <param name="options">The decimal mark and the spellings of a missing value, if the user gave them.</param>
/// <param name="readsTruth">Whether true and false are 1 and 0.</param>
internal sealed class NumberColumn(ReadOptions options, bool readsTruth = false)
{
    private const int UnitSurveyRows = 20;
    private const string OneUnit =
        "These units cannot be reconciled: write one kind of unit throughout, or keep one kind of row with ReadOptions.Where.";

    private readonly MissingTexts _missing = new(options.Missing);
    private DecimalMark _mark = options.DecimalMark;

    /// <summary>Whether numbers without a unit have been read, other than zero, which is the same in any unit.</summary>
    private bool _isBare;

    private int _cell;
    private int _unitCell;
    private Unit? _headerUnit;
    private DecimalMark _usualMark;

    /// <summary>The unit that values are given in: the header's if it names one that fits, else the base unit.</summary>
    public Unit? Unit { get; private set; }

    public Unit? HeaderUnit => _headerUnit;

    /// <summary>The spellings that are missing values besides the usual ones.</summary>
    public MissingTexts Missing => _missing;

    /// <summary>Whether the same holds for a plain number with a point.</summary>
    public bool TakesPlainFractions => _mark == DecimalMark.Point;

    public void Bind(int cell, int unitCell, Unit? headerUnit, DecimalMark usualMark) =>
        (_cell, _unitCell, _headerUnit, _usualMark) = (cell, unitCell, headerUnit, usualMark);

    /// <summary>Keeps the unit for another input, which may have its own decimal mark.</summary>
    public void StartOver(DecimalMark mark) => _mark = mark;

    /// <summary>Notes that the values are gaps between times; false if earlier ones were something else.</summary>
    public bool TryTakeSeconds() => (Unit ??= _isBare ? null : Unit.Seconds)?.IsSameAs(Unit.Seconds) == true;

    /// <summary>Reads a cell about which nothing is left to decide; false for any other.</summary>
    /// <param name="text">The cell.</param>
    /// <param name="isLiteral">Whether it is a JSON number.</param>
    /// <param name="value">Its value.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadSettled(ReadOnlySpan<byte> text, bool isLiteral, out double value)
    {
        var (digits, unit) = (text.Length, default(Unit));
        if (Unit is not null)
        {
            (digits, unit) = UnitAtEnd(text);
        }

        if (!PlainNumber.TryParse(text[..digits], out value, out var hasPoint)
            || (hasPoint && _mark != DecimalMark.Point && !isLiteral) || _unitCell >= 0 || (!_missing.IsEmpty && _missing.Has(text)))
        {
            return false;
        }

        // Zeros come at random, so they are asked about last.
        return unit is null ? (_isBare && Unit is null) || value == 0 : double.IsFinite(value = unit.In(Unit!, value));
    }

    public QuantityKind Read(Row row, LookAhead ahead, Notices notices, out double value)
    {
        var text = row[_cell];
        if (TryReadSettled(text, row.IsLiteral(_cell), out value))
        {
            return QuantityKind.Number;
        }

        if (_missing.Has(text))
        {
            value = double.NaN;
            return QuantityKind.Missing;
        }

        if (readsTruth && Unit is null && Truth.TryParse(text, out value))
        {
            return QuantityKind.Number;
        }

        value = double.NaN;
        var quantity = Parse(row);
        if (_mark == DecimalMark.Auto && quantity.Marks.Mark != DecimalMark.Auto && !row.IsLiteral(_cell))
        {
            _mark = quantity.Marks.IsAmbiguous
                ? MarkSurvey.Decide(row, _cell, quantity.Marks.Mark, _usualMark, _isBare, ahead, notices)
                : quantity.Marks.Mark;
            quantity = Parse(row);
        }

        if (quantity.Kind != QuantityKind.Number)
        {
            return quantity.Kind;
        }

        var scaled = Scale(quantity, row, ahead);
        if (Bound.Strip(text).Length < text.Length && !notices.HasTold("bound"))
        {
            notices.Once(
                "bound", $"Line {Excerpt.Count(row.Line)}: {Excerpt.Of(text)} is only a bound. It and any like it are read as that bound, "
                + $"which is too {(text[0] == '<' ? "high" : "low")}.");
        }

        if (!notices.HasTold("out of") && OutOf.First(text).Length < text.Length)
        {
            notices.Once("out of", $"Line {Excerpt.Count(row.Line)}: {Excerpt.Of(text)} holds two numbers. "
                + "Of it and any like it, the first is read.");
        }

        value = scaled is { } number && double.IsFinite(number) ? number : double.NaN;
        return scaled is null ? QuantityKind.Unreadable : double.IsNaN(value) ? QuantityKind.Missing : QuantityKind.Number;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)_mark);
        writer.Write(_isBare);
        writer.Write(Unit?.Name ?? "");
    }

    public void Restore(BinaryReader reader)
    {
        var (mark, isBare, unit) = ((DecimalMark)reader.ReadByte(), reader.ReadBoolean(), reader.ReadString());
        (_mark, _isBare, Unit) = (_mark == DecimalMark.Auto ? mark : _mark, isBare, Unit.Find(Encoding.UTF8.GetBytes(unit)));
    }

    /// <summary>The known unit of the column's kind that ends a cell, if one does, and the length of the rest.</summary>
    private (int Digits, Unit? Unit) UnitAtEnd(ReadOnlySpan<byte> text)
    {
        var end = text.LastIndexOfAnyInRange((byte)'0', (byte)'9') + 1;
        return Unit.Find(text[end..].TrimStart((byte)' ')) is { IsKnown: true } unit && unit.Base == Unit!.Base
            ? (end, unit)
            : (text.Length, null);
    }

    private Quantity Parse(Row row)
    {
        var quantity = Quantity.ParseValue(row[_cell], row.IsLiteral(_cell) ? DecimalMark.Point : _mark);
        return quantity is { Kind: not QuantityKind.Unreadable, Unit: null }
            ? quantity with { Unit = Unit.Find(row[_unitCell]) }
            : quantity;
    }

    /// <summary>The number in the column's unit; null if what follows it is no unit at all.</summary>
    private double? Scale(Quantity quantity, Row row, LookAhead ahead)
    {
        // A monitor skips what does not fit its first value, so that one must not be the stray.
        if (options.SkipsFaults && Unit is null && !_isBare && quantity.Number != 0 && IsOutnumbered(quantity, row, ahead))
        {
            throw InputException.OfRow(row.Line, $"{Excerpt.Of(row[_cell])} does not have the unit of the values after it", OneUnit);
        }

        if (quantity.Unit is not { Base.Length: > 0 } unit)
        {
            var fits = Unit is null || quantity.Number == 0 || _headerUnit?.IsSameAs(Unit) == true;
            _isBare |= Unit is null && quantity.Number != 0;
            return fits ? quantity.Scaled : throw Irreconcilable(row, "has no unit");
        }

        if (Unit is null)
        {
            var first = unit.IsKnown && unit.Base != "m" ? unit : _isBare ? (unit.IsKnown ? unit : null) : Survey(unit, row, ahead);
            if (first is null)
            {
                return null;
            }

            var named = _headerUnit?.Base == first.Base ? _headerUnit : null;
            Unit = _isBare && named is null ? throw Irreconcilable(row, $"is in {Excerpt.Of(unit.Name)}")
                : named is not null && named.Factor != named.Divisor ? named
                : Unit.Find(Encoding.UTF8.GetBytes(first.Base)) ?? first;
        }

        unit = Unit.Base == "s" ? unit.AsDuration ?? unit : unit;
        return unit.Base == Unit.Base || (!unit.IsKnown && unit.Base.Equals(Unit.Base, StringComparison.OrdinalIgnoreCase))
            ? unit.In(Unit, quantity.Number)
            : throw Irreconcilable(row, $"is in {Excerpt.Of(unit.Name)}");
    }

    /// <summary>Decides from the next rows whether an unknown word is the column's unit, and whether m is a minute.</summary>
    private Unit? Survey(Unit unit, Row row, LookAhead ahead)
    {
        var (rows, unknown, others, seconds) = (0, 0, 0, false);
        ahead.Visit(row, isVital: false, next =>
        {
            var quantity = Parse(next);
            seconds |= quantity.Unit?.Base == "s";
            unknown += quantity.Unit is { IsKnown: false } ? 1 : 0;
            others += quantity.Unit is null or { IsKnown: true } && Math.Abs(quantity.Number) > 0 ? 1 : 0;
            return ++rows < UnitSurveyRows;
        });
        return unit.Base == "m" ? (seconds ? Unit.Seconds : unit) : unknown > others ? unit : null;
    }

    /// <summary>Whether most of the next rows have another kind of unit, or differ in having one.</summary>
    private bool IsOutnumbered(Quantity first, Row row, LookAhead ahead)
    {
        string KindOf(Quantity quantity) => (quantity.Unit?.AsDuration ?? quantity.Unit ?? _headerUnit)?.Base ?? "";

        var (rows, lead) = (0, 0);
        ahead.Visit(row, isVital: false, next =>
        {
            var quantity = Parse(next);
            lead += !(Math.Abs(quantity.Number) > 0) ? 0 : KindOf(quantity) == KindOf(first) ? 1 : -1;
            return ++rows < UnitSurveyRows;
        });
        return lead < 0;
    }

    private InputException Irreconcilable(Row row, string what) => InputException.OfRow(
        row.Line, $"{Excerpt.Of(row[_cell])} {what}, but earlier values "
            + $"{(Unit is null ? "have no unit" : $"are in {Excerpt.Of(Unit.Name)}")}", OneUnit);
}
