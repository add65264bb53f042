using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;

namespace Regen.Cli.Web.Report;

/// <summary>A chart of the report, with a title and a few words on how to read it.</summary>
internal sealed record Figure(string Title, Chart Chart, string Caption)
{
    private const int Width = 420, Height = 200;

    /// <summary>Whether it spans both columns. It is then drawn twice, and the style sheet shows the one that fits.</summary>
    public bool IsWide { get; init; }

    public void WriteTo(Html html)
    {
        html.Add($"""<figure class="{(IsWide ? "wide" : "narrow")}"><figcaption><h3>{Title}</h3></figcaption><div class="one-column">""");
        Chart.WriteTo(html, Width, Height);
        if (IsWide)
        {
            html.Add($"""</div><div class="two-columns">""");
            Chart.WriteTo(html, (2 * Width) + 30, Height);
        }

        html.Add($"</div><p>{Caption}</p></figure>\n");
    }
}
