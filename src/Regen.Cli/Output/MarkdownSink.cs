using System.Text;
using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>
/// When it is disposed, writes the verdict, the incidents and a table of the latest results, as for a pull request.
/// Users' text stays text.
/// </summary>
internal sealed class MarkdownSink(TextWriter output, Func<Conclusion?> conclude) : IResultSink, IDisposable
{
    private const int MostIncidents = 20;

    private readonly LatestResults _latest = new();

    public void Publish(SeriesResult result) => _latest.Publish(result);

    public void Remove(SeriesIdentity series) => _latest.Remove(series);

    public void Dispose()
    {
        if (conclude() is { HasVerdict: true } conclusion)
        {
            output.WriteLine($"**{conclusion.Headline}**{output.NewLine}");
            foreach (var reason in conclusion.Reasons)
            {
                output.WriteLine($"{Escaped(reason)}{output.NewLine}");
            }

            WriteIncidents(conclusion.Incidents);
        }

        if (_latest.InOrder() is [_, ..] results)
        {
            WriteResults(results);
        }

        output.Flush();
    }

    private void WriteIncidents(IReadOnlyList<(Incident Incident, string When)> incidents)
    {
        if (incidents.Count == 0)
        {
            return;
        }

        var cut = incidents.Count > MostIncidents ? $" The first {MostIncidents} follow." : "";
        output.WriteLine($"Incidents: {IncidentText.Counts([.. incidents.Select(each => each.Incident)])}.{cut}{output.NewLine}");
        foreach (var (incident, when) in incidents.Take(MostIncidents))
        {
            var words = $"{incident.Fired.Rule} on {incident.Fired.Series}, {when}. {IncidentText.Story(incident)}";
            output.WriteLine($"- {(incident.IsOpen ? "**Firing**" : "Cleared")}: {Escaped(words)}");
        }

        output.WriteLine();
    }

    private void WriteResults(List<SeriesResult> results)
    {
        var first = results[0];
        var columns = DecisionColumns.For(first, history: false).FindAll(column =>
            results.Exists(
                result => column.Cell(result).Length > 0 || EpochRow.Under(result).Any(row => column.EpochCell(row).Length > 0)));
        Row(columns.Select(column => column.Heading == ResultColumn.Interval.Heading
            ? $"{ResultText.Percent(first.Estimate.Level)} {column.Heading}"
            : column.Heading));
        Row(columns.Select(column => column.AlignRight ? "---:" : "---"));
        foreach (var result in results)
        {
            Row(columns.Select(column => column.Ink(result) == Ink.Red && column.Cell(result).Length > 0
                ? $"**{Escaped(column.Cell(result))}**"
                : Escaped(column.Cell(result))));
            foreach (var epoch in EpochRow.Under(result))
            {
                Row(columns.Select(column => Escaped(column.EpochCell(epoch).Trim())));
            }
        }

        List<Comparison> comparisons = [.. results.Select(result => result.Estimate.Comparison).OfType<Comparison>()];
        List<string> notes = comparisons.Count > 0
            ? [$"Verdict: {ComparisonText.Summary(comparisons)}.", .. ComparisonText.Notes(comparisons)]
            : [.. results.Where(result => result.Estimate.Explanation is not null).DistinctBy(result => result.Estimate.Status)
                .Select(result => $"{Names.Of(result.Estimate.Status)}: {result.Estimate.Explanation}")];
        output.Write(notes.Count > 0 ? output.NewLine : "");
        notes.ForEach(note => output.WriteLine($"- {Escaped(note)}"));
    }

    private static string Escaped(string text)
    {
        var escaped = new StringBuilder();
        text = TerminalText.Safe(text);
        for (var i = 0; i < text.Length; i++)
        {
            // Brackets make a link only before a parenthesis, so those of an interval stay readable.
            var isMarkup = text[i] is '\\' or '|' or '*' or '_' or '`' or '<' or '>' or '&' or '~' or '$' or '#' or '@' or '!'
                || (text[i] == '(' && i > 0 && text[i - 1] == ']')
                || text.AsSpan(i).StartsWith("://");
            escaped.Append(isMarkup ? "\\" : "").Append(text[i]);
        }

        return escaped.ToString();
    }

    private void Row(IEnumerable<string> cells) => output.WriteLine($"| {string.Join(" | ", cells)} |");
}
