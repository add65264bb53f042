using Regen.AspNetCore.Markup;
using Regen.Cli.Output;

namespace Regen.Cli.Web.Report;

/// <summary>The top of a report: what the exit code says, and why.</summary>
internal static class VerdictHtml
{
    public static Html AddConclusion(this Html html, Conclusion conclusion)
    {
        var hue = conclusion switch
        {
            { Code: ExitCode.Broken } => "fail",
            { Code: ExitCode.Undecided } or { Findings.Count: > 0 } => "undecided",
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
}
