using System.Globalization;
using Regen.Cli.Terminal;
using Regen.Connectors;

namespace Regen.Cli.Output;

/// <summary>One column of the results table. A column whose cells are all empty is not shown.</summary>
/// <param name="Heading">Its title.</param>
/// <param name="Cell">Its text for a result.</param>
internal sealed record ResultColumn(string Heading, Func<SeriesResult, string> Cell)
{
    private const string Unknown = "-";

    public static ResultColumn Series { get; } = new("series", Name);

    public static ResultColumn Statistic { get; } = new("stat", r => r.Estimate.Statistic);

    public static ResultColumn Estimate { get; } = new("estimate", r => Rounded(r.Estimate, r.Estimate.Estimate)) { AlignRight = true };

    public static ResultColumn Interval { get; } = new("interval", r => Bounds(r.Estimate));

    public static ResultColumn Unit { get; } = new("unit", r => r.Estimate.EstimateUnit ?? "");

    public static ResultColumn Status { get; } = new("status", r => Names.Of(r.Estimate.Status)) { Ink = StatusInk };

    public static ResultColumn Alerts { get; } = new("alerts", r => string.Join(' ', r.Estimate.Alerts)) { Ink = _ => Terminal.Ink.Red };

    public bool AlignRight { get; private init; }

    /// <summary>For a column that a narrow terminal can do without: the lower, the sooner it goes.</summary>
    public int? Worth { get; private init; }

    public Func<SeriesResult, Ink> Ink { get; private init; } = _ => Terminal.Ink.Plain;

    /// <summary>The columns of a table of latest results, or of one that has a row for every update.</summary>
    public static List<ResultColumn> All(bool history) =>
    [
        new("time (UTC)", r => history ? r.Estimate.Time?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? "" : "") { Worth = 7 },
        Series,
        Statistic,
        Estimate,
        Interval,
        Unit,
        Status,
        new("seen", r => history ? Count(r.Estimate.Seen) : "") { AlignRight = true, Worth = 6 },
        new("values", r => history ? "" : Count(r.Estimate.Observations)) { AlignRight = true, Worth = 5 },
        new("blocks", r => Count(r.Estimate.Blocks)) { AlignRight = true, Worth = 2 },
        new("skipped", r => r.Estimate.Skipped > 0 ? Count(r.Estimate.Skipped) : "") { AlignRight = true, Worth = 4 },
        new("epoch", r => r.Estimate.Epoch > 1 ? Count(r.Estimate.Epoch) : "") { AlignRight = true, Worth = 3 },
        new("cut", r => r.Estimate.Cut) { Worth = 1 },
        Alerts,
    ];

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Percent(double level) => string.Create(CultureInfo.InvariantCulture, $"{level * 100:0.########}%");

    public static Ink StatusInk(SeriesResult result) => result.Estimate.Status switch
    {
        Regen.Status.Ok => Terminal.Ink.Green,
        Regen.Status.Stalled => Terminal.Ink.Red,
        Regen.Status.Drifting or Regen.Status.Imprecise or Regen.Status.Idle => Terminal.Ink.Yellow,
        _ => Terminal.Ink.Plain,
    };

    private static string Name(SeriesResult result)
    {
        var name = result.Estimate.Series.Length > 0 ? result.Estimate.Series : "(no key)";
        var place = result.Partition is { } partition ? string.Create(CultureInfo.InvariantCulture, $"{result.Topic}/{partition}") : name;
        return name + (place == name ? "" : $" ({place})") + (result.Partial == true ? " (partial)" : "");
    }

    private static string Bounds(IntervalEstimate e) =>
        e is { Lower: null, Upper: null } ? Unknown : $"[{Rounded(e, e.Lower)}, {Rounded(e, e.Upper)}]";

    /// <summary>A number of the result's. Digits far below the interval's width are noise, and those near it must show even on a value of 1e9.</summary>
    public static string Rounded(IntervalEstimate e, double? value)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return Unknown;
        }

        // Beside a bound that needs an exponent, fifteen digits would look like the larger number.
        var width = e.Upper - e.Lower;
        if (width >= 1e13 && number != 0)
        {
            var decimals = (int)Math.Clamp(Math.Log10(Math.Abs(number) / width.Value) + 2, 2, 15);
            return number.ToString($"0.{new string('#', decimals)}e0", CultureInfo.InvariantCulture);
        }

        // A small estimate under a far upper bound must not read as zero.
        var isOneSigned = e.Lower >= 0 || e.Upper <= 0;
        return Numbers.Round(number, isOneSigned && e.Estimate is { } estimate and not 0 && Math.Abs(estimate) < width ? Math.Abs(estimate) : width);
    }
}
