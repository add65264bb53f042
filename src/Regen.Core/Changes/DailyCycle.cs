namespace Regen.Changes;

/// <summary>
/// Says whether a series has a daily cycle: whether an hour is more like the same hour of the day before than like the hours in between.
/// Noise, a trend, a step and a random walk all differ at least as much over 24 hours as over fewer, so only a cycle passes.
/// </summary>
internal static class DailyCycle
{
    // A day is compared with the one before only if they have this many hours in common.
    private const int FewestHours = 8;

    // A cycle that has been found is kept until the ratio of the differences passes this, so that it does not come and go.
    private const double RatioToKeep = 0.9;

    // Days are alike if no hour differs from the day before by more than this share of a day's range.
    private const double AlikeShare = 0.5;

    /// <summary>The ratio that shows a cycle, by the number of days that have been compared. Few random walks get below it.</summary>
    private static ReadOnlySpan<double> RatioToFind => [0, 0.25, 0.5, 0.5, 0.65, 0.65, 0.7, 0.7];

    private static ReadOnlySpan<int> HoursBetween => [6, 12, 18];

    /// <summary>Whether the hours show a cycle. The median over the days decides, so an incident or a weekend does not hide it.</summary>
    public static bool IsIn(Hours hours, bool wasCyclic)
    {
        List<double> ratios = [];
        for (long end = hours.Count; end - (2 * Hours.InADay) >= hours.First; end -= Hours.InADay)
        {
            if (RatioOfDay(hours, end) is { } ratio)
            {
                ratios.Add(ratio);
            }
        }

        ratios.Sort();
        return ratios.Count == 0 ? wasCyclic
            : wasCyclic ? ratios[(ratios.Count - 1) / 2] < RatioToKeep
            : ratios[ratios.Count / 2] < RatioToFind[ratios.Count];
    }

    /// <summary>Whether every day since the series began has been like the one before, so that no real change lies among them.</summary>
    public static bool HasAlwaysHeld(Hours hours)
    {
        if (hours.First > 0)
        {
            return false;
        }

        double smallestRange = double.PositiveInfinity;
        for (long end = Hours.InADay; end <= hours.Count; end += Hours.InADay)
        {
            List<double> means = hours.SortedMeans(end - Hours.InADay, end);
            smallestRange = means.Count < FewestHours ? smallestRange : Math.Min(smallestRange, means[^1] - means[0]);
        }

        for (long number = 0; number < hours.Count; number++)
        {
            // The first day has none before it, so it is compared with the second.
            var other = hours.Around(number + (number < Hours.InADay ? Hours.InADay : -Hours.InADay));
            if (Math.Max(hours[number].Mean - other.HighestMean, other.LowestMean - hours[number].Mean) > AlikeShare * smallestRange)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// For the day up to an hour: the mean difference over 24 hours, divided by that over fewer. Null with too little data.
    /// </summary>
    private static double? RatioOfDay(Hours hours, long end)
    {
        (double daily, int dailyCount, double between, int betweenCount) = (0, 0, 0, 0);
        for (long number = end - Hours.InADay; number < end; number++)
        {
            AddDifference(hours[number].Mean - hours[number - Hours.InADay].Mean, ref daily, ref dailyCount);
            foreach (int lag in HoursBetween)
            {
                AddDifference(hours[number].Mean - hours[number - lag].Mean, ref between, ref betweenCount);
            }
        }

        return Math.Min(dailyCount, betweenCount) < FewestHours ? null : between == 0 ? 1 : daily / dailyCount / (between / betweenCount);
    }

    private static void AddDifference(double difference, ref double sum, ref int count) =>
        (sum, count) = double.IsFinite(difference) ? (sum + Math.Abs(difference), count + 1) : (sum, count);
}
