using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>The sentences under a table, which say what each status but <c>ok</c> means and what to do about it.</summary>
internal static class StatusNotes
{
    private const int MostForOneStatus = 3;
    private const int MostNames = 3;
    private const int LongestName = 40;

    public static List<Line> For(IReadOnlyCollection<SeriesResult> results, int width)
    {
        if (results.Any(result => result.Estimate.Comparison is not null))
        {
            return DecisionColumns.Notes(results, width);
        }

        List<Line> lines = [];
        var troubled = results.Where(result => result.Estimate.Explanation is not null);
        foreach (var status in troubled.GroupBy(result => Names.Of(result.Estimate.Status)))
        {
            // Series may have one status for different reasons. Sentences that differ only in their numbers are one reason.
            var reasons = status.GroupBy(result => string.Concat(result.Estimate.Explanation!.Where(char.IsLetter))).ToList();
            foreach (var reason in reasons.Take(MostForOneStatus))
            {
                var first = reason.First();
                var about = reason.Any(result => result.Estimate.Explanation != first.Estimate.Explanation)
                    ? $" ({List([first])}, for example)"
                    : reasons.Count > 1 || (first.Estimate.Status == Status.Ok && results.Count > 1) ? $" ({List(reason)})"
                    : "";
                lines.AddRange(Note(status.Key, ResultColumn.StatusInk(first), $"{about}: {first.Estimate.Explanation}", width));
            }
        }

        var warmed = results.Where(result => result.Estimate.Warmup > 0).DistinctBy(ResultColumn.Series.Cell).ToList();
        if (warmed.Count > 0)
        {
            var (least, most) = (warmed.Min(result => result.Estimate.Warmup), warmed.Max(result => result.Estimate.Warmup));
            var count = least == most ? ResultColumn.Count(most) : $"{ResultColumn.Count(least)} to {ResultColumn.Count(most)}";
            var about = results.All(result => result.Estimate.Warmup > 0) ? "" : $" ({List(warmed, withStatistic: false)})";
            lines.AddRange(Note("warm-up", Ink.Yellow, $"{about}: The first {count} values were left out.", width));
        }

        // A result that spans its epochs has said so above.
        var changed = results.Where(result => result.Estimate is { Epoch: > 1, Present: null }).DistinctBy(ResultColumn.Series.Cell)
            .ToList();
        if (changed.Count > 0)
        {
            var kept = changed is [{ Estimate: var only }]
                ? $"the last {ResultColumn.Count(only.Observations)} of {ResultColumn.Count(only.Seen)} values"
                : "the values since";
            var about = results.Any(result => result.Estimate.Epoch == 1) ? $" ({List(changed, withStatistic: false)})" : "";
            lines.AddRange(Note("epoch", Ink.Yellow, $"{about}: The level changed, and the estimate is of {kept}.", width));
        }

        return lines.Count == 0 ? lines : [new Line(), .. lines];
    }

    private static IEnumerable<Line> Note(string label, Ink ink, string rest, int width) =>
        TerminalText.Wrap(TerminalText.Safe(label + rest), Math.Min(width, 100) - 2)
            .Select((text, index) => index == 0 ? new Line(label, ink).Add(text[label.Length..]) : new Line("  " + text));

    private static string List(IEnumerable<SeriesResult> results, bool withStatistic = true)
    {
        var names = results.Take(MostNames + 1)
            .Select(
                result => TerminalText.Abridge(TerminalText.Safe(ResultColumn.Series.Cell(result)), LongestName)
                    + (withStatistic ? $" {result.Estimate.Statistic}" : ""))
            .ToList();
        return string.Join(", ", names.Take(MostNames)) + (names.Count > MostNames ? " and others" : "");
    }
}
