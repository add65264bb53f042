using System.Diagnostics.Metrics;

namespace Regen.Streaming;

/// <summary>A pipeline's results and health as observable instruments, which cost nothing until they are collected.</summary>
internal static class PipelineMeter
{
    public const string Name = "Regen.Streaming";
    public const string Refused = "regen.refused";
    public const string RefusedDescription = "Observations refused because their key was new and the cap on series was reached.";
    public const string ObservationUnit = "{observation}";

    public static void Publish(PipelineWorker pipeline, Meter meter)
    {
        Gauge("regen.estimate", "The estimate of a series' statistic.", result => result.Estimate);
        Gauge("regen.lower", "The lower bound of the confidence interval.", result => result.Lower);
        Gauge("regen.upper", "The upper bound of the confidence interval.", result => result.Upper);
        meter.CreateObservableGauge("regen.status", () => Statuses(pipeline), description: "1 for the status that a result has, and 0 for the others.");
        meter.CreateObservableGauge("regen.alert", () => Alerts(pipeline), description: "1 while an alert rule is firing, and 0 otherwise.");

        RunHealth health = pipeline.Run.Health;
        meter.CreateObservableUpDownCounter("regen.series", () => health.Series.Value, "{series}", "Series held.");
        meter.CreateObservableCounter("regen.observations", () => pipeline.Progress, ObservationUnit, "Observations taken in, refused and skipped ones included.");
        meter.CreateObservableCounter("regen.dropped", () => pipeline.Inbox.Dropped, ObservationUnit, "Observations dropped because the pipeline was full.");
        meter.CreateObservableCounter("regen.skipped", () => health.Skipped.Value, ObservationUnit, "Observations skipped because they were not finite.");
        meter.CreateObservableCounter(Refused, () => pipeline.Refused, ObservationUnit, RefusedDescription);
        meter.CreateObservableCounter("regen.checkpoints", () => health.Checkpoints.Value, "{checkpoint}", "Checkpoints saved.");
        meter.CreateObservableCounter("regen.checkpoint.failures", () => health.CheckpointFailures.Value, "{checkpoint}", "Checkpoints that could not be saved.");

        void Gauge(string name, string description, Func<IntervalEstimate, double?> read) => meter.CreateObservableGauge(
            name,
            () => Latest(pipeline).Where(result => read(result) is not null).Select(result => new Measurement<double>(read(result)!.Value, Tags(result))),
            description: description);
    }

    private static IEnumerable<IntervalEstimate> Latest(PipelineWorker pipeline) => pipeline.Latest.InOrder().Select(result => result.Estimate);

    private static IEnumerable<Measurement<int>> Statuses(PipelineWorker pipeline) =>
        from result in Latest(pipeline)
        from status in Enum.GetValues<Status>()
        select new Measurement<int>(result.Status == status ? 1 : 0, [.. Tags(result), new("status", Names.Of(status))]);

    private static IEnumerable<Measurement<int>> Alerts(PipelineWorker pipeline) =>
        from result in Latest(pipeline)
        from rule in pipeline.Rules
        where rule.AppliesTo(result.Statistic)
        select new Measurement<int>(result.Alerts.Contains(rule.ToString()) ? 1 : 0, [.. Tags(result), new("rule", rule.ToString())]);

    private static KeyValuePair<string, object?>[] Tags(IntervalEstimate result) => [new("series", result.Series), new("statistic", result.Statistic)];
}
