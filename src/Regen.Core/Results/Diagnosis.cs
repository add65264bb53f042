using Regen.Cuts;

namespace Regen;

/// <summary>
/// Says why a result has its status. The status, the explanation and what alert rules need all come from the result's
/// <see cref="Evidence"/>, through the one table here.
/// </summary>
internal static class Diagnosis
{
    // An open block this many times the longest closed one is taken for overload.
    private const long OverloadFactor = 10;

    /// <summary>The first case that applies gives the status. The last case of each status is its most general one.</summary>
    private static readonly Case[] Cases =
    [
        new(Status.Idle, result => result.Evidence.IsSilent, Explanations.Silent),

        // The result covers several epochs, so there is no single level for an interval to describe.
        new(Status.Stalled, result => result.Present is { Status: Status.Stalled }, Explanations.SeveralEpochs),
        new(Status.Drifting, result => result.Present is not null, Explanations.SeveralEpochs),

        // The series has a daily cycle, and its days are its blocks.
        new(Status.Drifting, result => result.Evidence.Daily is { IsUnusualNow: true }, Explanations.UnlikeUsualDay),
        new(Status.Collecting, result => result.Evidence is { Daily.IsByDays: true, Spread: BlockSpread.Unknown }, Explanations.TooFewDays),

        // The blocks do not speak for all the values.
        new(Status.Stalled, result => result.Evidence.LeftOut is { AreLatest: true }, Explanations.LeftOut),
        new(Status.Stalled, result => HasStoppedRegenerating(result.Evidence), Explanations.NoRegeneration),
        new(Status.Drifting, result => result.Evidence is { LeftOut: not null, IsBiasedByGaps: false }, Explanations.LeftOut),
        new(Status.Drifting, result => HasCostlyGaps(result.Evidence), Explanations.Gaps),

        // The blocks give no interval.
        new(Status.Collecting, result => result.Evidence.Spread == BlockSpread.Unknown, Explanations.TooFewBlocks),
        new(Status.Imprecise, result => result.Evidence.Spread == BlockSpread.Overflowed, Explanations.Overflow),
        new(Status.Constant, result => result.Evidence.Spread == BlockSpread.Zero, Explanations.NoSpread),

        // There is an interval, with a reason to doubt it.
        new(Status.Drifting, result => result.Evidence.IsYoung, Explanations.YoungEpoch),
        new(Status.Drifting, result => result.Evidence.Drift != Drift.None, Explanations.Drift),
        new(Status.Imprecise, result => result.Evidence.IsWide, Explanations.Wide),

        new(Status.Ok, _ => true, _ => null),
    ];

    /// <summary>The result, with the status that its evidence calls for.</summary>
    public static IntervalEstimate Apply(IntervalEstimate result) =>
        result with { Status = Cases.First(known => known.Applies(result)).Status };

    /// <summary>The result of a series that has gone silent.</summary>
    /// <param name="result">Its last result.</param>
    /// <param name="whyStopped">The explanation, if the series takes no more values because it has reached a limit.</param>
    public static IntervalEstimate AsIdle(this IntervalEstimate result, string? whyStopped = null) =>
        Apply(result with { Evidence = result.Evidence with { IsSilent = true, WhyStopped = whyStopped } });

    /// <summary>What the status means and what to do about it, then any remarks; null if there is nothing to say.</summary>
    public static string? Explain(IntervalEstimate result)
    {
        // A result that was built by hand or read from JSON has a status but no evidence.
        Case? found = Cases.FirstOrDefault(known => known.Status == result.Status && known.Applies(result))
            ?? Cases.LastOrDefault(known => known.Status == result.Status);
        string?[] sentences =
        [
            SlowStarts.InsteadOfStatus(result) ?? found?.Explain(result),
            SlowStarts.Advice(result),
            Explanations.Frozen(result),
            Explanations.DailyCycle(result),
            Explanations.Wander(result),
            Explanations.HeavyTails(result),
        ];
        return string.Join(' ', sentences.OfType<string>()) is { Length: > 0 } text ? text : null;
    }

    /// <summary>
    /// Whether a <c>stalled</c> or <c>drifting</c> result shows no more than a steady series does at some time in a long run.
    /// That is enough to doubt an interval, but not to page anyone.
    /// </summary>
    public static bool IsSlight(IntervalEstimate result) => (result.Present ?? result).Evidence switch
    {
        { Spread: BlockSpread.Measured } and ({ IsYoung: true } or { IsBiasedByGaps: true } or { Drift: Drift.Clear }) => false,

        // A weekend or a busy afternoon is unlike the usual day, too. If it lasts, it becomes a change.
        { Daily.IsUnusualNow: true } => true,

        // A steady queue is now and then in a busy period that takes it a little way out. Old values are no news at all.
        { LeftOut: { } leftOut } => !(leftOut.AreLatest && leftOut.AreFarOff),
        var evidence => evidence is { Spread: BlockSpread.Measured, Drift: Drift.Slight } && !HasStoppedRegenerating(evidence),
    };

    /// <summary>Whether all the blocks are alike, even if some odd values before the first of them have lowered the status.</summary>
    public static bool IsConstant(IntervalEstimate result) =>
        result.Status == Status.Constant
        || result is { Status: Status.Drifting, Evidence.LeftOut: not null, Lower: null, Estimate: not null };

    /// <summary>Whether the present epoch has reached a level that can be trusted.</summary>
    public static bool IsSettled(IntervalEstimate result) =>
        result.Present is { } present ? IsSettled(present) : result.Status == Status.Ok || IsConstant(result);

    /// <summary>Whether the open block has grown so long that the closed ones no longer speak for the series.</summary>
    public static bool IsOverloaded(IntervalEstimate result)
    {
        // One past overload makes the longest block huge for good. A window with nothing else in it need not outlast that.
        Evidence evidence = result.Evidence;
        bool fillsWindow = evidence.IsWindowed && result.Blocks == 0;
        return evidence.OpenLength > Stalls.LongOpenBlock && (fillsWindow || evidence.OpenLength > OverloadFactor * evidence.LongestBlock);
    }

    private static bool HasStoppedRegenerating(Evidence evidence) => Stalls.IsStalled(evidence.OpenLength, evidence.LongestBlock);

    private static bool HasCostlyGaps(Evidence evidence) =>
        evidence.IsBiasedByGaps && (evidence.Spread == BlockSpread.Measured || evidence.LeftOut is not null);

    private sealed record Case(Status Status, Func<IntervalEstimate, bool> Applies, Func<IntervalEstimate, string?> Explain);
}
