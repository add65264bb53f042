using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// One rule's watch over one series. Each kind of rule overrides what it needs: it is fed rows (<see cref="Add"/>), told of time
/// that passes without any (<see cref="Wake"/>), and shown results (<see cref="Look"/>). It sets <see cref="IsFiring"/> and
/// <see cref="Since"/>, and <see cref="SeriesAlerts"/> makes the events.
/// </summary>
internal abstract class RuleWatch(AlertRule rule) : IStateful
{
    public const long Never = long.MaxValue;

    public AlertRule Rule { get; protected set; } = rule;

    public bool IsFiring { get; protected set; }

    /// <summary>When the trouble began; 0 if that is not known.</summary>
    public long Since { get; protected set; }

    /// <summary>The event that began the open incident, if there is one.</summary>
    public SeriesEvent? Fired { get; set; }

    /// <summary>How many incidents there have been.</summary>
    public int Incidents { get; set; }

    /// <summary>The time at which to call <see cref="Wake"/>, unless a row comes first.</summary>
    public virtual long Due => Never;

    /// <summary>Whether it asks for a <see cref="Look"/> at its statistic now.</summary>
    public virtual bool WantsResult => false;

    public static RuleWatch For(AlertRule rule, MonitorOptions options) => rule.Kind switch
    {
        RuleKind.Threshold when !SliceMeasure.Serves(rule.Estimated) => new IntervalWatch(rule),
        RuleKind.Threshold when rule is { HoldTime: not null } or { HoldCount: not null } => new HoldWatch(rule),
        RuleKind.Threshold => options.AlertDeadline is null ? new IntervalWatch(rule) : new DeadlineWatch(rule),
        RuleKind.Silent => new SilenceWatch(rule),
        RuleKind.Unusual => new UnusualWatch(rule, side: 0),
        RuleKind.UnusuallyHigh => new UnusualWatch(rule, side: 1),
        RuleKind.UnusuallyLow => new UnusualWatch(rule, side: -1),
        _ => new StatusWatch(rule),
    };

    /// <summary>Takes the next row. Returns true if it may have changed <see cref="IsFiring"/> or <see cref="WantsResult"/>.</summary>
    public virtual bool Add(in Reading reading) => false;

    /// <summary>Says that the time is <see cref="Due"/>. That must be later afterwards.</summary>
    public virtual void Wake()
    {
    }

    public virtual void Look(ResultLook look)
    {
    }

    /// <summary>Explains why it has just fired or cleared.</summary>
    /// <param name="now">The series' time; 0 if it has none.</param>
    /// <param name="unit">That of the rule's statistic, or else of the values.</param>
    /// <param name="look">The results that decided it, if any did.</param>
    public abstract Finding Explain(long now, string? unit, ResultLook? look);

    /// <summary>Tags 1 to 9 are taken here. Tag 1 is the rule's text, which its series writes.</summary>
    public virtual void Sync(StateCodec state)
    {
        // Released checkpoints list only the rules that were firing, and so have no field 3.
        IsFiring = !state.Synced(3, !state.IsReading && !IsFiring);
        Since = state.Synced(4, Since);
        Incidents = state.Synced(5, Incidents);
    }
}

/// <summary>What an event says of an incident.</summary>
internal readonly record struct Finding(double? Value, string? Unit, string Reason);
