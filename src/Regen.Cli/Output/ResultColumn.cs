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

    public static ResultColumn Series { get; } = new("series", Name) { EpochCell = row => "  " + row.Range };

    public static ResultColumn Statistic { get; } = new("stat", r => r.Estimate.Statistic);

    public static ResultColumn Estimate { get; } =
        OfEpochsToo("estimate", r => Rounded(r.Estimate, r.Estimate.Headline)) with { AlignRight = true };

    public static ResultColumn Interval { get; } = OfEpochsToo("interval", r => Bounds(r.Estimate));

    public static ResultColumn Unit { get; } = new("unit", r => r.Estimate.EstimateUnit ?? "");

    public static ResultColumn Status { get; } = OfEpochsToo("status", r => Names.Of(r.Estimate.Status)) with { Ink = StatusInk };

    public static ResultColumn Alerts { get; } = new("alerts", r => string.Join(' ', r.Estimate.Alerts)) { Ink = _ => Terminal.Ink.Red };

    /// <summary>The plain statistic, wherever the estimate is not of all the values or is not the whole story.</summary>
    public static ResultColumn Overall { get; } = new("overall", r => HasMore(r.Estimate) ? Rounded(r.Estimate, r.Estimate.Overall) : "")
    {
        AlignRight = true,
        Worth = 8,
    };

    /// <summary>Its text in the row of an epoch.</summary>
    public Func<EpochRow, string> EpochCell { get; init; } = _ => "";

    public bool AlignRight { get; init; }

    /// <summary>For a column that a narrow terminal can do without: the lower, the sooner it goes.</summary>
    public int? Worth { get; init; }

    public Func<SeriesResult, Ink> Ink { get; init; } = _ => Terminal.Ink.Plain;

    /// <summary>The columns of a table of latest results, or of one that has a row for every update.</summary>
    public static List<ResultColumn> All(bool history) =>
    [
        new("time (UTC)", r => history ? Time(r.Estimate.Time) : "") { Worth = 7 },
        Series,
        Statistic,
        Estimate,
        Interval,
        Unit,
        Status,
        Overall,
        new("seen", r => history ? Count(r.Estimate.Seen) : "") { AlignRight = true, Worth = 6 },
        OfEpochsToo("values", r => history ? "" : Count(r.Estimate.Observations)) with { AlignRight = true, Worth = 5 },
        new("blocks", r => r.Estimate.Runs is null ? Count(r.Estimate.Blocks) : "") { AlignRight = true, Worth = 2 },
        new("skipped", r => r.Estimate.Skipped > 0 ? Count(r.Estimate.Skipped) : "") { AlignRight = true, Worth = 4 },
        new("epoch", r => r.Estimate.Epoch > 1
            ? Count(r.Estimate.Epoch)
            : "") { AlignRight = true, Worth = 3, EpochCell = row => Count(row.Number) },
        new("from (UTC)", _ => "") { Worth = 3, EpochCell = row => Time(row.Epoch.Time) },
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

    private static ResultColumn OfEpochsToo(string heading, Func<SeriesResult, string> cell) =>
        new(heading, cell) { EpochCell = row => cell(row.AsResult) };

    private static bool HasMore(IntervalEstimate e) =>
        e.Overall is not null && (e.Epoch > 1 || e.Evidence.LeftOut is not null || e.Status == Regen.Status.Stalled);

    private static string Time(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? "";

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
