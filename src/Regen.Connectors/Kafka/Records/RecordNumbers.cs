namespace Regen.Connectors.Kafka;

/// <summary>
/// Reads a record's cells as numbers and times, with the parsers that files use. Each method returns what is wrong, if anything
/// is, and gives NaN for a number that is missing or unreadable.
/// </summary>
/// <remarks>A file's reader can sample ahead to settle a doubt. Here each record stands alone, so what is in doubt is unreadable.</remarks>
internal sealed class RecordNumbers(ReadOptions options)
{
    private const string UnclearDate = "has an unclear order of day and month. Settle it with ReadOptions.DateOrder";

    private readonly TimeParser _times = new(options.DateOrder, options.TimeUnit);
    private readonly MissingTexts _missing = new(options.Missing);

    /// <summary>Whether a text that parses as a plain number is always that number.</summary>
    public bool TakesPlain => _missing.IsEmpty && options.DecimalMark != DecimalMark.Comma;

    public string? Number(Row row, int cell, Unit? preferred, out double number, out string? unit) =>
        Number(row[cell], row.IsLiteral(cell), preferred, out number, out unit);

    public string? Number(ReadOnlySpan<byte> text, bool isLiteral, Unit? preferred, out double number, out string? unit)
    {
        (number, unit) = (double.NaN, null);
        if (_missing.Has(text))
        {
            return null;
        }

        if ((isLiteral && PlainNumber.TryParse(text, out number)) || Truth.TryParse(text, out number))
        {
            return null;
        }

        var quantity = Quantity.ParseValue(text, isLiteral ? DecimalMark.Point : options.DecimalMark);
        if (quantity.Unit is { IsKnown: false })
        {
            // An unknown word after a number is more likely damage than a unit, and would become the unit of its series.
            quantity = default;
        }

        number = quantity.Kind == QuantityKind.Number ? quantity.Scaled : double.NaN;
        unit = quantity.Unit?.Base is { Length: > 0 } name ? name : null;
        if (preferred is not null && preferred.Base == unit && quantity.Kind == QuantityKind.Number)
        {
            (number, unit) = (quantity.Unit!.In(preferred, quantity.Number), preferred.Name);
        }

        return quantity.Kind switch
        {
            QuantityKind.Number or QuantityKind.Missing => null,
            QuantityKind.Ambiguous => $"{Excerpt.Of(text)} may have a decimal comma or a thousands comma. "
                + "Settle it with ReadOptions.DecimalMark",
            _ => $"{Excerpt.Of(text)} is not a number",
        };
    }

    /// <summary>One cell less another: two times, giving seconds, or two numbers. Each comes with the unit in its field's name.</summary>
    public string? Minus(Row row, (int Cell, Unit? Unit) value, (int Cell, Unit? Unit) minus, out double number, out string? unit)
    {
        (number, unit) = (double.NaN, null);
        ReadOnlySpan<byte> first = row[value.Cell], second = row[minus.Cell];
        if (MissingValue.Is(first) || MissingValue.Is(second) || _missing.Has(first) || _missing.Has(second))
        {
            return null;
        }

        if (Difference.OfTimes(first, second, _times, out number) is { } kind)
        {
            unit = "s";
            return kind switch
            {
                TimeKind.Ambiguous => $"a time in it {UnclearDate}",
                TimeKind.Unreadable => $"{Excerpt.Of(first)} and {Excerpt.Of(second)} are not two times of one kind",
                _ => null,
            };
        }

        var problem = Number(row, value.Cell, value.Unit, out var from, out unit);
        if ((Number(row, minus.Cell, value.Unit, out var less, out var other) ?? problem) is { } fault)
        {
            return fault;
        }

        if (other is null && minus.Unit is { } named && value.Unit is { } wanted && named.Base == wanted.Base)
        {
            less = named.In(wanted, less);
        }
        else if (((unit ?? value.Unit?.Name), (other ?? minus.Unit?.Name)) is ({ } ours, { } theirs) && ours != theirs)
        {
            return $"{Excerpt.Of(theirs)} cannot be taken from {Excerpt.Of(ours)}";
        }

        number = Difference.OfNumbers(first, from, second, less);
        return null;
    }

    public string? Time(ReadOnlySpan<byte> text, out long ticks) => _times.Parse(text, out ticks) switch
    {
        TimeKind.Time => null,
        TimeKind.Ambiguous => $"its time {Excerpt.Of(text)} {UnclearDate}",
        _ => $"its time {Excerpt.Of(text)} is not a date and time",
    };
}
