using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>
/// The table of <c>watch</c> on a terminal, redrawn in place a few times a second however fast results arrive.
/// If they do not all fit, the troubled ones are shown. Disposing replaces it with the whole table.
/// </summary>
internal sealed class LiveTable : IResultSink, IDisposable
{
    private static readonly TimeSpan FramePeriod = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private readonly Shell _shell;
    private readonly RunHealth _health;
    private readonly TableSink _final;
    private readonly ITimer _timer;
    private List<Line> _body = [];
    private TerminalSize? _laidOutFor;
    private bool _ended;

    public LiveTable(Shell shell, RunHealth health)
    {
        _shell = shell;
        _health = health;
        _final = new TableSink(shell);
        _timer = shell.Clock.CreateTimer(_ => Draw(), null, FramePeriod, FramePeriod);
    }

    public void Publish(SeriesResult result)
    {
        lock (_gate)
        {
            _final.Publish(result);
        }
    }

    public void Announce(SeriesEvent news) => _final.Announce(news);

    public void Remove(SeriesIdentity series)
    {
        lock (_gate)
        {
            _final.Remove(series);
            _laidOutFor = null;
        }
    }

    public void Flush()
    {
        lock (_gate)
        {
            _laidOutFor = null;
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        lock (_gate)
        {
            _ended = true;
            _shell.Screen.Clear();
            _final.Dispose();
        }
    }

    private static int Rank(SeriesResult result) => Urgency.Of(result.Estimate);

    private static List<Line> LayOut(List<SeriesResult> results, int width, int height)
    {
        if (results.Count == 0)
        {
            return [new Line("Waiting for the first results.")];
        }

        // Epochs are listed while there is room for them and the notes.
        if (results.Sum(result => 1 + result.Estimate.Epochs.Count) < height)
        {
            List<Line> whole = [.. TableSink.Lines(results, width, withEpochs: true), .. StatusNotes.For(results, width)];
            if (whole.Count <= height)
            {
                return whole;
            }
        }

        var shown = results.Count < height ? results : [.. results.OrderBy(Rank).Take(height)];
        var table = new ResultTable(history: false);
        table.Fit(shown, width);
        List<Line> lines = [new Line(table.Heading, Ink.Bold), .. shown.SelectMany(result => table.Row(result, width))];
        if (lines.Count <= height && shown.Count == results.Count)
        {
            var notes = StatusNotes.For(results, width);
            return lines.Count + notes.Count <= height ? [.. lines, .. notes] : lines;
        }

        // Only the worst status is explained, and only if that leaves most of the room to the series.
        var note = StatusNotes.For([shown.MinBy(Rank)!], width) is var worst && worst.Count <= height / 3 ? worst : [];
        height -= note.Count;
        lines.RemoveRange(1, lines.Count - 1);
        var count = 0;
        foreach (var row in shown.OrderBy(Rank).Select(result => table.Row(result, width))
            .TakeWhile(row => lines.Count + row.Length < height))
        {
            lines.AddRange(row);
            count++;
        }

        var hidden = results.OrderBy(Rank).Skip(count)
            .CountBy(result => result.Estimate.Alerts.Count > 0 ? "alerting" : Names.Of(result.Estimate.Status))
            .Select(group => $"{ResultColumn.Count(group.Value)} {group.Key}");
        return [.. lines, new Line($"… and {ResultColumn.Count(results.Count - count)} more: {string.Join(", ", hidden)}"), .. note];
    }

    private void Draw()
    {
        // A frame is skipped, not queued, while the terminal is slow to take the last one.
        if (!_gate.TryEnter())
        {
            return;
        }

        try
        {
            if (_ended)
            {
                return;
            }

            var size = _shell.Size();
            if (size != _laidOutFor)
            {
                // Below the table go a blank line, the footer and the cursor.
                var incidents = IncidentLines.Of(_final.Incidents, most: (size.Height - 8) / 6);
                _body = [.. LayOut(_final.Latest.InOrder(), size.Width - 1, Math.Max(3, size.Height - 3 - incidents.Count)), .. incidents];
                _laidOutFor = size;
            }

            _shell.Draw([.. _body, new Line(), new Line(Footer(), Ink.Dim)]);
        }
        finally
        {
            _gate.Exit();
        }
    }

    private string Footer()
    {
        static string Unless0(RunHealth.Tally tally, string what) => tally.Value > 0 ? $", {ResultColumn.Count(tally.Value)} {what}" : "";

        return $"{ResultColumn.Count(_health.Observations.Value)} values read{Unless0(_health.Series, "series")}"
            + $"{Unless0(_health.Skipped, "skipped")}{Unless0(_health.RefusedKeys, "refused")}. Ctrl+C stops.";
    }
}
