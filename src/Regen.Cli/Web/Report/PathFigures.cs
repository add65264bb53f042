using Regen.AspNetCore.Charts;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>The figures that show a series' values and where they were cut.</summary>
internal static class PathFigures
{
    private const int CloseUpCuts = 20, ShortestCloseUp = 120, LongestCloseUp = 800;

    /// <param name="path">The values.</param>
    /// <param name="result">A last result, whose epochs are drawn over the path if they are on the scale of the values.</param>
    /// <param name="incidents">Those of the series, which are shaded from when they fired to when they cleared.</param>
    public static Figure Whole(PathTrace path, IntervalEstimate result, IEnumerable<Incident> incidents)
    {
        var stretches = path.Stretches.Select((stretch, i) => (Start: (i * path.StretchLength) + 0.5, Of: stretch)).ToList();
        var means = stretches.ConvertAll(s => (X: s.Start + (s.Of.Count / 2.0), Y: s.Of.Sum / s.Of.Count));
        var epochs = IntervalPoint.IsOnScaleOfValues(result.Statistic) ? IntervalPoint.OfEpochs(result).ToList() : [];
        var range = new FoldedAxis(
            [.. means.Select(mean => mean.Y), .. epochs.Select(ends => ends[0].Estimate)],
            path.Stretches.SelectMany(s => new[] { s.Least, s.Most }));
        var across = Scale.Counting(0, path.Count + 0.5, "observation");
        var chart = new Chart("The values from first to last", across, range) { Unit = result.Unit };
        chart.Stretches(
            incidents.Select(each => ((double)each.Fired.Seen, (double)(each.Cleared?.Seen ?? path.Count))), Hue.Alarm, "incident");
        var merged = path.StretchLength > 1;
        if (merged)
        {
            chart.Band([.. stretches.Zip(means, (s, mean) => (mean.X, s.Of.Least, s.Of.Most))], Hue.Muted, "lowest to highest", 0.18);
        }

        chart.Line(means, epochs.Count > 0 ? Hue.Muted : Hue.Main,
            merged ? $"mean of each {Counted(path.StretchLength, "value")}" : "value", 1.1);
        foreach (var ends in epochs)
        {
            if (ends[0].HasBounds)
            {
                var (hue, label) = ends[0].Doubtful
                    ? (Hue.Doubt, "doubtful interval") : (Hue.Main, $"{ResultText.Percent(result.Level)} interval");
                chart.Band([.. ends.Select(end => ((double)end.Seen, end.Lower, end.Upper))], hue, label, 0.3);
            }

            chart.Line(ends.Select(end => ((double)end.Seen, end.Estimate)), Hue.Main, $"{result.Statistic} of the epoch", 2);
        }

        foreach (var change in result.Changes())
        {
            chart.Upright(change - 0.5, Hue.Rival, "change");
        }

        chart.Strip(
            Joined(stretches.Where(s => s.Of.Cuts > 0).Select(s => (s.Start, s.Start + s.Of.Count))), Hue.Truth, "where there are cuts");
        var caption = result.Epochs.Count > 0
            ? "Each dashed line is a change of level, and begins an epoch with an interval of its own."
            : "A steady series keeps to one level and is cut all along. A wide gap in the green strip is a stretch that never regenerated.";
        return new Figure("The whole path", chart, caption) { IsWide = true };
    }

    public static Figure CloseUp(PathTrace path, string? unit)
    {
        // A series that starts flat is shown from where it first moves.
        var values = path.Opening;
        var start = Math.Max(0, Enumerable.Range(0, values.Count).FirstOrDefault(i => values[i] != values[0]) - 10);
        var reach = path.OpeningCuts.Where(cut => cut > start).Skip(CloseUpCuts - 1).FirstOrDefault(int.MaxValue);
        var end = Math.Min(values.Count, Math.Clamp(reach, start + ShortestCloseUp, start + LongestCloseUp));
        var points = Enumerable.Range(start, end - start).Select(i => (X: i + 1.0, Y: values[i])).ToList();
        var across = Scale.Counting(start, end + 1, "observation");
        var chart = new Chart("Early values, with a dot at each cut", across, Scale.Around(points.Select(p => p.Y))) { Unit = unit };
        chart.Line(points, Hue.Main, "value", 1.2);
        chart.Dots(
            path.OpeningCuts.Where(cut => cut > start && cut <= end).Select(cut => ((double)cut, values[cut - 1])), Hue.Truth, "cut", 2.5);
        return new Figure(
            "The cuts, close up", chart, "At a cut the series forgets its past. The blocks between cuts are what the bootstrap resamples.");
    }

    public static Figure Lengths(BlockLengths lengths)
    {
        var shares = lengths.Classes.Select(
            (c, i) => (At: i, Blocks: 100.0 * c.Blocks / lengths.Blocks, Data: 100.0 * c.Observations / lengths.Observations)).ToList();
        var across = Scale.Classes(-0.5, shares.Count - 0.5, (shares.Count + 8) / 9, ClassLabel, "observations in a block");
        var chart = new Chart("How long the blocks are", across, Scale.Between(0, 1.08 * shares.Max(s => Math.Max(s.Blocks, s.Data)), "%"));
        chart.Bars(shares.Select(s => (s.At - 0.4, s.At - 0.02, 0.0, s.Blocks)), Hue.Main, "share of the blocks");
        chart.Bars(shares.Select(s => (s.At + 0.02, s.At + 0.4, 0.0, s.Data)), Hue.Muted, "share of the observations");
        var mean = Numbers.Round((double)lengths.Observations / lengths.Blocks);
        return new Figure(
            "Block lengths",
            chart,
            $"{Counted(lengths.Blocks, "block")} closed, of mean length {mean}. The longest has "
            + $"{Counted(lengths.Longest, "observation")}. When a few long blocks hold much of the data, the interval is less sure.");
    }

    private static string ClassLabel(int index) => index switch
    {
        0 => "1",
        <= 5 => $"{1 << index}–{(2 << index) - 1}",
        < 10 => $"{1 << index}+",
        < 20 => $"{(1 << index) / 1000}k+",
        _ => $"{(1L << index) / 1_000_000}M+",
    };

    private static List<(double Left, double Right)> Joined(IEnumerable<(double Left, double Right)> stretches)
    {
        List<(double Left, double Right)> joined = [];
        foreach (var next in stretches)
        {
            if (joined is [.., var last] && last.Right == next.Left)
            {
                joined[^1] = (last.Left, next.Right);
            }
            else
            {
                joined.Add(next);
            }
        }

        return joined;
    }
}
