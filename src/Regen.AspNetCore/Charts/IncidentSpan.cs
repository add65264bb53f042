using Regen.Streaming;

namespace Regen.AspNetCore.Charts;

/// <summary>Where an incident lies on a chart. One that is open ends at infinity.</summary>
/// <param name="FirstSeen">The observation at which it fired.</param>
/// <param name="LastSeen">The observation at which it cleared.</param>
/// <param name="Seconds">Its start and end in seconds since 1970; null unless its times are those of the chart's own clock.</param>
internal sealed record IncidentSpan(double FirstSeen, double LastSeen, (double Start, double End)? Seconds)
{
    /// <param name="incident">The incident.</param>
    /// <param name="isLive">Whether the timestamps of its series keep up with this machine's clock.</param>
    public static IncidentSpan Of(Incident incident, bool isLive)
    {
        var (fired, cleared) = (incident.Fired, incident.Cleared);
        static double SecondsOf(DateTimeOffset? time) =>
            time is { } known ? (known - DateTimeOffset.UnixEpoch).TotalSeconds : double.PositiveInfinity;

        var seconds = isLive && fired.Since is not null ? (SecondsOf(fired.Since), SecondsOf(cleared?.Time)) : default((double, double)?);
        return new IncidentSpan(fired.Seen, cleared?.Seen ?? double.PositiveInfinity, seconds);
    }
}
