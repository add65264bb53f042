using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>Lays out the report: one file with no script, which refers to nothing outside itself.</summary>
/// <param name="source">The name of the input.</param>
/// <param name="monitor">The run's options.</param>
/// <param name="evidence">For a series: the run's estimator, and the record of its path if there is one.</param>
internal sealed class ReportPage(string source, MonitorOptions monitor, Func<string, (RegenerativeEstimator Estimator, SeriesRecord? Record)> evidence)
{
    public const int MaxRows = 500, MaxSeriesDrawn = 12, MaxStatisticsDrawn = 8;

    private readonly Html _html = new();

    private EstimatorOptions Options => monitor.Estimator;

    /// <param name="results">The last results, in the order that their series were first seen.</param>
    public string Write(IReadOnlyCollection<IntervalEstimate> results)
    {
        var ranked = results.OrderBy(Urgency.Of).ToList();
        var drawn = ranked.Select(r => r.Series).Distinct().Take(MaxSeriesDrawn).ToList();
        var seriesCount = results.DistinctBy(r => r.Series).Count();
        WriteHead();
        if (results.Count > 1)
        {
            WriteOverview(ranked, drawn, seriesCount);
        }

        foreach (var (index, series) in drawn.Index())
        {
            _html.Add($"""<section class="card" id="series-{index + 1}"><h2>""").AddSeries(series).Add($"</h2>\n");
            WriteSeries([.. results.Where(r => r.Series == series)]);
            _html.Add($"</section>\n");
        }

        return _html.Add($"</body>\n</html>\n").ToString();
    }

    private void WriteHead()
    {
        string?[] settings =
        [
            $"{ResultText.Percent(Options.Level)} intervals",
            $"{Names.Of(Options.Method)} method",
            Options.Window is { } window ? $"window {window}" : null,
            Options.Weight == Weight.Time ? "weighted by time" : null,
            FormattableString.Invariant($"seed\u00a0{Options.Seed}"),
        ];
        _html.Add($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <title>{Plain(source)} · regen report</title>
            <style>
            """);
        _html.AddUnescaped(Assets.Read("regen.css")).AddUnescaped(Assets.Read("report.css", typeof(ReportPage).Assembly)).Add($"""
            </style>
            </head>
            <body>
            <header><h1>Report on <bdi>{Plain(source)}</bdi></h1><p class="facts">regen analyze · {string.Join(" · ", settings.OfType<string>())}</p></header>

            """);
    }

    private void WriteOverview(List<IntervalEstimate> ranked, List<string> drawn, int seriesCount)
    {
        _html.Add($"""<section class="card"><div class="heading"><h2>{Counted(ranked.Count, "result")}</h2>""");
        var counts = ranked.CountBy(r => r.Status).ToDictionary();
        foreach (var status in Urgency.Statuses.Where(counts.ContainsKey))
        {
            _html.Add($"""<span class="badge {Names.Of(status)}">{counts[status]} {Names.Of(status)}</span>""");
        }

        _html.Add($"</div>");
        if (drawn.Count < seriesCount)
        {
            var rows = ranked.Count > MaxRows ? $"The table lists the {MaxRows} most troubled results. " : "";
            _html.Add($"""<p class="note muted">{rows}Charts follow for {drawn.Count} of the {seriesCount} series. To draw another, run again with <code>--where COLUMN=KEY</code>.</p>""");
        }

        _html.Add($"""<div class="scroll"><table><tr><th>Series<th>Statistic<th>Status<th class="number">Estimate<th>Interval<th class="number">Observations<th class="number">Blocks""");
        foreach (var result in ranked.Take(MaxRows))
        {
            _html.Add($"\n<tr><td>");
            _ = drawn.IndexOf(result.Series) is >= 0 and var index
                ? _html.Add($"""<a href="#series-{index + 1}">""").AddSeries(result.Series).Add($"</a>")
                : _html.AddSeries(result.Series);
            _html.Add($"<td>{result.Statistic}<td>").AddBadges(result)
                .Add($"""<td class="number">{result.EstimateWithUnit()}<td>{result.Interval() ?? "–"}""")
                .Add($"""<td class="number">{result.Observations}<td class="number">{result.Blocks}""");
        }

        _html.Add($"</table></div></section>\n");
    }

    private void WriteSeries(List<IntervalEstimate> results)
    {
        var (estimator, record) = evidence(results[0].Series);
        _html.AddFacts(results[0]);
        foreach (var (index, statistic) in Options.Statistics.Index().Take(MaxStatisticsDrawn))
        {
            var result = results.First(r => r.Statistic == statistic.Name);
            var advice = Advice.Of(result, Options, record?.Excursions);
            _html.Add($"""<div class="result"><div class="heading">""").AddReading(result).AddBadges(result).Add($"</div>");
            _html.Add($"""<p class="note advice {advice.Hue.CssName()}"><b>{advice.Headline}</b> {advice.Reasons}</p>""");
            WriteFigures(StatisticFigures(result, record?.Growth[index] ?? [], estimator.Distribution(statistic)));
            _html.Add($"</div>\n");
        }

        if (results.Count > MaxStatisticsDrawn)
        {
            _html.Add($"""<p class="note muted">Only the first {MaxStatisticsDrawn} statistics are drawn.</p>""");
        }

        if (record is null)
        {
            _html.Add($"""<p class="facts">The path is drawn only for the first {ReportRecorder.MaxRecorded} series of a run, and not for one resumed from a checkpoint.</p>""");
        }
        else if (record.Path.Count > 0)
        {
            _html.Add($"""<div class="result">""");
            WriteFigures(SeriesFigures(record));
            _html.Add($"</div>\n");
        }
    }

    private IEnumerable<Figure> StatisticFigures(IntervalEstimate result, IReadOnlyList<IntervalPoint> earlier, BootstrapDistribution? distribution)
    {
        // The very first looks would set the scale of a long run. None judged alerts, so the last is drawn without them too.
        var chart = new IntervalChart([.. earlier.Where(point => point.Seen >= result.Seen / 200), IntervalPoint.Of(result) with { Firing = false }], ResultText.Percent(result.Level))
        {
            Thresholds = [.. monitor.Alerts.Where(rule => rule.Statistic == result.Statistic)],
        };
        if (chart.HasEstimate && earlier.Count > 0)
        {
            yield return IntervalFigures.Growth(chart, windowed: Options.Window is not null);
        }

        if (distribution is not null && IntervalFigures.Bootstrap(distribution, result, Options.Method) is { } figure)
        {
            yield return figure;
        }
    }

    private static IEnumerable<Figure> SeriesFigures(SeriesRecord record)
    {
        yield return PathFigures.Whole(record.Path);
        yield return PathFigures.CloseUp(record.Path);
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
