namespace Regen.AspNetCore.Charts;

/// <summary>One result as a chart needs it. An unknown number is NaN, which keeps a long history small.</summary>
internal readonly record struct IntervalPoint(
    double Seconds, long Seen, double Estimate, double Lower, double Upper, bool Doubtful, bool Firing)
{
    /// <summary>The lowest raw value since the result before.</summary>
    public double Lowest { get; init; } = double.NaN;

    /// <summary>The highest raw value since the result before.</summary>
    public double Highest { get; init; } = double.NaN;

    public bool HasBounds => !double.IsNaN(Lower) && !double.IsNaN(Upper);

    public bool HasValues => !double.IsNaN(Lowest) && !double.IsNaN(Highest);

    /// <param name="result">The result.</param>
    /// <param name="at">When it was published, if the chart is to run over time.</param>
    public static IntervalPoint Of(IntervalEstimate result, DateTimeOffset at = default)
    {
        var point = new IntervalPoint(
            at.ToUnixTimeMilliseconds() / 1000.0,
            result.Seen,
            result.Estimate ?? result.Plain ?? double.NaN,
            result.Lower ?? double.NaN,
            result.Upper ?? double.NaN,
            result.Status != Status.Ok,
            result.Alerts.Count > 0);
        return IsOnScaleOfValues(result.Statistic)
            ? point with { Lowest = result.Recent.Lowest ?? double.NaN, Highest = result.Recent.Highest ?? double.NaN }
            : point;
    }

    /// <summary>Each of a result's epochs as a level stretch: its first point and its last.</summary>
    public static IEnumerable<IntervalPoint[]> OfEpochs(IntervalEstimate result) => result.Epochs.Select((epoch, index) =>
    {
        var (lower, upper) = (epoch.Lower ?? double.NaN, epoch.Upper ?? double.NaN);
        var first = new IntervalPoint(0, epoch.From, epoch.Estimate ?? double.NaN, lower, upper, epoch.Status != Status.Ok, false);
        var last = index + 1 < result.Epochs.Count ? result.Epochs[index + 1].From - 1 : result.Seen;
        return new[] { first, first with { Seen = last } };
    });

    /// <summary>Whether a statistic can share an axis with the raw values, as a share or a variance cannot.</summary>
    public static bool IsOnScaleOfValues(string statistic) =>
        statistic is "mean" or "median" || (statistic is ['p', .. var percent] && Numbers.TryParse(percent, out _));
}
