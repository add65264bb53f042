using System.Globalization;
using OxyPlot.Axes;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore.Charts;

/// <summary>An estimate and its band as they changed, with what they are judged against.</summary>
/// <param name="Points">The results, oldest first.</param>
/// <param name="Level">The level as people read it, such as "95%".</param>
internal sealed record IntervalChart(IReadOnlyList<IntervalPoint> Points, string Level)
{
    // The raw values and the hints are given for at most this many stretches of results, each a few pixels wide.
    private const int MostColumns = 128;

    // A threshold is drawn to scale if it is within this many times the range of the estimates and bounds.
    private const double NearThreshold = 2;

    public IReadOnlyList<AlertRule> Thresholds { get; init; } = [];

    /// <summary>The first observation of each epoch that began with a change.</summary>
    public IReadOnlyList<long> Changes { get; init; } = [];

    public IReadOnlyList<IncidentSpan> Incidents { get; init; } = [];

    public string? Unit { get; init; }

    /// <summary>Whether to give the values for a page to show under the pointer.</summary>
    public bool HasHints { get; init; }

    /// <summary>The interval that takes the observations to be independent.</summary>
    public IReadOnlyList<IntervalPoint> Textbook { get; init; } = [];

    public double? TrueValue { get; init; }

    public bool HasAnything => Points.Any(p => double.IsFinite(p.Estimate) || p.HasValues);

    /// <summary>Draws against the time of day, <paramref name="offset"/> ahead of UTC.</summary>
    public Chart OverTime(TimeSpan offset, int ticks)
    {
        double At(IntervalPoint point) => point.Seconds + offset.TotalSeconds;
        string When(IntervalPoint p) =>
            FormattableString.Invariant($"{TimeText.Of(DateTimeOffset.UnixEpoch.AddSeconds(p.Seconds), offset)}, observation {p.Seen:N0}");
        var axis = Scale.Clock(At(Points[0]), WithRoom(At(Points[0]), At(Points[^1])), ticks, TimeText.Zone(offset));
        return Draw(axis, At, When, incident =>
            incident.Seconds is var (start, end) ? (start + offset.TotalSeconds, end + offset.TotalSeconds) : Across(incident, At));
    }

    public Chart OverObservations(bool logarithmic = false)
    {
        double first = Points.Min(p => p.Seen), last = Points.Max(p => p.Seen);
        var axis = logarithmic && first > 0 && last >= 100 * first
            ? Scale.Powers(first, last * Math.Pow(last / first, 0.015), "observations")
            : Scale.Counting(first, WithRoom(first, last), "observations");
        string When(IntervalPoint p) => string.Create(CultureInfo.InvariantCulture, $"observation {p.Seen:N0}");
        return Draw(axis, p => p.Seen, When, incident => (incident.FirstSeen, incident.LastSeen));
    }

    // Room for the dot on the latest estimate.
    private static double WithRoom(double first, double last) => last + ((last - first) * 0.015);

    private (double Left, double Right) Across(IncidentSpan incident, Func<IntervalPoint, double> x) =>
        (Across(incident.FirstSeen, x), Across(incident.LastSeen, x));

    // Between two results, observations are taken to have come at an even pace. Outside them, the place is infinitely far off.
    private double Across(double seen, Func<IntervalPoint, double> x)
    {
        if (seen <= Points[0].Seen || seen > Points[^1].Seen)
        {
            return seen == Points[0].Seen ? x(Points[0]) : seen < Points[0].Seen ? double.NegativeInfinity : double.PositiveInfinity;
        }

        var (before, after) = (Points.Last(p => p.Seen < seen), Points.First(p => p.Seen >= seen));
        return double.Lerp(x(before), x(after), (seen - before.Seen) / (after.Seen - before.Seen));
    }

    private Chart Draw(
        Axis across, Func<IntervalPoint, double> x, Func<IntervalPoint, string> when, Func<IncidentSpan, (double Left, double Right)> place)
    {
        var columns = Columns();
        var values = columns.Where(p => p.HasValues).SelectMany(p => new[] { p.Lowest, p.Highest }).ToList();
        var chart = new Chart($"The estimate and its {Level} interval", across, new FoldedAxis(ToScale(values), values)) { Unit = Unit };
        chart.Stretches(Incidents.Select(place), Hue.Alarm, "incident");
        DrawValues(chart, columns, x);
        foreach (var run in Runs(Points, p => p.HasBounds ? p.Doubtful : null).OrderBy(run => run[^1].Doubtful))
        {
            var doubtful = run[^1].Doubtful;
            chart.Band([.. run.Select(p => (x(p), p.Lower, p.Upper))], doubtful ? Hue.Doubt : Hue.Main,
                doubtful ? "doubtful interval" : $"{Level} interval");
        }

        foreach (var run in Runs(Textbook, p => p.HasBounds ? true : null))
        {
            chart.Band([.. run.Select(p => (x(p), p.Lower, p.Upper))], Hue.Rival, "textbook interval", opacity: 0.5);
        }

        chart.Line(Points.Select(p => (x(p), p.Estimate)), Hue.Main, "estimate");
        chart.Dots([(x(Points[^1]), Points[^1].Estimate)], Hue.Main, null);
        if (TrueValue is { } truth)
        {
            chart.Level(truth, Hue.Truth, $"true value {Numbers.Round(truth)}");
        }

        foreach (var rule in Thresholds)
        {
            chart.Level(rule.Threshold, Hue.Alarm, $"alert at {rule}");
        }

        foreach (var change in Changes.Where(change => change > Points[0].Seen && change <= Points[^1].Seen))
        {
            chart.Upright(Across(change, x), Hue.Rival, "change");
        }

        foreach (var column in HasHints ? columns : [])
        {
            chart.Hint(x(column), [when(column), .. Describe(column)]);
        }

        return chart;
    }

    // Each column is its last result, with the range of all its raw values. The first result only starts the chart, so it stays alone.
    private List<IntervalPoint> Columns() =>
    [
        Points[0],
        .. Points.Skip(1).Chunk((Points.Count + MostColumns - 1) / MostColumns).Select(chunk => chunk.Any(p => p.HasValues)
            ? chunk[^1] with { Lowest = chunk.Where(p => p.HasValues).Min(p => p.Lowest), Highest = chunk.Max(p => p.Highest) }
            : chunk[^1]),
    ];

    // A result's raw values came after the result before it, so each range is a step that reaches back to there.
    private static void DrawValues(Chart chart, List<IntervalPoint> columns, Func<IntervalPoint, double> x)
    {
        List<(double X, double Low, double High)> steps = [];
        foreach (var (index, column) in columns.Index())
        {
            if (column.HasValues)
            {
                steps.AddRange(index == 0 ? [] : [(x(columns[index - 1]), column.Lowest, column.Highest)]);
                steps.Add((x(column), column.Lowest, column.Highest));
            }

            if (steps.Count > 0 && (!column.HasValues || index == columns.Count - 1))
            {
                chart.Band(steps, Hue.Muted, "values, lowest to highest", opacity: 0.14, hasEdges: true);
                steps = [];
            }
        }
    }

    private IEnumerable<string> Describe(IntervalPoint point)
    {
        var result = new IntervalEstimate { Estimate = point.Estimate, Lower = point.Lower, Upper = point.Upper };
        string Range(string low, string high) => ResultHtml.WithUnit(low == high ? low : $"{low} to {high}", Unit);
        yield return double.IsNaN(point.Estimate) ? "no estimate" : $"estimate {ResultHtml.WithUnit(result.Rounded(point.Estimate), Unit)}";
        if (point.HasBounds)
        {
            var bounds = Range(result.Rounded(point.Lower), result.Rounded(point.Upper));
            yield return $"{(point.Doubtful ? "doubtful" : Level)} interval {bounds}";
        }

        if (point.HasValues)
        {
            var spread = point.Highest - point.Lowest;
            yield return $"values {Range(Numbers.Round(point.Lowest, spread / 10), Numbers.Round(point.Highest, spread / 10))}";
        }

        if (point.Firing)
        {
            yield return "alert firing";
        }
    }

    // The first intervals can be many times as wide as the rest, and would flatten them. They may run off the chart.
    private IEnumerable<double> ToScale(List<double> values)
    {
        var bounded = Points.Where(p => p.HasBounds).ToList();
        var estimates = Points.Skip(Points.Count / 10).Select(p => p.Estimate);
        var usual = bounded.Select(p => p.Upper - p.Lower).Order().ElementAtOrDefault(bounded.Count / 2);
        var bounds = bounded.Where((p, i) => i >= bounded.Count * 3 / 4 || p.Upper - p.Lower <= 3 * usual)
            .SelectMany(p => new[] { p.Lower, p.Upper });
        List<double> middle = [.. Scale.Drawable([.. estimates, .. bounds, TrueValue ?? double.NaN])];

        // With no band to keep in view, the raw values take the chart.
        middle.AddRange(bounded.Count == 0 ? values : []);
        var (low, high) = Scale.RangeAround(middle, margin: NearThreshold);
        return [.. middle, .. Thresholds.Select(rule => rule.Threshold).Where(threshold => threshold >= low && threshold <= high)];
    }

    // Stretches of points of one kind, leaving out those of none. Where two stretches touch, the later starts at the end of the earlier.
    private static IEnumerable<List<IntervalPoint>> Runs(IReadOnlyList<IntervalPoint> points, Func<IntervalPoint, bool?> kind)
    {
        for (int start = 0, end = 1; start < points.Count; end++)
        {
            if (end < points.Count && kind(points[end]) == kind(points[start]))
            {
                continue;
            }

            var from = start > 0 && kind(points[start - 1]) is not null ? start - 1 : start;
            var isOnlyNextStart = end - from == 1 && end < points.Count && kind(points[end]) is not null;
            if (kind(points[start]) is not null && !isOnlyNextStart)
            {
                yield return [.. points.Take(from..end)];
            }

            start = end;
        }
    }
}
