using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Cli.Output;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>Lays out the report: one file with no script, which refers to nothing outside itself.</summary>
/// <param name="source">The name of the input.</param>
/// <param name="monitor">The run's options.</param>
/// <param name="conclusion">What the exit code says, and the incidents.</param>
/// <param name="evidence">For a series: the run's estimator, and the record of its path if there is one.</param>
internal sealed class ReportPage(
    string source,
    MonitorOptions monitor,
    Conclusion conclusion,
    Func<string, (RegenerativeEstimator? Estimator, SeriesRecord? Record)> evidence)
{
    public const int MaxRows = 500, MaxSeriesDrawn = 12, MaxStatisticsDrawn = 8;

    // Of many series, only the most troubled are unfolded, so that the page stays a few screens tall.
    private const int SeriesUnfolded = 2;

    private readonly Html _html = Begin("analyze", source, monitor.Estimator);

    private EstimatorOptions Options => monitor.Estimator;

    /// <param name="results">The last results, in the order that their series were first seen.</param>
    public string Write(IReadOnlyCollection<IntervalEstimate> results)
    {
        results = [.. results.Select(result => result.WithColumnUnit())];
        var ranked = results.OrderBy(Urgency.Of).ToList();
        var troubled = conclusion.Incidents.Select(each => each.Incident.Fired.Series).ToHashSet();
        var drawn = ranked.OrderBy(r => Urgency.Of(r) >= 0 && !troubled.Contains(r.Series))
            .Select(r => r.Series).Distinct().Take(MaxSeriesDrawn).ToList();
        _html.AddConclusion(conclusion).AddIncidents(conclusion, drawn);
        var seriesCount = results.DistinctBy(r => r.Series).Count();
        var names = new ShortNames(ranked.Take(MaxRows).Select(r => r.Series).Concat(drawn));
        if (seriesCount > 1)
        {
            WriteOverview(ranked, drawn, seriesCount, names);
        }

        foreach (var (index, series) in drawn.Index())
        {
            _html.Add($"""<section class="card" id="series-{index + 1}"><h2>""").AddSeries(series, names).Add($"</h2>\n");
            WriteSeries([.. results.Where(r => r.Series == series)], index, isAlone: seriesCount == 1);
            _html.Add($"</section>\n");
        }

        if (seriesCount == 1 && results.Count > MaxStatisticsDrawn)
        {
            WriteOverview(ranked, drawn, seriesCount, names);
        }

        return _html.Add($"</body>\n</html>\n").ToString();
    }

    /// <summary>The start of a report, down to its title.</summary>
    public static Html Begin(string command, string source, EstimatorOptions options)
    {
        string?[] settings =
        [
            $"{ResultText.Percent(options.Level)} intervals",
            $"{Names.Of(options.Method)} method",
            options.Window is { } window ? $"window {window}" : null,
            options.Weight == Weight.Time ? "weighted by time" : null,
            FormattableString.Invariant($"seed\u00a0{options.Seed}"),
        ];
        var html = new Html().Add($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <title>{Plain(source)} · regen report</title>
            <style>
            """);
        return html.AddUnescaped(Assets.Read("regen.css")).AddUnescaped(Assets.Read("report.css", typeof(ReportPage).Assembly)).Add($"""
            </style>
            </head>
            <body>
            <header><h1>Report on <bdi>{Plain(source)}</bdi></h1>
            <p class="facts">regen {command} · {string.Join(" · ", settings.OfType<string>())}</p></header>

            """);
    }

    private void WriteOverview(List<IntervalEstimate> ranked, List<string> drawn, int seriesCount, ShortNames names)
    {
        _html.Add($"""<section class="card"><div class="heading"><h2>{Counted(ranked.Count, "result")}</h2>""");
        var counts = ranked.CountBy(r => r.Status).ToDictionary();
        foreach (var status in Urgency.Statuses.Where(counts.ContainsKey))
        {
            _html.Add($"""<span class="badge {Names.Of(status)}">{counts[status]} {Label(status)}</span>""");
        }

        _html.Add($"</div>");
        if (drawn.Count < seriesCount)
        {
            var rows = ranked.Count > MaxRows
                ? $"The table lists the {MaxRows} most troubled results. "
                : "Scroll the table for every result. ";
            _html.Add($"""<p class="note muted">{rows}Charts follow for {drawn.Count} of the {seriesCount} series. """)
                .Add($"""To draw another, run again with <code>--where COLUMN=KEY</code>.</p>""");
        }

        _html.AddResults(ranked.Take(MaxRows), drawn, names);
        _html.Add($"</section>\n");
    }

    // The path and its epochs come first: they show whether one number can describe the series at all.
    private void WriteSeries(List<IntervalEstimate> all, int place, bool isAlone)
    {
        var (estimator, record) = evidence(all[0].Series);
        var results = Options.Statistics.Take(MaxStatisticsDrawn).Select(s => all.First(r => r.Statistic == s.Name)).ToList();
        var worst = all.MinBy(Urgency.Of)!;
        _html.Add($"""<details class="series" {(place < SeriesUnfolded ? "open" : "")}><summary {(isAlone ? "hidden" : "")}>""")
            .Add($"""{worst.Statistic} <b>{worst.EstimateWithUnit()}</b> {worst.Interval()} """).AddBadges(worst)
            .Add($"""</summary><div id="path-{place + 1}">""").AddFacts(results[0]);
        WritePath(results, record);
        foreach (var result in results)
        {
            var advice = result.Runs is null ? Advice.Of(result, Options, record?.Excursions) : Advice.OfRuns(result);
            _html.Add($"""<div class="result"><div class="heading">""").AddReading(result).AddBadges(result).Add($"</div>");
            _html.Add($"""<p class="note advice {advice.Hue.CssName()}"><b>{advice.Headline}</b> {advice.Reasons}</p></div>""");
        }

        if (all.Count > results.Count)
        {
            _html.Add($"""<p class="note muted">Only the first {MaxStatisticsDrawn} statistics are drawn. The table has them all.</p>""");
        }

        var figures = results.SelectMany((result, index) =>
            StatisticFigures(result, record?.Growth[index] ?? [], estimator?.Distribution(Options.Statistics[index]))
                .Select(figure => results.Count > 1 ? figure with { Title = $"{figure.Title}: {result.Statistic}" } : figure));
        List<Figure> workings = [.. figures, .. record is { Path.Count: > 0 } ? CutFigures(record, results[0].Unit) : []];
        if (workings.Count > 0)
        {
            _html.Add($"""<details class="result" {(isAlone ? "open" : "")}><summary>Where the intervals come from</summary>""");
            WriteFigures(workings);
            _html.Add($"</details>");
        }

        _html.Add($"</div></details>\n");
    }

    private void WritePath(List<IntervalEstimate> results, SeriesRecord? record)
    {
        if (results[0].Runs is not null)
        {
            WriteFigures(results.Where(result => result.Runs > 0).Select(IntervalFigures.Runs));
        }
        else if (record is null)
        {
            _html.Add($"""<p class="facts">The path is drawn only for the first {ReportRecorder.MaxRecorded} series of a run, """)
                .Add($"and not for one resumed from a checkpoint.</p>");
        }
        else if (record.Path.Count > 0)
        {
            var shown = results.Find(r => IntervalPoint.IsOnScaleOfValues(r.Statistic)) ?? results[0];
            var incidents = conclusion.Incidents.Select(each => each.Incident).Where(each => each.Fired.Series == shown.Series);
            WriteFigures([PathFigures.Whole(record.Path, shown, incidents)]);
        }

        if (results[0].Epochs.Count > 0)
        {
            _html.AddEpochs(results);
        }
    }

    private IEnumerable<Figure> StatisticFigures(
        IntervalEstimate result, IReadOnlyList<IntervalPoint> earlier, BootstrapDistribution? distribution)
    {
        // The very first looks would set the scale of a long run. None judged alerts, and the path shows the raw values.
        var points = earlier.Where(point => point.Seen >= result.Seen / 200).Append(IntervalPoint.Of(result))
            .Select(point => point with { Firing = false, Lowest = double.NaN, Highest = double.NaN });
        var chart = new IntervalChart([.. points], ResultText.Percent(result.Level))
        {
            Thresholds = monitor.Alerts.ThresholdsOf(result),
            Changes = [.. result.Changes()],
            Unit = result.EstimateUnit,
        };
        if (chart.HasAnything && earlier.Count > 0)
        {
            yield return IntervalFigures.Growth(chart, windowed: Options.Window is not null);
        }

        if (distribution is not null && IntervalFigures.Bootstrap(distribution, result, Options.Method) is { } figure)
        {
            yield return figure;
        }
    }

    private static IEnumerable<Figure> CutFigures(SeriesRecord record, string? unit)
    {
        yield return PathFigures.CloseUp(record.Path, unit);
        if (record.Lengths.Blocks > 0)
        {
            yield return PathFigures.Lengths(record.Lengths);
        }

        if (record.Estimator.Diagnostics() is { } fit)
        {
            yield return PseudoAtomFigures.Density(fit);
            yield return PseudoAtomFigures.Radius(fit);
        }
    }

    private void WriteFigures(IEnumerable<Figure> figures)
    {
        _html.Add($"""<div class="figures">""");
        foreach (var figure in figures)
        {
            figure.WriteTo(_html);
        }

        _html.Add($"</div>");
    }
}
