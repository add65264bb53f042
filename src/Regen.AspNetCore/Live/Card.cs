using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>The markup of one history on the live page.</summary>
internal static class Card
{
    /// <summary>Draws a card. The alerts and the incidents are those of its series, on any statistic.</summary>
    public static string Draw(
        ResultHistory history, string[] alerts, Incident[] incidents, Board board, ViewRequest request, ShortNames names)
    {
        var (result, points, textbook) = history.Read();
        var estimate = result.Estimate;
        var html = new Html();
        WriteHeading(html, result with { Estimate = estimate with { Alerts = alerts } }, request, names);
        if (estimate.Comparison is { } comparison)
        {
            html.AddComparison(comparison)
                .Add($"""<p class="note {Names.Of(comparison.Verdict)}">{SafeText.Of(comparison.Explanation)}</p>""");
        }

        html.AddReading(estimate);
        if (estimate.Explanation is { } explanation)
        {
            html.Add($"""<p class="note {Names.Of(estimate.Status)}">{explanation}</p>""");
        }

        if (estimate.Epochs is [.., var before, var now])
        {
            WriteChange(html, estimate, before, now, request.Offset);
        }

        if (result.Partial == true)
        {
            html.Add($"""<p class="note doubt">A partition is missing from this total, so the lag may be higher.</p>""");
        }

        if (board.TrueValue is { } truth && textbook is [.., var latest] && points[^1].HasBounds)
        {
            string Does(IntervalPoint point) => point.Lower <= truth && truth <= point.Upper ? "holds" : "misses";
            html.Add($"<p>This interval <b>{Does(points[^1])}</b> the true value. ")
                .Add($"The textbook interval, which ignores that each value depends on the last, <b>{Does(latest)}</b> it.</p>");
        }

        var chart = new IntervalChart(Timeline.Of(Within(request.Reach, points), estimate), ResultText.Percent(estimate.Level))
        {
            Thresholds = (result.Rules ?? board.Rules).ThresholdsOf(estimate),
            Changes = [.. estimate.Changes()],
            Incidents = [.. incidents.Select(incident => IncidentSpan.Of(incident, history.IsLive))],
            Unit = estimate.EstimateUnit,
            HasHints = true,
            Textbook = Within(request.Reach, textbook),
            TrueValue = board.TrueValue,
        };
        WriteChart(html, chart, request, underNote: estimate is not { Explanation: null, Epochs: [], Comparison: null });
        return html.AddFacts(estimate).ToString();
    }

    // The last point from before the reach stays, so that the line starts no later than it should.
    private static IntervalPoint[] Within(int? reach, IntervalPoint[] points) =>
        points[Math.Max(0, Array.FindLastIndex(points, point => point.Seconds <= points[^1].Seconds - reach))..];

    private static void WriteHeading(Html html, SeriesResult result, ViewRequest request, ShortNames names)
    {
        var series = result.Estimate.Series;
        html.Add($"""<div class="heading"><h2>""").AddSeries(series, names, request.LinkTo(series));

        // The lag of a partition is named after it already.
        if (result is { Topic: { } topic, Partition: { } partition }
            && series != FormattableString.Invariant($"{topic}/{partition}"))
        {
            html.Add($" <small>{ResultHtml.Plain(topic)}, partition {partition}</small>");
        }

        html.Add($"</h2>").AddBadges(result.Estimate).Add($"</div>");
    }

    private static void WriteChange(Html html, IntervalEstimate result, EpochEstimate before, EpochEstimate now, TimeSpan offset)
    {
        var when = now.Time is { } time ? $" ({TimeText.Of(time, offset)})" : "";
        html.Add($"""<p class="note rival">Changed at observation {now.From}{when}""");
        if (before.Estimate is not null && now.Estimate is not null)
        {
            html.Add($", from {result.During(before).EstimateWithUnit()} to {result.During(now).EstimateWithUnit()}");
        }

        // The epoch between two changes may be a short step on the way, or an incident that is over.
        if (result.Epochs is [.., { Estimate: not null } earlier, _, _])
        {
            html.Add($". Before observation {before.From} it was {result.During(earlier).EstimateWithUnit()}");
        }

        html.Add($".</p>");
    }

    private static void WriteChart(Html html, IntervalChart chart, ViewRequest request, bool underNote)
    {
        if (!chart.HasAnything)
        {
            html.Add($"""<p class="blank">The chart starts when the first block closes.</p>""");
            return;
        }

        // A file that is already there is read in a moment, and over time its results would all be in one place.
        var overTime = !request.OverObservations && chart.Points[^1].Seconds - chart.Points[0].Seconds >= 2;
        var drawing = overTime ? chart.OverTime(request.Offset, ticks: request.Width / 80) : chart.OverObservations();

        // Cards in a row are equally tall, so a chart takes the room that its neighbour gives to a note.
        drawing.WriteTo(html, request.Width, Math.Clamp(request.Width * 3 / 10, 150, 340) + (underNote ? 0 : 64));
    }
}
