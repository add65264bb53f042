using Regen.Streaming;

namespace Regen.AspNetCore.Prometheus;

/// <summary>
/// The latest results in Prometheus's text format, version 0.0.4. It is made afresh for each scrape, a line at a time.
/// A client library's registry would hold over a dozen objects for every series, and need telling when each had gone.
/// </summary>
internal static class Exposition
{
    /// <summary>The text in pieces, each of which ends in a line feed.</summary>
    public static IEnumerable<string> Lines(IReadOnlyList<SeriesResult> results, IReadOnlyList<AlertRule> rules, RunHealth health)
    {
        foreach (var metric in ExportedMetrics.OfRuns)
        {
            var name = MetricLabels.ForPrometheus(metric.Name) + (metric.IsTotal ? "_total" : "");
            yield return Header(name, metric.Help, metric.IsTotal ? "counter" : "gauge");
            yield return FormattableString.Invariant($"{name} {metric.Read(health)}\n");
        }

        foreach (var metric in ExportedMetrics.OfResults)
        {
            var name = MetricLabels.ForPrometheus(metric.Name);
            yield return Header(name, metric.Help);
            foreach (var result in results)
            {
                string? labels = null;
                foreach (var point in metric.Points(result, result.Rules ?? rules))
                {
                    labels ??= Labels(MetricLabels.Of(result, metric.Unit(result.Estimate)));
                    yield return Sample(name, point.Case is null ? labels : $"{labels},{metric.Label}={Quoted(point.Case)}", point.Value);
                }
            }
        }
    }

    public static string Header(string name, string help, string type = "gauge") => $"# HELP {name} {help}\n# TYPE {name} {type}\n";

    public static string Sample(string name, string labels, double value) => $"{name}{{{labels}}} {Numbers.Exact(value)}\n";

    public static string Labels(IEnumerable<KeyValuePair<string, string>> labels) =>
        string.Join(',', labels.Select(label => $"{MetricLabels.ForPrometheus(label.Key)}={Quoted(label.Value)}"));

    // The format has these three escapes and no others.
    private static string Quoted(string text) => $"\"{text.Replace("\\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n")}\"";
}
