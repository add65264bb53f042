using System.Runtime.InteropServices;

namespace Regen.Connectors.Prometheus;

/// <summary>Looks for a counter that was queried without <c>rate</c>, among the first 1,000 series. It speaks once.</summary>
internal sealed class CounterDoubt(Action<string> warn)
{
    private const int MostSeries = 1000;
    private const int FewestRises = 10;

    private Dictionary<string, Course>? _courses = new(StringComparer.Ordinal);

    public void Add(RangeSeries series)
    {
        if (_courses is null || (_courses.Count == MostSeries && !_courses.ContainsKey(series.Name)))
        {
            return;
        }

        ref var course = ref CollectionsMarshal.GetValueRefOrAddDefault(_courses, series.Name, out _);
        course.Metric = series.Metric;
        foreach (var (_, value) in series.Points.Where(point => double.IsFinite(point.Value)))
        {
            course.Rises += value > course.Last ? 1 : 0;
            course.Falls += value < course.Last ? 1 : 0;
            course.Last = value;
        }
    }

    /// <summary>Call it when all that there is has been read: a level, too, may rise for a while.</summary>
    public void Check()
    {
        if (_courses?.FirstOrDefault(series => series.Value.IsCounter) is { Key: { } name, Value.Metric: var metric })
        {
            _courses = null;
            warn($"{Excerpt.Of(name)} only ever rises, as a counter does, and so has no long-run level. "
                + $"If it is one, query its rate: rate({(metric.Length > 0 && metric.All(IsPlain) ? metric : "NAME")}[1m]).");
        }
    }

    private static bool IsPlain(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or ':';

    private record struct Course(string Metric, double? Last, long Rises, long Falls)
    {
        // A counter falls when its process restarts. So does a queue that is emptied now and then, but that has another name.
        public readonly bool IsCounter =>
            Rises >= FewestRises && (Falls == 0 || (Falls * FewestRises <= Rises && Metric.Split('_')[^1] is "total" or "sum" or "bucket"));
    }
}
