namespace Regen;

/// <summary>A number as the user wrote it, with its unit if it has one: <c>200ms</c>, <c>1.5 GiB</c>, <c>0.01</c>.</summary>
internal readonly record struct Amount(double Number, Unit? Unit)
{
    public static bool TryParse(string text, out Amount amount)
    {
        text = text.Trim();
        int end = Math.Max(text.AsSpan().LastIndexOfAnyInRange('0', '9'), text.LastIndexOf('.')) + 1;
        Unit? unit = Unit.Parse(text[end..].TrimStart());
        bool isValid = Numbers.TryParse(text[..end], out double number) && (end == text.Length || unit is { IsKnown: true });

        // A bare multiplier, as in 10k, is part of the number.
        amount = unit is { Base: "" } ? new(number * unit.Factor, null) : new(number, unit);
        return isValid && double.IsFinite(amount.Number);
    }

    /// <summary>The number in the unit of a result's estimate.</summary>
    /// <param name="result">Has the unit.</param>
    /// <param name="source">What the user wrote, for the message.</param>
    /// <exception cref="UnitException">The result has no unit, or one of another kind.</exception>
    public double In(IntervalEstimate result, string source)
    {
        if (Unit is null)
        {
            return Number;
        }

        if (result.IsUnitless)
        {
            return Unit.Base == "%"
                ? Number / 100
                : throw new UnitException(
                    $"'{source}' is in {Unit}, but {result.Statistic} has no unit. Give a plain number, or a share such as 1%.");
        }

        // 5/min is five of whatever grows, and a rate counts whatever the user calls the rows, as in 20req/s.
        if ((result.Statistic == "growth" && Unit.Base == "/s") || (result.Statistic == "rate" && Unit.IsCountInTime))
        {
            return Number * Unit.Factor / Unit.Divisor;
        }

        if (result.Statistic is "rate" or "growth" && !Unit.Base.EndsWith("/s", StringComparison.Ordinal))
        {
            throw new UnitException($"'{source}' is in {Unit}, but {result.Statistic} is an amount in a time, such as 20/s or 5/min.");
        }

        if (result.KnownUnit is not { } name || (result.Statistic == "growth" && name == "/s"))
        {
            throw new UnitException(
                $"'{source}' is in {Unit}, but neither the values of '{result.Series}' nor their column's name (as in wait_ms) has a unit. "
                + "Give a plain number in the values' own unit.");
        }

        return Convert(Number, Unit.Name, name) ?? throw new UnitException($"'{source}' is in {Unit}, but '{result.Series}' is in {name}.");
    }

    /// <summary>A number of one unit in another; null if they are not of a kind.</summary>
    public static double? Convert(double number, string from, string to)
    {
        if (from == to)
        {
            return number;
        }

        (Unit? source, Unit? target) = (Unit.Parse(from), Unit.Parse(to));
        source = target?.Base == "s" ? source?.AsDuration : source;
        return source is not null && source.Base == target?.Base ? source.In(target, number) : null;
    }
}
