using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// A threshold rule that goes by results alone: for a series with no times, or a statistic that a slice of time cannot give.
/// It takes more to fire than to keep firing, so it does not flap.
/// </summary>
internal class IntervalWatch(AlertRule rule) : RuleWatch(rule)
{
    // Whether it has fired across a change of level, and so goes on until the new epoch can be trusted.
    private bool _awaitsSettling;

    // For a rule with `for`: the time or count at which the evidence first held; 0 while it does not.
    private long _pendingSince;

    /// <summary>Whether the latest result neither fired the rule nor showed that all is well.</summary>
    public bool IsUndecided { get; protected set; }

    /// <summary>Whether the plain statistic of the latest result is past the threshold.</summary>
    public bool IsPlainPast { get; private set; }

    /// <summary>The furthest that the statistic has been past the threshold during the incident.</summary>
    public double Worst { get; private set; } = double.NaN;

    protected string Subject => Wording.Subject(Rule.Statistic!);

    /// <summary>Gives it its threshold in the series' unit. Until then it cannot keep time.</summary>
    public virtual void Bind(BoundRule bound) => Rule = bound.Rule;

    public override void Look(ResultLook look)
    {
        IntervalEstimate result = look.Of(Rule.Statistic!);
        AlertRule rule = Rule.For(result);
        Judge(rule, result, look);
        IsPlainPast = rule.IsPassedBy(result.Plain ?? result.Estimate);
    }

    public override Finding Explain(long now, string? unit, ResultLook? look)
    {
        IntervalEstimate? result = look?.Of(Rule.Statistic!);
        double threshold = result is null ? Rule.Threshold : Rule.For(result).Threshold;
        (string limit, string worst) = (Say(threshold, unit), SayWorst(threshold, unit));
        string recovered = $"{Subject} is back {(Rule.IsAbove ? "under" : "over")} {limit}.";
        return new(Numbers.Known(Worst), unit,
            IsFiring ? $"{Subject} is {worst}, against a limit of {limit}, and that is more than chance explains."
            : double.IsFinite(Worst) ? $"{recovered} At worst it was {worst}."
            : recovered);
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(2, ref _awaitsSettling);
        Worst = state.Synced(10, Worst);
        state.Sync(11, ref _pendingSince);
    }

    /// <param name="rule">With its threshold in the result's unit.</param>
    /// <param name="result">Of the rule's statistic.</param>
    /// <param name="look">What else is known.</param>
    protected virtual void Judge(AlertRule rule, IntervalEstimate result, ResultLook look)
    {
        // The stall that ended the last epoch may have come and gone between two results.
        _awaitsSettling |= look.IsNewEpoch && (IsFiring || rule.IsPassedBy(result.Evidence.EpochEndValue));
        bool hasGrown = result.Plain is not null && result.Epochs is [.., { Observations: >= IntervalEvidence.EnoughObservations }];
        _awaitsSettling &= !hasGrown && !Diagnosis.IsSettled(result);

        bool isShown = _awaitsSettling || IntervalEvidence.Fires(rule, result);
        if (IsFiring)
        {
            IsFiring = isShown || !IntervalEvidence.IsBack(rule, result);
            NoteWorst(ValueOf(rule, result));
        }
        else if (HasLasted(isShown, result.Seen, look.Ticks))
        {
            long began = result.Epochs is [.., { Time: { } start }] ? (result.Time - start)?.Ticks ?? 0 : look.Age.Ticks;
            Fire(ValueOf(rule, result), since: look.Ticks == 0 ? 0 : look.Ticks - Math.Clamp(began, 0, look.Age.Ticks));
        }

        IsUndecided = !IsFiring && !IntervalEvidence.IsJudged(rule, result);
    }

    protected void Fire(double value, long since) => (IsFiring, Worst, Since) = (true, value, since);

    protected void NoteWorst(double value) => Worst = Rule.IsAbove ? double.MaxNumber(Worst, value) : double.MinNumber(Worst, value);

    protected string Say(double? value, string? unit) => Wording.Amount(value, unit, Rule.Statistic!);

    /// <summary>The worst value, unless it would read the same as the threshold.</summary>
    protected string SayWorst(double threshold, string? unit) =>
        Say(Worst, unit) is var text && text == Say(threshold, unit) ? $"just {(Rule.IsAbove ? "over" : "under")} {text}" : text;

    /// <summary>The figure that describes the trouble: that of the latest values which are past the threshold.</summary>
    protected static double ValueOf(AlertRule rule, IntervalEstimate result)
    {
        IntervalEstimate present = result.Present ?? result;
        double?[] figures = [present.Evidence.OpenValue, present.Plain, present.Estimate, result.Plain, result.Evidence.EpochEndValue];
        return Array.Find(figures, rule.IsPassedBy) ?? present.Headline ?? double.NaN;
    }

    private bool HasLasted(bool isShown, long seen, long ticks)
    {
        (long now, long? length) = Rule.HoldCount is { } count ? (seen, count) : (ticks, ticks == 0 ? null : Rule.HoldTime?.Ticks);
        _pendingSince = !isShown ? 0 : _pendingSince == 0 ? now : _pendingSince;
        return isShown && now - _pendingSince >= (length ?? 0);
    }
}
