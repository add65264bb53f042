namespace Regen;

/// <summary>A comparison's numbers for people. They are shares if the threshold is one and the change is known, else amounts.</summary>
internal static class ChangeText
{
    private const string Unknown = "-";

    public static bool IsShare(Comparison comparison) => comparison is { Threshold.IsShare: true, Change: not null };

    public static (double? Value, double? Lower, double? Upper) Shown(Comparison c) =>
        IsShare(c) ? (c.Change, c.Lower, c.Upper) : (c.Difference, c.DifferenceLower, c.DifferenceUpper);

    public static string Of(Comparison comparison) => Signed(comparison, Shown(comparison).Value);

    public static string Interval(Comparison comparison) =>
        Shown(comparison) is (_, { } lower, { } upper) ? $"[{Signed(comparison, lower)}, {Signed(comparison, upper)}]" : Unknown;

    public static string Estimate(Comparison comparison, ComparisonSide side)
    {
        double? width = comparison.DifferenceUpper - comparison.DifferenceLower;
        return side.Estimate is { } value ? Numbers.Round(value, width < Math.Abs(value) / 10 ? width : null) : Unknown;
    }

    public static string Signed(Comparison comparison, double? value)
    {
        if (value is not { } number)
        {
            return Unknown;
        }

        (_, double? lower, double? upper) = Shown(comparison);
        double? width = upper - lower;
        string text = IsShare(comparison)
            ? Numbers.Round(100 * number, Math.Clamp(100 * width ?? 1, 0.01, Math.Abs(number) < 10 ? 1 : 10)) + "%"
            : Numbers.Round(number, width > Math.Abs(number) && number != 0 ? Math.Max(Math.Abs(number), width.Value / 100) : width);
        return text.StartsWith('-') ? text : "+" + text;
    }
}
