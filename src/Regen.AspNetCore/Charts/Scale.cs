using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace Regen.AspNetCore.Charts;

/// <summary>The axes of our charts: their ranges, ticks and labels.</summary>
internal static class Scale
{
    // OxyPlot subtracts one end of an axis from the other, which must not overflow.
    private const double Largest = 1e300;

    private const double UsualMargin = 0.08;

    private static readonly double[] ClockSteps =
        [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400];

    /// <summary>An axis that holds all the finite values, with a margin (a share of the range) at each end.</summary>
    public static Axis Around(IEnumerable<double> values, string? title = null, double margin = UsualMargin)
    {
        var (low, high) = RangeAround(values, margin);
        return Between(low, high, title);
    }

    /// <summary>The ends of <see cref="Around"/>, which are never equal.</summary>
    public static (double Low, double High) RangeAround(IEnumerable<double> values, double margin = UsualMargin)
    {
        var finite = Drawable(values).DefaultIfEmpty().ToList();
        double low = finite.Min(), high = finite.Max(), size = Math.Max(Math.Abs(low), Math.Abs(high));
        var room = high - low > Math.Max(size * 1e-13, 1 / Largest) ? (high - low) * margin : size > 1 / Largest ? size / 10 : 1;
        return (low - room, high + room);
    }

    public static IEnumerable<double> Drawable(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Select(value => Math.Clamp(value, -Largest, Largest));

    public static Axis Between(double low, double high, string? title = null)
    {
        var axis = new LinearAxis { Minimum = low, Maximum = high, Title = title };
        axis.LabelFormatter = value => Label(value, axis.ActualMajorStep, Math.Max(Math.Abs(low), Math.Abs(high)));
        return axis;
    }

    /// <summary>An axis of whole numbers, from one to another.</summary>
    public static Axis Counting(double first, double last, string title)
    {
        var axis = last > first ? Between(first, last, title) : Between(first - 1, first + 1, title);
        axis.MinimumMajorStep = 1;
        return axis;
    }

    /// <summary>An axis of counts, with a tick at each power of ten.</summary>
    public static Axis Powers(double first, double last, string title) =>
        new LogarithmicAxis { Minimum = first, Maximum = last, Title = title, LabelFormatter = value => Label(value, value, value) };

    /// <summary>An axis of seconds since 1970, labelled with the time of day in a named <paramref name="zone"/>.</summary>
    public static Axis Clock(double first, double last, int ticks, string? zone = null)
    {
        var wanted = (last - first) / ticks;
        var step = ClockSteps.FirstOrDefault(s => s >= wanted, 86_400 * Math.Ceiling(wanted / 86_400));
        var format = step < 60 ? "HH:mm:ss" : step < 86_400 ? "HH:mm" : "d MMM";
        return new LinearAxis
        {
            Minimum = first,
            Maximum = last,
            MajorStep = step,
            MinorStep = step,
            Title = zone,
            LabelFormatter = seconds => DateTime.UnixEpoch.AddSeconds(seconds).ToString(format, CultureInfo.InvariantCulture),
        };
    }

    /// <summary>An axis of classes, where class i lies around i and every <paramref name="step"/>-th has a label.</summary>
    public static Axis Classes(double low, double high, int step, Func<int, string> label, string title) => new LinearAxis
    {
        Minimum = low,
        Maximum = high,
        MajorStep = step,
        MinorStep = step,
        Title = title,
        LabelFormatter = value => label((int)Math.Round(value)),
    };

    /// <summary>
    /// The shortest label that tells ticks <paramref name="step"/> apart, on an axis that reaches <paramref name="size"/>.
    /// </summary>
    public static string Label(double value, double step, double size)
    {
        if (Math.Abs(value) < step / 1000)
        {
            return "0";
        }

        if (size is >= 1e15 or < 1e-4)
        {
            return value.ToString("0.#############e0", CultureInfo.InvariantCulture);
        }

        var (unit, suffix) = size switch
        {
            _ when step < size / 1000 => (1, ""),
            >= 1e12 => (1e12, "T"),
            >= 1e9 => (1e9, "G"),
            >= 1e6 => (1e6, "M"),
            >= 1e4 => (1e3, "k"),
            _ => (1d, ""),
        };
        var decimals = (int)Math.Clamp(Math.Ceiling(-Math.Log10(step / unit) - 1e-9), 0, 17);
        return (value / unit).ToString($"N{decimals}", CultureInfo.InvariantCulture) + suffix;
    }

    public static Axis Styled(this Axis axis, AxisPosition position)
    {
        var across = position == AxisPosition.Bottom;
        axis.Position = position;
        axis.IntervalLength = across ? 64 : 26;
        axis.TickStyle = across ? TickStyle.Outside : TickStyle.None;
        axis.MajorTickSize = 4;
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = across ? 8 : 14;
        axis.TicklineColor = axis.MajorGridlineColor = Hue.Grid.Color();
        axis.MajorGridlineStyle = across ? LineStyle.None : LineStyle.Solid;
        return axis;
    }
}
