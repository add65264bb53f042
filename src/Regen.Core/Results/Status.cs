namespace Regen;

/// <summary>How far a result can be trusted. Of the statuses after <see cref="Ok"/>, the first that applies is given.</summary>
public enum Status
{
    /// <summary>Nothing speaks against the interval.</summary>
    Ok,

    /// <summary>A live series has had no data for a set time. The interval is the last one.</summary>
    Idle,

    /// <summary>
    /// No regeneration for far longer than ever before: overload, or a new level. The interval is that of the closed blocks.
    /// </summary>
    Stalled,

    /// <summary>Fewer than 20 blocks, and so no interval.</summary>
    Collecting,

    /// <summary>Every block gives the same value, so there is no spread to make an interval from.</summary>
    Constant,

    /// <summary>Early and late data disagree. The interval is given, but doubtful.</summary>
    Drifting,

    /// <summary>The interval ends at the range of the data or spans half of it, or under 10 blocks reach beyond a percentile.</summary>
    Imprecise,
}
