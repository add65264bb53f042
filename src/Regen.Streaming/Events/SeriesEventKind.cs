namespace Regen.Streaming;

/// <summary>What a <see cref="SeriesEvent"/> reports.</summary>
public enum SeriesEventKind
{
    /// <summary>A rule began to fire.</summary>
    Fired,

    /// <summary>A rule stopped firing, or its series was let go.</summary>
    Cleared,

    /// <summary>The series moved to a new level.</summary>
    Changed,
}
