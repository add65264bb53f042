namespace Regen.Streaming;

/// <summary>One firing of a rule on a series, and its end if that has come.</summary>
internal sealed record Incident(SeriesEvent Fired, SeriesEvent? Cleared = null)
{
    public bool IsOpen => Cleared is null;

    public IEnumerable<SeriesEvent> Events => Cleared is null ? [Fired] : [Fired, Cleared];
}
