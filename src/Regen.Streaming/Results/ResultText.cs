using System.Globalization;

namespace Regen.Streaming;

/// <summary>A result's numbers for people, the same in a table, on the page and in the report.</summary>
internal static class ResultText
{
    public static string Percent(double level) => string.Create(CultureInfo.InvariantCulture, $"{level * 100:0.########}%");

    /// <summary>
    /// A number of the result's. Digits far below the interval's width are noise, and those near it must show even on a value of 1e9.
    /// </summary>
    public static string Rounded(IntervalEstimate e, double number)
    {
        // Beside a bound that needs an exponent, fifteen digits would look like the larger number.
        var width = e.Upper - e.Lower;
        if (width >= 1e13 && number != 0)
        {
            var decimals = (int)Math.Clamp(Math.Log10(Math.Abs(number) / width.Value) + 2, 2, 15);
            return number.ToString($"0.{new string('#', decimals)}e0", CultureInfo.InvariantCulture);
        }

        // Over several epochs the estimate is exact, however far apart the bounds are.
        width = e is { Present: not null, Estimate: { } overall and not 0 } && Math.Abs(overall) < 10 * width
            ? Math.Abs(overall) / 10
            : width;

        // A small estimate under a far upper bound must not read as zero.
        var isOneSigned = e.Lower >= 0 || e.Upper <= 0;
        return Numbers.Round(
            number, isOneSigned && e.Estimate is { } estimate and not 0 && Math.Abs(estimate) < width ? Math.Abs(estimate) : width);
    }
}
