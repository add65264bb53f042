using MathNet.Numerics.Distributions;
using Regen.Changes;

namespace Regen;

/// <summary>
/// The result of a series with a daily cycle. Its blocks depend on the time of day, so they are not alike, but it starts afresh each
/// day. So its mean is taken over whole days, and the interval is Student's, with days as blocks.
/// </summary>
internal static class DailyInterval
{
    // Neighbouring days are taken to be correlated by at most this much, which makes the interval three times as wide.
    private const double HighestCorrelation = 0.8;

    /// <summary>Restates a result for the cycle, if its series has one.</summary>
    /// <param name="result">What the ordinary blocks gave.</param>
    /// <param name="statistic">Its statistic.</param>
    /// <param name="calendar">The series' hours and days.</param>
    /// <param name="from">How many observations of the series come before those that the result describes.</param>
    /// <param name="until">How many come before their end.</param>
    /// <param name="options">The series' options.</param>
    public static IntervalEstimate Apply(
        IntervalEstimate result, Statistic statistic, Calendar? calendar, long from, long until, EstimatorOptions options)
    {
        if (calendar is not { IsCyclic: true } || statistic.IsExact || result.Evidence.Spread is BlockSpread.Zero or BlockSpread.Overflowed)
        {
            return result;
        }

        // A window of less than a week asks about the present, not about the usual day.
        List<DayBlock> days = calendar.WholeDays(from, until);
        int count = days.Sum(day => day.Days);
        bool isMean = statistic.Kind == (options.IsRatio ? StatisticKind.Ratio : StatisticKind.Mean);
        if (!isMean || (options.Window is not null && count < DailyEvidence.FewestDays))
        {
            return result with { Evidence = result.Evidence with { Daily = new(count, IsByDays: false, IsUnusualNow: false) } };
        }

        double? mean = count > 0 ? Numbers.Known(days.Sum(day => day.Sum) / days.Sum(day => day.Weight)) : result.Plain;
        double? error = count >= DailyEvidence.FewestDays && mean is { } known ? Numbers.Known(StandardError(days, known)) : null;
        double? margin = error is null ? null : error * StudentT.InvCDF(0, 1, Math.Max(1, days.Count - 1), (1 + options.Level) / 2);

        // A part of a day pulls the plain mean away, but by no more than its share of the daily range.
        double partShare = 1 - ((double)days.Sum(day => day.Until - day.From) / Math.Max(1, until - from));
        bool isPulledAway = Math.Abs(result.Plain - mean ?? 0) > margin + (partShare * calendar.HourlyRange);
        return Diagnosis.Apply(result with
        {
            Estimate = mean,
            Lower = result.Evidence.HasNegativeValues || margin is null ? mean - margin : Math.Max(0, mean - margin ?? 0),
            Upper = mean + margin,
            StandardError = error,
            AsymptoticVariance = error * error * (until - from),
            Widening = 1,
            Blocks = count,
            Cut = "days",
            Evidence = result.Evidence with
            {
                // What the ordinary blocks showed was the cycle itself.
                OpenLength = 0,
                OpenValue = null,
                LeftOut = null,
                Drift = Drift.None,
                IsYoung = false,
                IsBiasedByGaps = false,
                IsWide = false,
                IsHeavyTailed = false,
                StartStandsOut = false,
                Spread = error is null ? BlockSpread.Unknown : BlockSpread.Measured,
                Daily = new(count, IsByDays: true, IsUnusualNow: isPulledAway || calendar.EndsUnlikeUsualDay(until)),
            },
        });
    }

    /// <summary>Of the ratio of the blocks' sums, allowing for the correlation of each block with the next as an AR(1) would.</summary>
    private static double StandardError(List<DayBlock> days, double mean)
    {
        double[] residuals = [.. days.Select(day => day.Sum - (mean * day.Weight))];
        double squares = residuals.Sum(z => z * z), products = residuals.Zip(residuals.Skip(1), (z, next) => z * next).Sum();
        (int count, double seen) = (days.Count, squares > 0 ? products / squares : 0);

        // So few blocks show too little correlation, by about (1 + 3r) / n (Kendall, 1954).
        double correlation = Math.Clamp(seen + ((1 + (3 * seen)) / count), 0, HighestCorrelation);
        return Math.Sqrt(squares * count / (count - 1) * (1 + correlation) / (1 - correlation)) / days.Sum(day => day.Weight);
    }
}
