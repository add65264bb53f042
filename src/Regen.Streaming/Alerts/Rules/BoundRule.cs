namespace Regen.Streaming;

/// <summary>A threshold rule with all that it needs to keep time. The series of a set that have the same unit share one.</summary>
internal sealed class BoundRule
{
    private const double UsualSliceSeconds = 10;

    /// <param name="rule">With its threshold in the unit of the series.</param>
    /// <param name="options">Those of the set.</param>
    public BoundRule(AlertRule rule, MonitorOptions options)
    {
        Rule = rule;
        Measure = SliceMeasure.Serves(rule.Estimated) ? new SliceMeasure(rule) : null;
        (DeadlineSeconds, ClearSeconds) = (options.AlertDeadline?.TotalSeconds ?? 0, options.ClearAfter.TotalSeconds);

        // A short `for` or deadline needs short slices. A low rate needs long ones, to hold about five rows at the threshold.
        double longest = rule.HoldCount is not null ? 0 : rule.HoldTime is { } hold ? hold.TotalSeconds / 4 : DeadlineSeconds / 3;
        double seconds = Math.Min(UsualSliceSeconds, longest);
        if (Measure is { IsRate: true })
        {
            seconds = Math.Max(Math.Max(1, seconds), rule.Threshold > 0 ? Math.Min(5 / rule.Threshold, longest) : 0);
        }

        SliceTicks = (long)(seconds * TimeSpan.TicksPerSecond);
    }

    public AlertRule Rule { get; }

    public SliceMeasure? Measure { get; }

    public long SliceTicks { get; }

    public double DeadlineSeconds { get; }

    public double ClearSeconds { get; }
}
