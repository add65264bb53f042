using Regen.AspNetCore.Charts;

namespace Regen.AspNetCore.Live;

/// <summary>Makes room in a chart's history without losing the last day, or its peaks and troughs.</summary>
internal static class Thinning
{
    /// <summary>A history reaches back at least this many seconds, once it has run for that long.</summary>
    public const double Reach = 25 * 3600;

    /// <summary>
    /// Leaves about three quarters of <paramref name="capacity"/>. The newest quarter stays as it is. The rest is split into slots,
    /// and each slot keeps the results with its lowest and its highest estimate.
    /// </summary>
    public static List<IntervalPoint> Thin(List<IntervalPoint> points, int capacity)
    {
        var first = Math.Max(0, points.FindLastIndex(point => point.Seconds <= points[^1].Seconds - Reach));
        var firstRecent = Math.Max(first + 1, points.Count - (capacity / 4));
        if (points.Count - first <= capacity * 3 / 4)
        {
            return points[first..];
        }

        var older = points[(first + 1)..firstRecent];
        var slots = capacity / 4;
        var kept = older.Index().GroupBy(entry => Math.Min(slots - 1, (int)(slots * Place(entry.Item, older[0], older[^1]))))
            .SelectMany(slot => new[] { slot.MinBy(entry => OrNever(entry.Item.Estimate)), slot.MaxBy(entry => entry.Item.Estimate) })
            .Select(entry => entry.Index).Append(older.Count - 1).ToHashSet();
        return [points[first], .. WithRangesCarried(older, kept), .. points[firstRecent..]];
    }

    // From 0 to 1. A chart runs over time or over observations, so each has half a say.
    private static double Place(IntervalPoint point, IntervalPoint first, IntervalPoint last) =>
        (Share(point.Seconds - first.Seconds, last.Seconds - first.Seconds) + Share(point.Seen - first.Seen, last.Seen - first.Seen)) / 2;

    private static double Share(double part, double whole) => whole > 0 ? Math.Clamp(part / whole, 0, 1) : 0;

    // NaN sorts first, and an unknown estimate must not pass for the lowest.
    private static double OrNever(double estimate) => double.IsNaN(estimate) ? double.PositiveInfinity : estimate;

    // A point has the range of the raw values since the point before it, so it takes on the ranges of those that are dropped.
    private static IEnumerable<IntervalPoint> WithRangesCarried(List<IntervalPoint> points, HashSet<int> kept)
    {
        double lowest = double.NaN, highest = double.NaN;
        foreach (var (index, point) in points.Index())
        {
            (lowest, highest) = (double.MinNumber(lowest, point.Lowest), double.MaxNumber(highest, point.Highest));
            if (kept.Contains(index))
            {
                yield return point with { Lowest = lowest, Highest = highest };
                (lowest, highest) = (double.NaN, double.NaN);
            }
        }
    }
}
