using System.Globalization;
using System.Text.RegularExpressions;
using Regen.Streaming;

namespace Regen.AspNetCore.Markup;

/// <summary>The parts of a result that look the same on the live page and in the report.</summary>
internal static partial class ResultHtml
{
    /// <summary>A user's text as it is shown: control characters spelled out, and the middle cut from a very long one.</summary>
    public static string Plain(string text) => new ShortNames([text])[text];

    /// <summary>A unit as people write it. OpenTelemetry has 1 for none, and puts a counted thing in braces.</summary>
    public static string? UnitName(string? unit) => unit is null or "" or "1" ? null : Plain(unit.Replace("{", "").Replace("}", ""));

    public static string WithUnit(string number, string? unit) => UnitName(unit) is { } name ? $"{number} {name}" : number;

    /// <summary>The result as it is shown: with no unit in the values, it has that of their column, such as <c>wait_ms</c>.</summary>
    public static IntervalEstimate WithColumnUnit(this IntervalEstimate result) => result with { Unit = result.Unit ?? result.ColumnUnit };

    /// <summary>A status is about the interval. A bare "ok" would read as a verdict on the system.</summary>
    public static string Label(Status status) =>
        status is Status.Ok or Status.Imprecise ? $"interval {Names.Of(status)}" : Names.Of(status);

    /// <summary>The first observation of each listed epoch that began with a change.</summary>
    public static IEnumerable<long> Changes(this IntervalEstimate result) =>
        result.Epochs.Where(epoch => epoch.FoundAt is not null).Select(epoch => epoch.From);

    /// <summary>One epoch's numbers, to be rounded and worded as a result's are.</summary>
    public static IntervalEstimate During(this IntervalEstimate result, EpochEstimate epoch) => new()
    {
        Statistic = result.Statistic,
        Unit = result.Unit,
        Estimate = epoch.Estimate,
        Lower = epoch.Lower,
        Upper = epoch.Upper,
        Status = epoch.Status,
    };

    public static string Counted(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>A number of the result's, as the table rounds it.</summary>
    public static string Rounded(this IntervalEstimate result, double? value) =>
        value is { } known && double.IsFinite(known) ? ResultText.Rounded(result, known) : "–";

    /// <summary>A result's unit is that of the values, which a share or a variance does not have.</summary>
    public static string EstimateWithUnit(this IntervalEstimate result) =>
        WithUnit(result.Rounded(result.Headline), result.Headline is null ? null : result.EstimateUnit);

    public static string? Interval(this IntervalEstimate result) => result is { Lower: null, Upper: null }
        ? null
        : WithUnit($"{Bound(result, result.Lower)} to {Bound(result, result.Upper)}", result.EstimateUnit);

    /// <summary>A series' name, as a link if it has an address. A long one wraps between its parts.</summary>
    public static Html AddSeries(this Html html, string series, ShortNames names, string? address = null)
    {
        if (address is not null)
        {
            return html.Add($"""<a href="{address}">""").AddSeries(series, names).Add($"</a>");
        }

        if (series.Length == 0)
        {
            return html.Add($"<i>(no key)</i>");
        }

        html.Add($"<bdi>");
        foreach (var (index, part) in BetweenParts().Split(names[series]).Index())
        {
            html.AddUnescaped(index > 0 ? "<wbr>" : "").Add($"{part}");
        }

        return html.Add($"</bdi>");
    }

    public static Html AddBadges(this Html html, IntervalEstimate result)
    {
        html.Add($"""<span class="badges">""");
        foreach (var rule in result.Alerts)
        {
            html.Add($"""<span class="badge firing">firing: {rule}</span> """);
        }

        foreach (var requirement in result.Requirements)
        {
            html.Add($"""<span class="badge {Names.Of(requirement.Outcome)}">{requirement.ToString()}</span> """);
        }

        if (result.Comparison is { } comparison)
        {
            html.AddVerdict(comparison.Verdict);
        }

        return html.Add($"""<span class="badge {Names.Of(result.Status)}">{Label(result.Status)}</span></span>""");
    }

    public static Html AddReading(this Html html, IntervalEstimate result)
    {
        var interval = result.Interval() is { } bounds ? $"{ResultText.Percent(result.Level)} interval {bounds}" : "no interval";

        // In an overload no block closes, so there is no estimate just when the reader most wants a number.
        (result, interval) = result is { Estimate: null, Plain: { } plain }
            ? (result with { Estimate = plain }, $"so far, {interval}")
            : (result, interval);
        html.Add($"""<p class="reading">{result.Statistic} <b>{result.EstimateWithUnit()}</b> <span>{interval}</span>""");

        // In trouble, the estimate may leave out the very values that the reader is worried about.
        if (result.Overall is { } overall && overall != result.Estimate && (result.Status != Status.Ok || result.Epochs.Count > 0))
        {
            html.Add($" <span>overall <strong>{WithUnit(result.Rounded(overall), result.EstimateUnit)}</strong></span>");
        }

        return html.Add($"</p>");
    }

    public static Html AddFacts(this Html html, IntervalEstimate result)
    {
        var seen = string.Create(CultureInfo.InvariantCulture, $" of {result.Seen:N0} seen");
        string?[] facts =
        [
            result.Latest is { } latest ? $"latest {WithUnit(Numbers.Round(latest), result.Unit)}" : null,
            Counted(result.Observations, "observation") + (result.Seen > result.Observations ? seen : ""),
            Counted(result.Blocks, result.Runs is null ? "block" : "run"),
            result.Needed is { } needed ? $"the precision needs about {Counted(needed, "observation")}" : null,
            result is { Status: Status.Stalled, Overall: null, SampleMean: { } mean }
                ? $"mean of all values {WithUnit(Numbers.Round(mean), result.Unit)}"
                : null,
            result.Cut.Length > 0 && result.Runs is null ? $"cut: {result.Cut}" : null,
            result.Epoch > 1 ? $"epoch {result.Epoch}" : null,
            result.Warmup > 0 ? Counted(result.Warmup, "warm-up value") + " left out" : null,
            result.Skipped > 0 ? Counted(result.Skipped, "skipped value") : null,
        ];
        return html.Add($"""<p class="facts">{string.Join(" · ", facts.OfType<string>())}</p>""");
    }

    private static string Bound(IntervalEstimate result, double? bound) =>
        bound is { } known && double.IsFinite(known) ? result.Rounded(known) : "unknown";

    // After a run of separators, or where a capital starts a new word.
    [GeneratedRegex(@"(?<=[/_.,=:{&?])(?=[\w{""])|(?<=\p{Ll}{2})(?=\p{Lu})")]
    private static partial Regex BetweenParts();
}
