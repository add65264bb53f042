using Regen.Streaming;

namespace Regen.AspNetCore.Markup;

/// <summary>An incident as it looks on the live page and in the report.</summary>
internal static class IncidentHtml
{
    /// <summary>One item of a list.</summary>
    /// <param name="html">Where to write.</param>
    /// <param name="incident">The incident.</param>
    /// <param name="when">What <see cref="IncidentText.When"/> gave.</param>
    /// <param name="names">Shortens the series' name.</param>
    /// <param name="address">Where its series is shown, if anywhere.</param>
    public static Html AddIncident(this Html html, Incident incident, string when, ShortNames names, string? address)
    {
        var fired = incident.Fired;
        var (state, word) = incident.IsOpen ? ("open", "firing") : ("over", "cleared");
        html.Add($"""<li><span class="badge {state}">{word}</span> <b>{ResultHtml.Plain(fired.Rule ?? "")}</b> """);
        if (fired.Series.Length > 0)
        {
            html.Add($"<span>on ").AddSeries(fired.Series, names, address).Add($"</span> ");
        }

        return html.Add($"<small>{when}</small><p>{IncidentText.Story(incident)}</p></li>");
    }
}
