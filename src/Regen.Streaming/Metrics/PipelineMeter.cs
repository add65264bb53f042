using System.Diagnostics.Metrics;
using System.Numerics;

namespace Regen.Streaming;

/// <summary>A pipeline's results and health as observable instruments, which cost nothing until they are collected.</summary>
internal static class PipelineMeter
{
    public const string Name = "Regen.Streaming";
    public const string Refused = "regen.refused";
    public const string RefusedDescription = "Observations refused because their key was new and the cap on series was reached.";
    public const string ObservationUnit = ExportedMetrics.ObservationUnit;

    private const string Observations = "regen.observations";

    public static void Publish(PipelineWorker pipeline, Meter meter)
    {
        foreach (ExportedMetrics.OfResult metric in ExportedMetrics.OfResults)
        {
            // A listener hears each type of number apart, and these two were released as gauges of int.
            _ = metric.Name is "regen.status" or "regen.alert" ? Gauge<int>(metric) : Gauge<double>(metric);
        }

        RunHealth health = pipeline.Run.Health;
        foreach (ExportedMetrics.OfRun metric in ExportedMetrics.OfRuns.Where(metric => metric.Name != Observations))
        {
            _ = metric.IsTotal
                ? meter.CreateObservableCounter(metric.Name, () => metric.Read(health), metric.Unit, metric.Help)
                : (Instrument)meter.CreateObservableUpDownCounter(metric.Name, () => (int)metric.Read(health), metric.Unit, metric.Help);
        }

        // These two keep the meanings and the name that they were released with.
        const string All = "Observations taken in, refused and skipped ones included.";
        meter.CreateObservableCounter(Observations, () => pipeline.Taken, ObservationUnit, All);
        meter.CreateObservableCounter(Refused, () => pipeline.Refused, ObservationUnit, RefusedDescription);

        Instrument Gauge<T>(ExportedMetrics.OfResult metric)
            where T : struct, INumberBase<T> =>
            meter.CreateObservableGauge(metric.Name, () => Measure<T>(metric, pipeline), description: metric.Help);
    }

    private static IEnumerable<Measurement<T>> Measure<T>(ExportedMetrics.OfResult metric, PipelineWorker pipeline)
        where T : struct, INumberBase<T> =>
        from result in pipeline.Latest.InOrder()
        let tags = MetricLabels.Of(result, metric.Unit(result.Estimate)).ConvertAll(label => Tag(label.Key, label.Value))
        from point in metric.Points(result, result.Rules!)
        select new Measurement<T>(T.CreateChecked(point.Value), metric.Label is null ? tags : tags.Append(Tag(metric.Label, point.Case)));

    private static KeyValuePair<string, object?> Tag(string name, string? value) => new(name, value);
}
