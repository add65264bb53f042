using System.Globalization;
using Regen.Cli.Terminal;
using Regen.Streaming;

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

    public bool AlignRight { get; init; }

    /// <summary>For a column that a narrow terminal can do without: the lower, the sooner it goes.</summary>
    public int? Worth { get; init; }

    public Func<SeriesResult, Ink> Ink { get; init; } = _ => Terminal.Ink.Plain;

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
        new("blocks", r => r.Estimate.Runs is null ? Count(r.Estimate.Blocks) : "") { AlignRight = true, Worth = 2 },
        new("skipped", r => r.Estimate.Skipped > 0 ? Count(r.Estimate.Skipped) : "") { AlignRight = true, Worth = 4 },
        new("epoch", r => r.Estimate.Epoch > 1 ? Count(r.Estimate.Epoch) : "") { AlignRight = true, Worth = 3 },
        new("cut", r => r.Estimate.Runs is null ? r.Estimate.Cut : "") { Worth = 1 },
        .. DecisionColumns.OfResults,
        Alerts,
    ];

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Percent(double level) => ResultText.Percent(level);

    public static Ink StatusInk(SeriesResult result) => result.Estimate.Status switch
    {
        Regen.Status.Ok => Terminal.Ink.Green,
        Regen.Status.Stalled => Terminal.Ink.Red,
        Regen.Status.Drifting or Regen.Status.Imprecise or Regen.Status.Idle => Terminal.Ink.Yellow,
        _ => Terminal.Ink.Plain,
    };

    private static string Name(SeriesResult result)
    {
        var name = (result.Estimate.Comparison?.Series ?? result.Estimate.Series) is { Length: > 0 } series ? series : "(no key)";
        var place = result.Partition is { } partition ? string.Create(CultureInfo.InvariantCulture, $"{result.Topic}/{partition}") : name;
        return name + (place == name ? "" : $" ({place})") + (result.Partial == true ? " (partial)" : "");
    }

    private static string Bounds(IntervalEstimate e) =>
        e is { Lower: null, Upper: null } ? Unknown : $"[{Rounded(e, e.Lower)}, {Rounded(e, e.Upper)}]";

    public static string Rounded(IntervalEstimate e, double? value) =>
        value is { } number && double.IsFinite(number) ? ResultText.Rounded(e, number) : Unknown;
}
