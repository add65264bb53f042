using System.Globalization;
using Regen.Streaming;

namespace Regen.AspNetCore.Markup;

/// <summary>The parts of a result that look the same on the live page and in the report.</summary>
internal static class ResultHtml
{
    private const int LongestName = 160;

    /// <summary>A user's text as it is shown: control characters spelled out, and the middle cut from a very long one.</summary>
    public static string Plain(string text)
    {
        if (text.Length <= LongestName)
        {
            return SafeText.Of(text);
        }

        // Neither cut may fall inside a surrogate pair.
        int head = LongestName / 2, tail = text.Length - head;
        head -= char.IsLowSurrogate(text[head]) ? 1 : 0;
        tail += char.IsLowSurrogate(text[tail]) ? 1 : 0;
        return SafeText.Of($"{text[..head]}…{text[tail..]}");
    }

    public static string Counted(long count, string noun) => string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>A number of the result's, as the table rounds it.</summary>
    public static string Rounded(this IntervalEstimate result, double? value) =>
        value is { } known && double.IsFinite(known) ? ResultText.Rounded(result, known) : "–";

    /// <summary>A result's unit is that of the values, which a share or a variance does not have.</summary>
    public static string EstimateWithUnit(this IntervalEstimate result) =>
        result.Rounded(result.Estimate) + (result is { Estimate: not null, EstimateUnit: { } unit } ? $" {unit}" : "");

    public static string? Interval(this IntervalEstimate result) =>
        result is { Lower: null, Upper: null } ? null : $"{Bound(result, result.Lower)} to {Bound(result, result.Upper)}";

    public static Html AddSeries(this Html html, string series) =>
        series.Length == 0 ? html.Add($"<i>(no key)</i>") : html.Add($"<bdi>{Plain(series)}</bdi>");

    public static Html AddBadges(this Html html, IntervalEstimate result)
    {
        html.Add($"""<span class="badges">""");
        foreach (var rule in result.Alerts)
        {
            html.Add($"""<span class="badge firing">firing: {rule}</span> """);
        }

        return html.Add($"""<span class="badge {Names.Of(result.Status)}">{Names.Of(result.Status)}</span></span>""");
    }

    public static Html AddReading(this Html html, IntervalEstimate result)
    {
        var interval = result.Interval() is { } bounds ? $"{ResultText.Percent(result.Level)} interval {bounds}" : "no interval";
        return html.Add($"""<p class="reading">{result.Statistic} <b>{result.EstimateWithUnit()}</b> <span>{interval}</span></p>""");
    }

    public static Html AddFacts(this Html html, IntervalEstimate result)
    {
        string?[] facts =
        [
            Counted(result.Observations, "observation") + (result.Seen > result.Observations ? string.Create(CultureInfo.InvariantCulture, $" of {result.Seen:N0} seen") : ""),
            Counted(result.Blocks, "block"),

            // The estimate of a stalled series leaves out the very values that the reader is worried about.
            result is { Status: Status.Stalled, SampleMean: { } mean } ? $"mean of all values {Numbers.Round(mean)}" : null,
            result.Unit is { } unit ? $"values in {unit}" : null,
            $"cut: {result.Cut}",
            result.Epoch > 1 ? $"epoch {result.Epoch}" : null,
            result.Skipped > 0 ? Counted(result.Skipped, "skipped value") : null,
        ];
        return html.Add($"""<p class="facts">{string.Join(" · ", facts.OfType<string>())}</p>""");
    }

    private static string Bound(IntervalEstimate result, double? bound) => bound is { } known && double.IsFinite(known) ? result.Rounded(known) : "unknown";
}
