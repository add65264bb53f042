using System.Runtime.InteropServices;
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
        var oldest = points[^1].Seconds - Reach;
        var first = Math.Max(0, points.FindLastIndex(point => point.Seconds <= oldest));
        var firstRecent = Math.Max(first + 1, points.Count - (capacity / 4));
        if (points.Count - first <= capacity * 3 / 4)
        {
            return points[first..];
        }

        var all = CollectionsMarshal.AsSpan(points);
        var older = all[(first + 1)..firstRecent];
        List<IntervalPoint> kept = new(capacity) { points[first] };
        AddWithRangesCarried(kept, older, Extremes(older, slots: capacity / 4));
        kept.AddRange(all[firstRecent..]);
        return kept;
    }

    /// <summary>Marks the last point, and the lowest and the highest of each slot.</summary>
    private static bool[] Extremes(ReadOnlySpan<IntervalPoint> points, int slots)
    {
        var extremes = new (int Lowest, int Highest)?[slots];
        for (var i = 0; i < points.Length; i++)
        {
            ref var slot = ref extremes[Math.Min(slots - 1, (int)(slots * Place(points[i], points[0], points[^1])))];
            var (lowest, highest) = slot ?? (i, i);
            var (estimate, low, high) = (points[i].Estimate, points[lowest].Estimate, points[highest].Estimate);

            // An unknown estimate makes way for any other.
            slot = (estimate < low || double.IsNaN(low) ? i : lowest, estimate > high || double.IsNaN(high) ? i : highest);
        }

        var isKept = new bool[points.Length];
        isKept[^1] = true;
        foreach (var slot in extremes)
        {
            if (slot is var (lowest, highest))
            {
                isKept[lowest] = isKept[highest] = true;
            }
        }

        return isKept;
    }

    // From 0 to 1. A chart runs over time or over observations, so each has half a say.
    private static double Place(in IntervalPoint point, in IntervalPoint first, in IntervalPoint last) =>
        (Share(point.Seconds - first.Seconds, last.Seconds - first.Seconds) + Share(point.Seen - first.Seen, last.Seen - first.Seen)) / 2;

    private static double Share(double part, double whole) => whole > 0 ? Math.Clamp(part / whole, 0, 1) : 0;

    // A point has the range of the raw values since the point before it, so it takes on the ranges of those that are dropped.
    private static void AddWithRangesCarried(List<IntervalPoint> kept, ReadOnlySpan<IntervalPoint> points, bool[] isKept)
    {
        double lowest = double.NaN, highest = double.NaN;
        for (var i = 0; i < points.Length; i++)
        {
            (lowest, highest) = (double.MinNumber(lowest, points[i].Lowest), double.MaxNumber(highest, points[i].Highest));
            if (isKept[i])
            {
                kept.Add(points[i] with { Lowest = lowest, Highest = highest });
                (lowest, highest) = (double.NaN, double.NaN);
            }
        }
    }
}
