namespace Regen;

/// <summary>How much is too much: a share of a value, such as 5%, or an amount, such as 10ms. Used for thresholds and precisions.</summary>
public sealed record Tolerance
{
    private readonly string _text;
    private readonly Amount _amount;

    private Tolerance(string text, Amount amount, bool isShare) => (_text, _amount, IsShare) = (text, amount, isShare);

    internal bool IsShare { get; }

    internal Unit? Unit => _amount.Unit;

    internal bool IsZero => _amount.Number == 0;

    /// <summary>A share of the value, 0 or more: 0.05 is 5%.</summary>
    public static Tolerance OfShare(double share) =>
        new(FormattableString.Invariant($"{Checked(share) * 100:0.##########}%"), new(share, null), isShare: true);

    /// <summary>An amount in the values' own unit, 0 or more.</summary>
    public static Tolerance OfAmount(double amount) => new(Numbers.Exact(Checked(amount)), new(amount, null), isShare: false);

    /// <summary>Reads a share (<c>5%</c>) or an amount (<c>10ms</c>, <c>0.01</c>).</summary>
    /// <exception cref="FormatException">The text is neither, or is negative.</exception>
    public static Tolerance Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return !Amount.TryParse(text, out Amount amount) || amount.Number < 0
            ? throw new FormatException($"'{text}' is neither a share, such as 5%, nor an amount of 0 or more, such as 10ms or 0.01.")
            : amount.Unit?.Base == "%" ? OfShare(amount.Number / 100)
            : new(text.Trim(), amount, isShare: false);
    }

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => _text;

    /// <summary>The share, or the amount in the unit of a result's estimate.</summary>
    internal double For(IntervalEstimate result) => _amount.In(result, _text);

    private static double Checked(double value) =>
        value is >= 0 and < double.PositiveInfinity
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), value, "A tolerance must be finite, and 0 or more.");
}
