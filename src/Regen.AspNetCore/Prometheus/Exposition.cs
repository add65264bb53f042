using System.Globalization;
using Regen.Streaming;

namespace Regen.AspNetCore.Prometheus;

/// <summary>
/// The latest results in Prometheus's text format, version 0.0.4. It is made afresh for each scrape, a line at a time.
/// A client library's registry would hold over a dozen objects for every series, and need telling when each had gone.
/// </summary>
internal static class Exposition
{
    // A value that is null gives no sample.
    private static readonly (string Name, string Help, Func<SeriesResult, double?> Value)[] Gauges =
    [
        ("regen_estimate", "The estimate of the statistic's long-run value. Absent until a block has closed.", r => r.Estimate.Estimate),
        ("regen_lower", "The lower bound of the confidence interval. Absent while there is no interval.", r => r.Estimate.Lower),
        ("regen_upper", "The upper bound of the confidence interval. Absent while there is no interval.", r => r.Estimate.Upper),
        ("regen_blocks", "The closed blocks behind the estimate.", r => r.Estimate.Blocks),
        ("regen_partial", "For a total of consumer lag: 1 if a partition is missing from it, else 0.", r => r.Partial is { } partial ? Bit(partial) : null),
    ];

    private static readonly (string Name, string Help, Func<RunHealth, RunHealth.Tally> Tally)[] Counts =
    [
        ("regen_series", "Series held now.", h => h.Series),
        ("regen_observations_total", "Usable values taken in.", h => h.Observations),
        ("regen_skipped_total", "Values that were missing, not finite or unreadable.", h => h.Skipped),
        ("regen_refused_keys_total", "Times that a new key was turned away at the cap on series.", h => h.RefusedKeys),
        ("regen_checkpoints_total", "Checkpoints written.", h => h.Checkpoints),
        ("regen_checkpoint_failures_total", "Checkpoints that could not be written.", h => h.CheckpointFailures),
    ];

    /// <summary>The text in pieces, each of which ends in a line feed.</summary>
    public static IEnumerable<string> Lines(IReadOnlyList<SeriesResult> results, IReadOnlyList<AlertRule> rules, RunHealth health)
    {
        foreach (var (name, help, tally) in Counts)
        {
            yield return Header(name, help) + string.Create(CultureInfo.InvariantCulture, $"{name} {tally(health).Value}\n");
        }

        foreach (var (name, help, value) in Gauges)
        {
            yield return Header(name, help);
            foreach (var result in results)
            {
                if (value(result) is { } number && double.IsFinite(number))
                {
                    yield return Sample(name, Labels(result), number);
                }
            }
        }

        yield return Header("regen_status", "1 for the status that the result has, and 0 for each of the others.");
        foreach (var result in results)
        {
            var labels = Labels(result);
            foreach (var status in Enum.GetValues<Status>())
            {
                yield return Sample("regen_status", $"{labels},status=\"{Names.Of(status)}\"", Bit(status == result.Estimate.Status));
            }
        }

        yield return Header("regen_alert", "1 while the --alert rule is firing, else 0.");
        foreach (var result in results)
        {
            var applying = rules.Where(rule => rule.AppliesTo(result.Estimate.Statistic)).Select(rule => rule.ToString());
            foreach (var rule in applying.Union(result.Estimate.Alerts))
            {
                yield return Sample("regen_alert", $"{Labels(result)},rule={Quoted(rule)}", Bit(result.Estimate.Alerts.Contains(rule)));
            }
        }
    }

    private static double Bit(bool isSet) => isSet ? 1 : 0;

    private static string Header(string name, string help) =>
        $"# HELP {name} {help}\n# TYPE {name} {(name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge")}\n";

    private static string Sample(string name, string labels, double value) => string.Create(CultureInfo.InvariantCulture, $"{name}{{{labels}}} {value + 0.0}\n");

    private static string Labels(SeriesResult result) =>
        $"series={Quoted(result.Estimate.Series)},statistic={Quoted(result.Estimate.Statistic)}"
        + (result.Topic is { } topic ? $",topic={Quoted(topic)}" : "")
        + (result.Partition is { } partition ? string.Create(CultureInfo.InvariantCulture, $",partition=\"{partition}\"") : "");

    // The format has these three escapes and no others.
    private static string Quoted(string text) =>
        $"\"{text.Replace("\\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal).Replace("\n", @"\n", StringComparison.Ordinal)}\"";
}
