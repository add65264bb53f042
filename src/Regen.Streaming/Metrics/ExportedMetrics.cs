namespace Regen.Streaming;

/// <summary>
/// The metrics of a run, which <c>/metrics</c> and <see cref="PipelineMeter"/> both export, so that one dashboard serves either.
/// In Prometheus a name has underscores for its dots, and a counter's ends in <c>_total</c>.
/// </summary>
internal static class ExportedMetrics
{
    public const string ObservationUnit = "{observation}";

    // Dashboards compare these places, so they are fixed. The worse a status, the later it comes.
    private static readonly Status[] Codes =
        [Status.Ok, Status.Collecting, Status.Constant, Status.Imprecise, Status.Idle, Status.Drifting, Status.Stalled];

    private static readonly (Status Status, string Name)[] Statuses = [.. Enum.GetValues<Status>().Select(s => (s, Names.Of(s)))];

    public static IReadOnlyList<OfResult> OfResults { get; } =
    [
        One("regen.estimate", "The estimate of the statistic's long-run value. Absent until a block has closed.", r => r.Estimate),
        One("regen.lower", "The lower bound of the confidence interval. Absent while there is no interval.", r => r.Lower),
        One("regen.upper", "The upper bound of the confidence interval. Absent while there is no interval.", r => r.Upper),
        One("regen.overall", "The plain statistic of every value since the start, or in the window.", r => r.Overall),
        One("regen.latest", "The last usable value.", r => r.Latest) with { Unit = r => r.Unit },
        One("regen.epoch", "1 at first, and one more at each change of level.", r => r.Epoch),
        One("regen.blocks", "The closed blocks behind the estimate.", r => r.Blocks),
        One("regen.status.code", string.Join(", ", Codes.Select((s, code) => $"{code} {Names.Of(s)}")) + ".", r => Codes.IndexOf(r.Status)),
        new("regen.partial", "For a total of consumer lag: 1 if a partition is missing from it, else 0.", (result, _) =>
            result.Partial is { } partial ? [new(Bit(partial))] : []),
        new("regen.status", "1 for the status that the result has, and 0 for each of the others.", (result, _) =>
            Statuses.Select(each => new Point(Bit(each.Status == result.Estimate.Status), each.Name)), "status"),
        new("regen.alert", "1 while the alert rule is firing, else 0.", Alerts, "rule"),
        new("regen.requirement", "1 if the requirement passes, 0 if it fails, and 0.5 while it is undecided.", Requirements, "rule"),
        OfChange("regen.change", "For a candidate: its estimate over the baseline's, less 1.", c => c.Change),
        OfChange("regen.change.lower", "The lower bound of the change.", c => c.Lower),
        OfChange("regen.change.upper", "The upper bound of the change.", c => c.Upper),
        One("regen.difference", "For a candidate: its estimate less the baseline's.", r => r.Comparison?.Difference),
        One("regen.difference.lower", "The lower bound of the difference.", r => r.Comparison?.DifferenceLower),
        One("regen.difference.upper", "The upper bound of the difference.", r => r.Comparison?.DifferenceUpper),
        new("regen.verdict", "For a candidate: 1 for the verdict that it has, and 0 for each of the others.", Verdicts, "verdict"),
    ];

    public static IReadOnlyList<OfRun> OfRuns { get; } =
    [
        new("regen.series", "{series}", "Series held now.", h => h.Series.Value, IsTotal: false),
        new("regen.ready", null, "0 while /readyz fails, else 1.", h => Bit(h.Problem is null), IsTotal: false),
        new("regen.observations", ObservationUnit, "Usable values taken in.", h => h.Observations.Value),
        new("regen.skipped", ObservationUnit, "Values that were missing, not finite or unreadable.", h => h.Skipped.Value),
        new("regen.dropped", ObservationUnit, "Values that found a pipeline full or ended.", h => h.Dropped()),
        new("regen.refused.keys", ObservationUnit, "Times that a new key was turned away at the cap on series.", h => h.RefusedKeys.Value),
        new("regen.checkpoints", "{checkpoint}", "Checkpoints written.", h => h.Checkpoints.Value),
        new("regen.checkpoint.failures", "{checkpoint}", "Checkpoints that could not be written.", h => h.CheckpointFailures.Value),
        new("regen.notifications", "{event}", "Events that a receiver has taken.", h => h.Notifications.Value),
        new("regen.notification.failures", "{attempt}", "Attempts to deliver events that failed.", h => h.NotificationFailures.Value),
        new("regen.notifications.dropped", "{event}", "Events that were given up undelivered.", h => h.NotificationsDropped.Value),
        new("regen.notifications.waiting", "{event}", "Events that wait to be delivered.", h => h.NotificationsWaiting(), IsTotal: false),
    ];

    private static int Bit(bool isSet) => isSet ? 1 : 0;

    private static OfResult One(string name, string help, Func<IntervalEstimate, double?> read) =>
        new(name, help, (result, _) => Numbers.Known(read(result.Estimate)) is { } value ? [new(value)] : []);

    private static OfResult OfChange(string name, string help, Func<Comparison, double?> read) =>
        One(name, help, result => result.Comparison is { } comparison ? read(comparison) : null) with { Unit = _ => null };

    private static IEnumerable<Point> Verdicts(SeriesResult result, IReadOnlyList<AlertRule> _) =>
        result.Estimate.Comparison is { } comparison
        ? Enum.GetValues<ComparisonVerdict>().Select(verdict => new Point(Bit(verdict == comparison.Verdict), Names.Of(verdict)))
        : [];

    private static IEnumerable<Point> Requirements(SeriesResult result, IReadOnlyList<AlertRule> _) =>
        result.Estimate.Requirements.Select(requirement => new Point(
            requirement.Outcome switch { RequirementOutcome.Pass => 1, RequirementOutcome.Fail => 0, _ => 0.5 },
            MetricLabels.Spelled(requirement.Rule)));

    private static IEnumerable<Point> Alerts(SeriesResult result, IReadOnlyList<AlertRule> rules) =>
        rules.Where(rule => rule.AppliesTo(result.Estimate)).Select(rule => rule.ToString()).Union(result.Estimate.Alerts)
            .Select(rule => new Point(Bit(result.Estimate.Alerts.Contains(rule)), MetricLabels.Spelled(rule)));

    /// <summary>One value of a result's metric, and what its <see cref="OfResult.Label"/> is set to.</summary>
    internal readonly record struct Point(double Value, string? Case = null);

    /// <summary>A gauge of each result. With a <paramref name="Label"/> of its own, it has a 0 or a 1 for each case of that.</summary>
    internal sealed record OfResult(
        string Name, string Help, Func<SeriesResult, IReadOnlyList<AlertRule>, IEnumerable<Point>> Points, string? Label = null)
    {
        public Func<IntervalEstimate, string?> Unit { get; init; } = result => result.EstimateUnit;
    }

    /// <summary>A number for the whole run: a running total, or else a level.</summary>
    internal sealed record OfRun(string Name, string? Unit, string Help, Func<RunHealth, long> Read, bool IsTotal = true);
}
