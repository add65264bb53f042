namespace Regen;

/// <summary>One measurement, for when its value alone does not say enough.</summary>
/// <param name="Value">What was measured. NaN and infinities are skipped and counted.</param>
public readonly record struct Observation(double Value)
{
    /// <summary>The number that the cut looks at, if that is not the value: the queue's depth, say, when measuring waits.</summary>
    public double? State { get; init; }

    /// <summary>When it was measured. A time earlier than the latest one is held at the latest, and counted.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>For <see cref="Statistic.Ratio"/>: what the value is divided by, 0 or more. The default is 1.</summary>
    public double? Denominator { get; init; }

    /// <summary>The state as your own type, for cuts and statistics that take a function of it. The default is the value.</summary>
    public object? Item { get; init; }
}
