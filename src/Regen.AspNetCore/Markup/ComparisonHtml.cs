using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.AspNetCore.Markup;

/// <summary>The parts of a comparison that look the same on the live page and in the report.</summary>
internal static class ComparisonHtml
{
    public static Html AddVerdict(this Html html, ComparisonVerdict verdict) =>
        html.Add($"""<span class="badge {Names.Of(verdict)}">{Names.Of(verdict)}</span>""");

    /// <summary>The change, its interval against the threshold, and the two sides.</summary>
    public static Html AddComparison(this Html html, Comparison c)
    {
        var unit = ChangeText.IsShare(c) ? null : c.Unit;
        var (value, lower, upper) = ChangeText.Shown(c);
        var interval = lower is null || upper is null
            ? "no interval"
            : $"{ResultText.Percent(c.Level)} interval {WithUnit($"{ChangeText.Signed(c, lower)} to {ChangeText.Signed(c, upper)}", unit)}";
        var reading = WithUnit(ChangeText.Of(c), value is null ? null : unit);
        html.Add($"""<p class="reading">{c.Statistic} <b>{reading}</b> <span>{interval}</span></p>""");
        if ((value, lower, upper) is ({ } change, { } low, { } high))
        {
            AddBar(html, c, change, low, high);
        }

        string Side(ComparisonSide side) => side.Runs == 0
            ? $"{Plain(side.Name)} missing"
            : $"{Plain(side.Name)} {WithUnit(ChangeText.Estimate(c, side), side.Estimate is null ? null : c.Unit)}";
        var counted = c.Basis == ComparisonBasis.Runs ? "runs" : "observations";
        return html.Add($"""<p class="facts"><bdi>{Side(c.Baseline)}</bdi> → <bdi>{Side(c.Candidate)}</bdi> · """)
            .Add($"{ComparisonText.Counts(c)} {counted} · basis: {Names.Of(c.Basis)}</p>");
    }

    private static void AddBar(Html html, Comparison c, double change, double lower, double upper)
    {
        // No change and the threshold stay away from the ends, where their labels would not fit.
        var limit = c.Limit ?? 0;
        double least = Math.Min(Math.Min(0, limit), lower);
        double most = Math.Max(Math.Max(0, limit), upper), span = most > least ? most - least : 1;
        (least, most) =
            (Math.Min(least - (span / 30), Math.Min(0, limit) - (span / 3)), Math.Max(most + (span / 30), Math.Max(0, limit) + (span / 3)));
        string At(double x) => FormattableString.Invariant($"{100 * (x - least) / (most - least):0.##}%");
        string Between(double from, double to) => At(least + to - from);

        var worseBelow = double.IsNegative(limit);
        html.Add(
            $"""<svg class="change {Names.Of(c.Verdict)}" role="img" aria-label="The interval of the change, against the threshold">""");
        if (c.Limit is not null)
        {
            var (from, to) = worseBelow ? (least, limit) : (limit, most);
            html.Add($"""<rect class="past" x="{At(from)}" width="{Between(from, to)}" height="26"/>""")
                .Add($"""<line class="limit" x1="{At(limit)}" x2="{At(limit)}" y2="40"/>""")
                .Add($"""<text x="{At(limit)}" y="39" dx="{(worseBelow ? -4 : 4)}" text-anchor="{(worseBelow ? "end" : "start")}">""")
                .Add($"{c.Threshold.ToString()} worse</text>");
        }

        html.Add($"""<line x1="{At(0)}" x2="{At(0)}" y2="40"/>""")
            .Add($"""<text x="{At(0)}" y="39" dx="{(worseBelow ? 4 : -4)}" text-anchor="{(worseBelow ? "start" : "end")}">""")
            .Add($"no change</text>")
            .Add($"""<line class="interval" x1="{At(lower)}" x2="{At(upper)}" y1="13" y2="13"/>""")
            .Add($"""<circle cx="{At(change)}" cy="13" r="5"/></svg>""");
    }
}
