using System.Globalization;

namespace Regen.Streaming;

/// <summary>Incidents as the live page, the report and Markdown list them.</summary>
internal static class IncidentText
{
    /// <summary>Open ones first, and then the newest first.</summary>
    /// <param name="incidents">In the order in which they fired.</param>
    public static List<Incident> InOrder(IEnumerable<Incident> incidents) =>
        [.. incidents.Reverse().OrderByDescending(each => each.IsOpen).ThenByDescending(each => each.Cleared?.Time ?? each.Fired.Time)];

    /// <summary>Such as <c>2 open, 5 over</c>.</summary>
    public static string Counts(IReadOnlyCollection<Incident> incidents)
    {
        int open = incidents.Count(incident => incident.IsOpen);
        (int Count, string What)[] counts = [(open, "open"), (incidents.Count - open, "over")];
        return string.Join(", ", counts.Where(c => c.Count > 0).Select(c => FormattableString.Invariant($"{c.Count:N0} {c.What}")));
    }

    /// <summary>When it began and how long it lasted.</summary>
    /// <param name="incident">The incident.</param>
    /// <param name="now">The time by its series' clock, if that is known.</param>
    /// <param name="offset">How far the reader's clock is ahead of UTC.</param>
    public static string When(Incident incident, DateTimeOffset? now, TimeSpan offset = default)
    {
        (SeriesEvent fired, SeriesEvent? cleared) = (incident.Fired, incident.Cleared);
        if ((fired.Since ?? fired.Time) is not { } start)
        {
            string until = cleared is null ? "" : string.Create(CultureInfo.InvariantCulture, $" to {cleared.Seen:N0}");
            return string.Create(CultureInfo.InvariantCulture, $"from observation {fired.Seen:N0}{until}");
        }

        DateTimeOffset end = cleared?.Time ?? new[] { now, fired.Time }.Max() ?? start;
        return $"from {TimeText.Of(start, offset)}, for {TimeText.Span(end - start)}{(cleared is null ? " so far" : "")}";
    }

    /// <summary>Why it fired, and once it is over, how it ended.</summary>
    public static string Story(Incident incident) =>
        SafeText.Of($"When it fired: {incident.Fired.Reason}{(incident.Cleared is { } end ? $" When it cleared: {end.Reason}" : "")}");
}
