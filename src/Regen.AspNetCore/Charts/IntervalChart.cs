using OxyPlot.Axes;
using Regen.Streaming;

namespace Regen.AspNetCore.Charts;

/// <summary>An estimate and its band as they changed, with what they are judged against.</summary>
/// <param name="Points">The results, oldest first.</param>
/// <param name="Level">The level as people read it, such as "95%".</param>
internal sealed record IntervalChart(IReadOnlyList<IntervalPoint> Points, string Level)
{
    public IReadOnlyList<AlertRule> Thresholds { get; init; } = [];

    /// <summary>The interval that takes the observations to be independent.</summary>
    public IReadOnlyList<IntervalPoint> Textbook { get; init; } = [];

    public double? TrueValue { get; init; }

    public bool HasEstimate => Points.Any(p => double.IsFinite(p.Estimate));

    /// <summary>Draws against the time of day, <paramref name="offset"/> ahead of UTC.</summary>
    public Chart OverTime(TimeSpan offset, int ticks)
    {
        double At(IntervalPoint point) => point.Seconds + offset.TotalSeconds;
        return Draw(Scale.Clock(At(Points[0]), WithRoom(At(Points[0]), At(Points[^1])), ticks), At);
    }

    public Chart OverObservations(bool logarithmic = false)
    {
        double first = Points.Min(p => p.Seen), last = Points.Max(p => p.Seen);
        var axis = logarithmic && first > 0 && last >= 100 * first
            ? Scale.Powers(first, last * Math.Pow(last / first, 0.015), "observations")
            : Scale.Counting(first, WithRoom(first, last), "observations");
        return Draw(axis, p => p.Seen);
    }

    // Room for the dot on the latest estimate.
    private static double WithRoom(double first, double last) => last + ((last - first) * 0.015);

    private Chart Draw(Axis across, Func<IntervalPoint, double> x)
    {
        var chart = new Chart($"The estimate and its {Level} interval", across, Scale.Around(ValuesToShow()));
        foreach (var run in Runs(Points, p => p.HasBounds ? p.Doubtful : null).OrderBy(run => run[^1].Doubtful))
        {
            var doubtful = run[^1].Doubtful;
            chart.Band([.. run.Select(p => (x(p), p.Lower, p.Upper))], doubtful ? Hue.Doubt : Hue.Main, doubtful ? "doubtful interval" : $"{Level} interval");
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

        if (Points.Any(p => p.Firing))
        {
            var firing = Runs(Points, p => p.Firing).Where(run => run[^1].Firing);
            chart.Strip(firing.Select(run => (x(run[0]), x(run[^1]))), Hue.Alarm, "alert firing");
        }

        return chart;
    }

    // The first intervals can be many times as wide as the rest, and would flatten them. They may run off the chart.
    private IEnumerable<double> ValuesToShow()
    {
        var bounded = Points.Where(p => p.HasBounds).ToList();
        var estimates = Points.Skip(Points.Count / 10).Select(p => p.Estimate);
        var usual = bounded.Select(p => p.Upper - p.Lower).Order().ElementAtOrDefault(bounded.Count / 2);
        var bounds = bounded.Where((p, i) => i >= bounded.Count * 3 / 4 || p.Upper - p.Lower <= 3 * usual).SelectMany(p => new[] { p.Lower, p.Upper });
        return [.. estimates, .. bounds, .. Thresholds.Select(rule => rule.Threshold), TrueValue ?? double.NaN];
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
