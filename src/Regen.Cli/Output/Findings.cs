using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>What the last results of <c>analyze</c> hold that the user should hear of, whatever the format.</summary>
internal sealed class Findings : IResultSink
{
    private const int MostAlertsNamed = 5;

    private readonly LatestResults _latest = new();

    public void Publish(SeriesResult result) => _latest.Publish(result);

    public void Remove(string series, string? topic, int? partition) => _latest.Remove(series, topic, partition);

    /// <summary>Reports late timestamps and firing alerts, and returns the exit code.</summary>
    public int Conclude(Shell shell)
    {
        List<string> firing = [];
        long late = 0;
        string? previous = null;
        foreach (var result in _latest.InOrder())
        {
            var estimate = result.Estimate;
            late += estimate.Series == previous ? 0 : estimate.LateTimestamps;
            previous = estimate.Series;
            foreach (var rule in estimate.Alerts)
            {
                firing.Add($"{rule} on {TerminalText.Clip(TerminalText.Safe(estimate.Series), 60)}");
            }
        }

        if (late > 0)
        {
            shell.Warn($"Timestamps that stepped back, and were held at their series' latest time: {ResultColumn.Count(late)}.");
        }

        if (firing.Count == 0)
        {
            return ExitCode.Done;
        }

        firing = [.. firing.Distinct()];
        var others = firing.Count > MostAlertsNamed ? $", and {ResultColumn.Count(firing.Count - MostAlertsNamed)} more" : "";
        shell.Note($"regen: alert: {string.Join(", ", firing.Take(MostAlertsNamed))}{others}");
        return ExitCode.AlertFiring;
    }
}
