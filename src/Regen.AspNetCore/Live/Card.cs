using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>The markup of one history on the live page.</summary>
internal static class Card
{
    // Escaped, a longer key might not fit in a request line.
    private const int LongestLinkedKey = 500;

    public static string Draw(ResultHistory history, Board board, ViewRequest request, ShortNames names)
    {
        var (result, points, textbook) = history.Read();
        var estimate = result.Estimate;
        var html = new Html();
        WriteHeading(html, result, names);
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
            WriteChange(html, estimate, before, now);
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

        var chart = new IntervalChart(Timeline.Of(points, estimate), ResultText.Percent(estimate.Level))
        {
            Thresholds =
                [.. (result.Rules ?? board.Rules).Where(rule => rule.Statistic == estimate.Statistic).Select(rule => rule.For(estimate))],
            Changes = [.. estimate.Changes()],
            Unit = estimate.EstimateUnit,
            HasHints = true,
            Textbook = textbook,
            TrueValue = board.TrueValue,
        };
        WriteChart(html, chart, request, underNote: estimate is not { Explanation: null, Epochs: [], Comparison: null });
        return html.AddFacts(estimate).ToString();
    }

    private static void WriteHeading(Html html, SeriesResult result, ShortNames names)
    {
        var series = result.Estimate.Series;
        html.Add($"""<div class="heading"><h2>""");
        if (series.Length <= LongestLinkedKey)
        {
            html.Add($"""<a href="?series={Uri.EscapeDataString(series)}">""").AddSeries(series, names).Add($"</a>");
        }
        else
        {
            html.AddSeries(series, names);
        }

        // The lag of a partition is named after it already.
        if (result is { Topic: { } topic, Partition: { } partition }
            && series != FormattableString.Invariant($"{topic}/{partition}"))
        {
            html.Add($" <small>{ResultHtml.Plain(topic)}, partition {partition}</small>");
        }

        html.Add($"</h2>").AddBadges(result.Estimate).Add($"</div>");
    }

    private static void WriteChange(Html html, IntervalEstimate result, EpochEstimate before, EpochEstimate now)
    {
        var when = now.Time is { } time ? $" ({ResultHtml.Utc(time)})" : "";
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
        var drawing = overTime ? chart.OverTime(request.Offset, ticks: request.Width / 100) : chart.OverObservations();

        // Cards in a row are equally tall, so a chart takes the room that its neighbour gives to a note.
        drawing.WriteTo(html, request.Width, Math.Clamp(request.Width * 3 / 10, 150, 340) + (underNote ? 0 : 64));
    }
}
