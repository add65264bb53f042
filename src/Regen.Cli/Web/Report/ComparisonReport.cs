using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Connectors;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>
/// Looks on while <c>compare</c> reads its inputs, and then writes each change against the threshold, and the sides' paths.
/// </summary>
internal sealed class ComparisonReport(ReportFile file, MonitorOptions monitor)
{
    private const int MostSeries = 100, MostPathsASide = 100;

    private static readonly Hue[] CandidateHues = [Hue.Main, Hue.Rival, Hue.Doubt, Hue.Truth];

    // By side, and then series. The runs of a side follow one another.
    private readonly Dictionary<string, Dictionary<string, PathTrace>> _paths = [];

    /// <summary>Joins a run that has not yet started.</summary>
    /// <param name="source">Reads one input.</param>
    /// <param name="side">The side that the input is of; null if it holds them all.</param>
    public void Watch(FileSource source, string? side) => source.RowsAdded = (series, values) =>
    {
        var member = series.Decisions?.Member;
        var (name, sideName) = (member?.Group.Name ?? series.Name, side ?? member?.Side ?? "");
        var paths = _paths.GetValueOrDefault(sideName) ?? (_paths[sideName] = []);
        if (!paths.TryGetValue(name, out var path) && paths.Count < MostPathsASide)
        {
            paths[name] = path = new PathTrace();
        }

        foreach (var value in path is null ? [] : values)
        {
            if (double.IsFinite(value))
            {
                path!.Add(value);
            }
        }
    };

    public void Write(string title, IEnumerable<IntervalEstimate> results, Shell shell)
    {
        List<Comparison> comparisons = [.. results.Select(result => result.Comparison).OfType<Comparison>()];
        var series = comparisons.GroupBy(c => c.Series).OrderByDescending(Comparison.Gravest).ToList();
        var names = new ShortNames(series.Take(MostSeries).Select(each => each.Key));
        var html = ReportPage.Begin("compare", title, monitor.Estimator);
        var direction = monitor.Comparison.HigherIsBetter ? "Lower" : "Higher";
        html.Add($"""<p class="note advice {Names.Of(Comparison.Gravest(comparisons))}">""")
            .Add($"<b>Verdict: {ComparisonText.Summary(comparisons)}.</b> {direction} is worse.</p>\n");
        foreach (var each in series.Take(MostSeries))
        {
            html.Add($"""<section class="card"><h2>""").AddSeries(each.Key, names).Add($"</h2>\n");
            WriteSeries(html, [.. each], isAlone: series.Count == 1);
            html.Add($"</section>\n");
        }

        if (series.Count > MostSeries)
        {
            html.Add($"""<p class="note muted">These are the {MostSeries} gravest of {series.Count} series.</p>""");
        }

        shell.Output.Flush();
        file.Write(html.Add($"</body>\n</html>\n").ToString());
        shell.Note($"Report: {file.Name}");
    }

    private void WriteSeries(Html html, List<Comparison> comparisons, bool isAlone)
    {
        html.Add($"""<div class="figures">""");
        foreach (var comparison in comparisons)
        {
            html.Add($"""<div><div class="heading"><h3><bdi>{Plain(ComparisonText.Sides(comparison))}</bdi></h3>""")
                .AddVerdict(comparison.Verdict).Add($"</div>").AddComparison(comparison).Add($"</div>\n");
        }

        Paths(comparisons, isAlone)?.WriteTo(html);
        html.Add($"</div>");
        foreach (var note in ComparisonText.Notes(comparisons))
        {
            html.Add($"""<p class="note muted">{SafeText.Of(note)}</p>""");
        }
    }

    private Figure? Paths(List<Comparison> comparisons, bool isAlone)
    {
        // Files of one series each are matched whatever they call it.
        PathTrace? PathOf(string side) => _paths.GetValueOrDefault(side) is not { } paths ? null
            : paths.GetValueOrDefault(comparisons[0].Series) ?? (isAlone ? paths.Values.FirstOrDefault() : null);
        var sides = comparisons.Select(c => c.Candidate.Name).Distinct().Zip(CandidateHues)
            .Prepend((comparisons[0].Baseline.Name, Hue.Muted))
            .Select(side => (Name: side.Item1, Hue: side.Item2, Path: PathOf(side.Item1)))
            .Where(side => side.Path is { Count: > 0 })
            .Select(side => (side.Name, side.Hue, Points: Means(side.Path!), side.Path!.StretchLength)).ToList();
        if (sides.Count == 0)
        {
            return null;
        }

        var values = sides.SelectMany(side => side.Points, (_, point) => point.Y).ToList();
        var chart = new Chart(
            "The values of each side, from first to last", Scale.Between(0, 100, "% of the side's values"), new FoldedAxis(values, values))
        {
            Unit = comparisons.Find(c => c.Statistic is "mean" or "median" || c.Statistic.StartsWith('p'))?.Unit,
        };
        foreach (var (name, hue, points, stretch) in sides)
        {
            chart.Line(points, hue, Plain(name) + (stretch > 1 ? $", mean of each {Counted(stretch, "value")}" : ""), 1.3);
        }

        var caption = comparisons[0].Basis == ComparisonBasis.Runs
            ? "The runs of a side follow one another. Steps between them are what no single run shows."
            : "A verdict is easiest to trust when each side keeps to one level, or interleaved sides move together.";
        return new Figure("The paths", chart, caption) { IsWide = true };
    }

    private static List<(double X, double Y)> Means(PathTrace path) =>
        [.. path.Stretches.Select(
            (stretch, i) => (100 * ((i * path.StretchLength) + (stretch.Count / 2.0)) / path.Count, stretch.Sum / stretch.Count))];
}
