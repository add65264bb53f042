using Regen.Cli.Web.Charts;
using Regen.Cli.Web.Markup;

namespace Regen.Cli.Web.Report;

/// <summary>A chart of the report, with a title and a few words on how to read it.</summary>
internal sealed record Figure(string Title, Chart Chart, string Caption)
{
    public void WriteTo(Html html)
    {
        html.Add($"<figure><figcaption><h3>{Title}</h3></figcaption>");
        Chart.WriteTo(html, width: 420, height: 200);
        html.Add($"<p>{Caption}</p></figure>\n");
    }
}
