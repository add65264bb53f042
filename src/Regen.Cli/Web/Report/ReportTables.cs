using Regen.AspNetCore.Markup;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>The report's tables. On a phone each row wraps, and a cell's label stands in for its column's heading.</summary>
internal static class ReportTables
{
    /// <summary>The address of a series' section, if it is among those <paramref name="drawn"/>.</summary>
    public static string? LinkTo(string series, List<string> drawn) => drawn.IndexOf(series) is >= 0 and var index
        ? $"#path-{index + 1}"
        : null;

    /// <summary>One row for each result. Those of the <paramref name="drawn"/> series link to their sections.</summary>
    public static void AddResults(this Html html, IEnumerable<IntervalEstimate> results, List<string> drawn, ShortNames names)
    {
        html.Add($"""<div class="scroll"><table><tr><th>Series<th>Statistic<th class="number">Estimate<th>Interval<th>Status""");
        html.Add($"""<th class="number">Observations<th class="number">Blocks<th class="number">Epochs""");
        foreach (var result in results)
        {
            html.Add($"\n<tr><td>").AddSeries(result.Series, names, LinkTo(result.Series, drawn));
            html.Add($"""<td>{result.Statistic}<td class="number"><b>{result.EstimateWithUnit()}</b>""")
                .Add($"""<td>{result.Interval() ?? "–"}<td>""").AddBadges(result)
                .Add($"""<td class="number" data-label="observations">{result.Observations}""")
                .Add($"""<td class="number" data-label="blocks">{result.Blocks}<td class="number" data-label="epochs">{result.Epoch}""");
        }

        html.Add($"</table></div>\n");
    }

    /// <summary>One row for each epoch of a series, and a column for each of its <paramref name="results"/>.</summary>
    public static void AddEpochs(this Html html, IReadOnlyList<IntervalEstimate> results)
    {
        var (epochs, total) = (results[0].Epochs, results[0].Epoch);
        html.Add($"""<div class="scroll epochs"><table><tr><th>Epoch<th class="number">Observations""");
        foreach (var result in results)
        {
            html.Add($"<th>{result.Statistic}");
        }

        foreach (var (index, epoch) in epochs.Index())
        {
            html.Add($"\n<tr><td><b>{total - epochs.Count + index + 1}</b> from observation {epoch.From}")
                .Add($""" <small>{(epoch.Time is { } time ? TimeText.Of(time) : "")}</small>""")
                .Add($"""<td class="number" data-label="observations">{epoch.Observations}""");
            foreach (var result in results)
            {
                // A statistic that was added on resuming lacks the earlier epochs.
                var own = result.Epochs.FirstOrDefault(same => same.From == epoch.From) ?? new() { Status = Status.Collecting };
                var then = result.During(own);
                html.Add($"""<td data-label="{result.Statistic}"><b>{then.EstimateWithUnit()}</b> {then.Interval()} """).AddBadges(then);
            }
        }

        html.Add($"</table></div>\n");
        if (total > epochs.Count)
        {
            html.Add($"""<p class="facts">These are the latest {epochs.Count} of {total} epochs.</p>""");
        }
    }
}
