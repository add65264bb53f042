using System.Text.Json;
using Regen.Streaming;

namespace Regen.Connectors.Prometheus;

/// <summary>What Prometheus knows a series by.</summary>
/// <param name="metric">Its metric's name, or nothing if a query has dropped that.</param>
/// <param name="labels">Its other labels, in order of name.</param>
internal sealed class SeriesName(string metric, SortedDictionary<string, string> labels)
{
    public const string MetricLabel = "__name__";

    public string Metric => metric;

    public IReadOnlyDictionary<string, string> Labels => labels;

    /// <summary>The series as Prometheus writes it, such as <c>lag{partition="0"}</c>.</summary>
    public string Text => field ??= Write(metric, labels);

    /// <summary>The same with no metric, as a function of the series is named.</summary>
    public string LabelText => Write("", labels);

    /// <summary>Reads the <c>metric</c> object of a series in a reply.</summary>
    /// <exception cref="InvalidOperationException">It is no object.</exception>
    public static SeriesName Parse(JsonElement metric)
    {
        var labels = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var label in metric.EnumerateObject())
        {
            labels[label.Name] = label.Value.ToString();
        }

        labels.Remove(MetricLabel, out var name);
        return new(name ?? "", labels);
    }

    /// <summary>A label's text, which is empty if the series does not have it.</summary>
    public string Label(string name) => name == MetricLabel ? metric : labels.GetValueOrDefault(name, "");

    public SeriesName WithMetric(string other) => new(other, labels);

    /// <summary>The name less its labels that have no text, which Prometheus takes to be absent.</summary>
    public SeriesName WithoutEmptyLabels() =>
        labels.ContainsValue("") ? new(metric, new(labels.Where(label => label.Value != "").ToDictionary(), StringComparer.Ordinal)) : this;

    /// <summary>The name with the label <c>instance</c>. One that it has already is kept as Prometheus keeps it.</summary>
    public SeriesName WithInstance(string instance)
    {
        var all = new SortedDictionary<string, string>(labels, StringComparer.Ordinal) { ["instance"] = instance };
        if (labels.TryGetValue("instance", out var own))
        {
            all["exported_instance"] = own;
        }

        return new(metric, all);
    }

    /// <summary>The key of the series' rows.</summary>
    /// <param name="keys">The labels that tell series apart; none for all of them.</param>
    /// <param name="monitor">Names the labels of sides and runs, which are no part of a key.</param>
    public RowKey ToKey(IReadOnlyList<string> keys, MonitorOptions monitor)
    {
        string? Part(string? label) => label is null ? null : Label(label) is { Length: > 0 } text ? text : RowKey.Blank;

        var kept = labels.Where(label => label.Key != monitor.By?.Label && label.Key != monitor.Run).ToArray();
        var key = keys.Count > 0 ? RowKey.Of(keys, [.. keys.Select(Label)]) : new RowKey(Write(metric, kept), LabelSet.Of(kept));
        return new RowKey(key.Series, key.Labels) { By = Part(monitor.By?.Label), Run = Part(monitor.Run) };
    }

    private static string Write(string metric, IEnumerable<KeyValuePair<string, string>> labels)
    {
        var list = string.Join(',', labels.Select(label => $"{label.Key}=\"{label.Value.Replace("\\", "\\\\").Replace("\"", "\\\"")}\""));
        return list.Length > 0 ? $"{metric}{{{list}}}" : metric.Length > 0 ? metric : "value";
    }
}
