namespace Regen.AspNetCore.Charts;

/// <summary>One result as a chart needs it. An unknown number is NaN, which keeps a long history small.</summary>
internal readonly record struct IntervalPoint(double Seconds, long Seen, double Estimate, double Lower, double Upper, bool Doubtful, bool Firing)
{
    public bool HasBounds => !double.IsNaN(Lower) && !double.IsNaN(Upper);

    /// <param name="result">The result.</param>
    /// <param name="at">When it was published, if the chart is to run over time.</param>
    public static IntervalPoint Of(IntervalEstimate result, DateTimeOffset at = default) => new(
        at.ToUnixTimeMilliseconds() / 1000.0,
        result.Seen,
        result.Estimate ?? double.NaN,
        result.Lower ?? double.NaN,
        result.Upper ?? double.NaN,
        result.Status != Status.Ok,
        result.Alerts.Count > 0);
}
