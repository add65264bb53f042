using Regen.State;

namespace Regen.Streaming;

/// <summary>The rule <c>change</c>, and those that name a status. They are about the series, whichever statistic shows it.</summary>
internal sealed class StatusWatch(AlertRule rule) : RuleWatch(rule)
{
    // One odd value after hours of zeros makes a result `stalled`, but should wake nobody.
    private const int ShortestStall = 8;

    // Whether it fires because of a change of level, and so goes on until the new epoch can be trusted.
    private bool _awaitsSettling;

    public override void Look(ResultLook look)
    {
        _awaitsSettling = Rule.Status is null or Status.Stalled or Status.Drifting && IsChanging(look);

        // A steady series shows slight signs now and then, so they count only at the first look, or to keep the rule firing.
        bool heedsSlightSigns = look.IsFirst || IsFiring;
        IsFiring = _awaitsSettling
            || (Rule.Status == Status.Idle ? look.IsIdle : look.Results.Any(result => Shows(result, heedsSlightSigns)));
        Since = look.Ticks;
    }

    public override Finding Explain(long now, string? unit, ResultLook? look)
    {
        IReadOnlyList<IntervalEstimate> results = look?.Results ?? [];
        string status = Rule.Status is { } watched ? Names.Of(watched) : "changing";
        if (!IsFiring)
        {
            return new(Fired?.Value, Fired?.Unit, $"The series is no longer {status}.");
        }

        if (_awaitsSettling && ChangeWatch.Latest(results) is { } change)
        {
            return ChangeWatch.Explain(change);
        }

        if (Rule.Status == Status.Idle)
        {
            return new(null, null, "The series has had no data for the time that makes it idle.");
        }

        IntervalEstimate? shown = results.FirstOrDefault(result => Shows(result, heedsSlightSigns: true));
        return new(shown?.Headline, shown?.KnownUnit, $"The series is {status}. {shown?.Explanation}".TrimEnd());
    }

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(2, ref _awaitsSettling);
    }

    /// <summary>Whether a change is among the values described, or the epoch after one has yet to settle.</summary>
    private bool IsChanging(ResultLook look) =>
        look.Results[0].Present is not null
        || (look.IsNewEpoch && !look.IsFirst) // A change that came and settled between two results still shows once.
        || ((look.IsNewEpoch || _awaitsSettling) && !look.Results.Any(Diagnosis.IsSettled));

    private bool Shows(IntervalEstimate result, bool heedsSlightSigns) =>
        (result.Status == Rule.Status || result.Present?.Status == Rule.Status) && Rule.Status switch
        {
            null => false,
            Status.Stalled => result.Evidence.OpenLength >= ShortestStall && (heedsSlightSigns || !Diagnosis.IsSlight(result)),
            Status.Drifting => heedsSlightSigns || !Diagnosis.IsSlight(result),
            _ => true,
        };
}
