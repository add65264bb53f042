using Regen.AspNetCore.Charts;

namespace Regen.AspNetCore.Live;

/// <summary>
/// Fills in from a series' epochs what its results alone would draw wrongly, as when a whole file falls between two of them.
/// </summary>
internal static class Timeline
{
    /// <param name="results">A card's history, oldest first.</param>
    /// <param name="latest">The last of them in full.</param>
    public static IReadOnlyList<IntervalPoint> Of(IntervalPoint[] results, IntervalEstimate latest)
    {
        IntervalPoint[][] epochs = [.. IntervalPoint.OfEpochs(latest)];
        if (results is [var only])
        {
            var start = only with { Seen = Math.Max(1, only.Seen - latest.Observations + 1) };
            return epochs.Length > 0 ? [.. epochs.SelectMany(ends => ends).Select(end => end with { Seconds = only.Seconds })]
                : start.Seen < only.Seen ? [start, only]
                : results;
        }

        // A result that spans epochs does move gradually.
        if (epochs.Length == 0 || latest.Present is not null)
        {
            return results;
        }

        List<IntervalPoint> points = [results[0]];
        foreach (var (before, after) in results.Zip(results.Skip(1)))
        {
            var found = epochs.Where((ends, i) => ends[0].Seen > before.Seen && latest.Epochs[i].FoundAt <= after.Seen).ToList();
            points.AddRange(found.Count > 0 ? Steps(before, found, after) : []);
            points.Add(after);
        }

        return points;
    }

    // The level holds until each change, and then steps. Which raw values came before it is not known, so all parts get their range.
    private static IEnumerable<IntervalPoint> Steps(IntervalPoint before, List<IntervalPoint[]> epochs, IntervalPoint after)
    {
        IntervalPoint[] steps =
        [
            before with { Seen = epochs[0][0].Seen - 1 },
            .. epochs.SkipLast(1).SelectMany(ends => ends),
            after with { Seen = epochs[^1][0].Seen },
        ];
        return steps.Select(step => step with
        {
            Seconds = double.Lerp(before.Seconds, after.Seconds, (double)(step.Seen - before.Seen) / (after.Seen - before.Seen)),
            Lowest = after.Lowest,
            Highest = after.Highest,
            Firing = before.Firing,
        });
    }
}
