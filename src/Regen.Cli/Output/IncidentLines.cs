using System.Globalization;
using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Incidents under a table: when each fired, since when the trouble was, and when it cleared.</summary>
internal static class IncidentLines
{
    /// <summary>The open incidents and the latest others, in the order in which they fired.</summary>
    /// <param name="log">Has the incidents.</param>
    /// <param name="most">How many to list. Each takes two lines, and the heading two more.</param>
    public static List<Line> Of(IncidentLog log, int most)
    {
        var all = log.All();
        if (all.Count == 0 || most < 1)
        {
            return [];
        }

        var shown = all.Index().OrderBy(each => each.Item.IsOpen).TakeLast(most).OrderBy(each => each.Index).Select(each => each.Item);
        var heading = all.Count > most ? $"Alerts ({most} of {ResultColumn.Count(all.Count)}; --format events lists all)" : "Alerts";
        return [new Line(), new Line(heading, Ink.Bold), .. shown.SelectMany(Lines)];
    }

    /// <summary>One line for an event, among rows of results.</summary>
    public static Line Of(SeriesEvent news) =>
        new(TerminalText.Safe($"{When(news)}: {news}"), news.Kind == SeriesEventKind.Fired ? Ink.Red : Ink.Dim);

    private static Line[] Lines(Incident incident)
    {
        var fired = incident.Fired;
        var since = fired.Since is { } time ? $", since {Moment(time, fired.Time)}" : "";
        var end = incident.Cleared is { } cleared ? $"cleared {When(cleared, fired.Time)}" : "still firing";
        var series = fired.Series.Length > 0 ? $" on {TerminalText.Clip(TerminalText.Safe(fired.Series), 60)}" : "";
        var summary = $"  {TerminalText.Safe(fired.Rule!)}{series}: fired {When(fired)}{since}, {end}";
        return [incident.IsOpen
            ? new Line(summary, Ink.Red)
            : new Line(summary), new Line($"    {TerminalText.Safe(fired.Reason)}", Ink.Dim)];
    }

    private static string When(SeriesEvent news, DateTimeOffset? known = null) =>
        news.Time is { } time ? Moment(time, known) : $"at value {ResultColumn.Count(news.Seen)}";

    /// <summary>Leaves out a date that the line has given already.</summary>
    private static string Moment(DateTimeOffset time, DateTimeOffset? known) => time.UtcDateTime.ToString(
        time.UtcDateTime.Date == known?.UtcDateTime.Date ? "HH:mm:ss" : "yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);
}
