using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>The markup of the live page's answer to "what happened?".</summary>
internal static class IncidentList
{
    /// <summary>How many incidents are listed at first, and once the viewer has asked for more.</summary>
    public const int Few = 5, Many = 200;

    /// <summary>Empty if no incident passes the viewer's filter.</summary>
    public static string Draw(IEnumerable<Incident> all, Board board, ViewRequest request)
    {
        var incidents = IncidentText.InOrder(all.Where(incident => request.Matches(incident.Fired)));
        if (incidents.Count == 0)
        {
            return "";
        }

        List<Incident> shown = [.. incidents.Take(request.ListsMany ? Many : Few)];
        var names = new ShortNames(shown.Select(incident => incident.Fired.Series));
        var html = new Html().Add($"""<h2>Incidents <small>{IncidentText.Counts(incidents)}</small></h2><ol class="incidents">""");
        foreach (var incident in shown)
        {
            var when = IncidentText.When(incident, board.TimeOf(incident.Fired.Identity), request.Offset);
            html.AddIncident(incident, when, names, request.LinkTo(incident.Fired.Series));
        }

        html.Add($"</ol>");
        if (incidents.Count > Few)
        {
            html.Add($"""<p class="facts">The first {shown.Count} of {incidents.Count}. """)
                .Add($"""<a href="{request.LinkToList(!request.ListsMany)}">Show {(request.ListsMany ? "fewer" : "more")}</a></p>""");
        }

        return html.ToString();
    }
}
