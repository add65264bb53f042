using Regen.Cli.Terminal;
using Regen.Connectors;

namespace Regen.Cli.Output;

/// <summary>The sentences under a table, which say what each status but <c>ok</c> means and what to do about it.</summary>
internal static class StatusNotes
{
    private const int MostForOneStatus = 3;
    private const int MostNames = 3;
    private const int LongestName = 40;

    public static List<Line> For(IReadOnlyCollection<SeriesResult> results, int width)
    {
        List<Line> lines = [];
        var troubled = results.Where(result => result.Estimate.Explanation is not null);
        foreach (var status in troubled.GroupBy(result => result.Estimate.Status))
        {
            // Series with one status may have it for different reasons. Then each sentence names those that it is about.
            var reasons = status.GroupBy(result => result.Estimate.Explanation!).ToList();
            foreach (var reason in reasons.Take(MostForOneStatus))
            {
                var label = Names.Of(status.Key);
                var about = reasons.Count > 1 ? $" ({List(reason)})" : "";
                var text = TerminalText.Wrap(TerminalText.Safe($"{label}{about}: {reason.Key}"), Math.Min(width, 100) - 2);
                lines.Add(new Line(label, ResultColumn.StatusInk(reason.First())).Add(text[0][label.Length..]));
                lines.AddRange(text.Skip(1).Select(line => new Line("  " + line)));
            }
        }

        return lines.Count == 0 ? lines : [new Line(), .. lines];
    }

    private static string List(IEnumerable<SeriesResult> results)
    {
        var names = results.Take(MostNames + 1)
            .Select(result => $"{TerminalText.Abridge(TerminalText.Safe(ResultColumn.Series.Cell(result)), LongestName)} {result.Estimate.Statistic}").ToList();
        return string.Join(", ", names.Take(MostNames)) + (names.Count > MostNames ? " and others" : "");
    }
}
