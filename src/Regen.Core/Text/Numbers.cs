using System.Globalization;

namespace Regen;

/// <summary>Numbers in options, results and messages, the same in every locale.</summary>
internal static class Numbers
{
    /// <summary>Reads a finite number.</summary>
    public static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>Reads a whole number of at least 1, also when written as <c>1e6</c>.</summary>
    public static bool TryParseCount(string text, out long count)
    {
        bool valid = TryParse(text, out double value) && value is >= 1 and <= 1e18 && double.IsInteger(value);
        count = valid ? (long)value : 0;
        return valid;
    }

    /// <summary>The number, or null for one that is not finite.</summary>
    public static double? Known(double? value) => value is { } number && double.IsFinite(number) ? number + 0.0 : null;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>Short text for people: three significant digits, or enough to show two digits of <paramref name="resolution"/>.</summary>
    public static string Round(double value, double? resolution = null)
    {
        double size = Math.Abs(value);
        if (!double.IsFinite(value) || (size == 0 && resolution is not > 0))
        {
            return Exact(value);
        }

        int lastPlace = resolution is > 0 and < double.PositiveInfinity ? Magnitude(resolution.Value) - 1 : Magnitude(size) - 2;
        if (size >= 1e15 || (lastPlace < -9 && size < 1e-4))
        {
            int digits = size == 0 ? 0 : Math.Clamp(Magnitude(size) - lastPlace, 2, 15);
            return value.ToString("0." + new string('#', digits) + "e0", CultureInfo.InvariantCulture);
        }

        int decimals = resolution is not > 0 && double.IsInteger(value) ? 0 : Math.Clamp(-lastPlace, 0, 15);
        return (Math.Round(value, decimals) + 0.0).ToString("N" + decimals, CultureInfo.InvariantCulture);
    }

    private static int Magnitude(double size) => (int)Math.Floor(Math.Log10(size));
}
