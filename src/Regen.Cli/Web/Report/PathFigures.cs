using Regen.AspNetCore.Charts;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>The figures that show a series' values and where they were cut.</summary>
internal static class PathFigures
{
    private const int CloseUpCuts = 20, ShortestCloseUp = 120, LongestCloseUp = 800;

    public static Figure Whole(PathTrace path)
    {
        var stretches = path.Stretches.Select((stretch, i) => (Start: (i * path.StretchLength) + 0.5, Of: stretch)).ToList();
        var range = Scale.Around(path.Stretches.SelectMany(s => new[] { s.Least, s.Most }));
        var chart = new Chart("The values from first to last", Scale.Counting(0, path.Count + 0.5, "observation"), range);
        var merged = path.StretchLength > 1;
        if (merged)
        {
            chart.Band([.. stretches.Select(s => (s.Start + (s.Of.Count / 2.0), s.Of.Least, s.Of.Most))], Hue.Main, "lowest to highest");
        }

        chart.Line(stretches.Select(s => (s.Start + (s.Of.Count / 2.0), s.Of.Sum / s.Of.Count)), Hue.Main, merged ? $"mean of each {Counted(path.StretchLength, "value")}" : "value", 1.2);
        chart.Strip(Joined(stretches.Where(s => s.Of.Cuts > 0).Select(s => (s.Start, s.Start + s.Of.Count))), Hue.Truth, "where there are cuts");
        return new Figure("The whole path", chart, "A steady series keeps to one level and is cut all along. A wide gap in the green strip is a stretch that never regenerated.")
        {
            IsWide = true,
        };
    }

    public static Figure CloseUp(PathTrace path)
    {
        // A series that starts flat is shown from where it first moves.
        var values = path.Opening;
        var start = Math.Max(0, Enumerable.Range(0, values.Count).FirstOrDefault(i => values[i] != values[0]) - 10);
        var reach = path.OpeningCuts.Where(cut => cut > start).Skip(CloseUpCuts - 1).FirstOrDefault(int.MaxValue);
        var end = Math.Min(values.Count, Math.Clamp(reach, start + ShortestCloseUp, start + LongestCloseUp));
        var points = Enumerable.Range(start, end - start).Select(i => (X: i + 1.0, Y: values[i])).ToList();
        var chart = new Chart("Early values, with a dot at each cut", Scale.Counting(start, end + 1, "observation"), Scale.Around(points.Select(p => p.Y)));
        chart.Line(points, Hue.Main, "value", 1.2);
        chart.Dots(path.OpeningCuts.Where(cut => cut > start && cut <= end).Select(cut => ((double)cut, values[cut - 1])), Hue.Truth, "cut", 2.5);
        return new Figure("The cuts, close up", chart, "At a cut the series forgets its past. The blocks between cuts are what the bootstrap resamples.");
    }

    public static Figure Lengths(BlockLengths lengths)
    {
        var shares = lengths.Classes.Select((c, i) => (At: i, Blocks: 100.0 * c.Blocks / lengths.Blocks, Data: 100.0 * c.Observations / lengths.Observations)).ToList();
        var across = Scale.Classes(-0.5, shares.Count - 0.5, (shares.Count + 8) / 9, ClassLabel, "observations in a block");
        var chart = new Chart("How long the blocks are", across, Scale.Between(0, 1.08 * shares.Max(s => Math.Max(s.Blocks, s.Data)), "%"));
        chart.Bars(shares.Select(s => (s.At - 0.4, s.At - 0.02, 0.0, s.Blocks)), Hue.Main, "share of the blocks");
        chart.Bars(shares.Select(s => (s.At + 0.02, s.At + 0.4, 0.0, s.Data)), Hue.Muted, "share of the observations");
        var mean = Numbers.Round((double)lengths.Observations / lengths.Blocks);
        return new Figure(
            "Block lengths",
            chart,
            $"{Counted(lengths.Blocks, "block")} closed, of mean length {mean}. The longest has {Counted(lengths.Longest, "observation")}. When a few long blocks hold much of the data, the interval is less sure.");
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
