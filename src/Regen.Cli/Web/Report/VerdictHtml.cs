using Regen.AspNetCore.Markup;
using Regen.Cli.Output;
using Regen.Streaming;

namespace Regen.Cli.Web.Report;

/// <summary>The top of a report: what the exit code says and why, and then the incidents.</summary>
internal static class VerdictHtml
{
    private const int MostIncidents = 200;

    public static Html AddConclusion(this Html html, Conclusion conclusion)
    {
        var hue = conclusion switch
        {
            { Code: ExitCode.Broken or ExitCode.Failed } => "fail",
            { Code: ExitCode.Undecided } or { Findings.Count: > 0 } or { Incidents.Count: > 0 } => "undecided",
            { HasVerdict: true } => "pass",
            _ => "muted",
        };
        html.Add($"""<div id="verdict" class="note {hue}"><p><b>{conclusion.Headline}</b></p>""");
        foreach (var reason in conclusion.Reasons)
        {
            html.Add($"<p>{reason}</p>");
        }

        return html.Add($"</div>\n");
    }

    /// <param name="html">Where to write.</param>
    /// <param name="conclusion">Has the incidents.</param>
    /// <param name="drawn">The series that have sections of their own, in order.</param>
    public static Html AddIncidents(this Html html, Conclusion conclusion, List<string> drawn)
    {
        if (conclusion.Incidents is not [_, ..] all)
        {
            return html;
        }

        var names = new ShortNames(all.Take(MostIncidents).Select(each => each.Incident.Fired.Series));
        var counts = IncidentText.Counts([.. all.Select(each => each.Incident)]);
        html.Add($"""<section class="card" id="incidents"><h2>Incidents <small>{counts}</small></h2><ol class="incidents scroll">""");
        foreach (var (incident, when) in all.Take(MostIncidents))
        {
            var place = drawn.IndexOf(incident.Fired.Series) + 1;
            html.AddIncident(incident, when, names, place > 0 ? FormattableString.Invariant($"#path-{place}") : null);
        }

        html.Add($"</ol>");
        if (all.Count > MostIncidents)
        {
            html.Add($"""<p class="facts">These are the first {MostIncidents}. <code>--format events</code> lists them all.</p>""");
        }

        return html.Add($"</section>\n");
    }
}
