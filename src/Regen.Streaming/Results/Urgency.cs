namespace Regen.Streaming;

/// <summary>The order in which results deserve a look, wherever they cannot all be seen at once.</summary>
internal static class Urgency
{
    private static readonly Status[] Order =
        [Status.Stalled, Status.Drifting, Status.Idle, Status.Imprecise, Status.Ok, Status.Collecting, Status.Constant];

    /// <summary>Every status, the most urgent first.</summary>
    public static IReadOnlyList<Status> Statuses => Order;

    /// <summary>Lower is more urgent. A firing alert, a failed requirement or a worse candidate comes before any status.</summary>
    public static int Of(IntervalEstimate result) =>
        result.Alerts.Count > 0 || result.Comparison?.Verdict == ComparisonVerdict.Worse
        || result.Requirements.Any(requirement => requirement.Outcome == RequirementOutcome.Fail)
            ? -1
            : Array.IndexOf(Order, result.Status);
}
