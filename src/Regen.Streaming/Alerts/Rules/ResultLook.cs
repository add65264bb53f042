namespace Regen.Streaming;

/// <summary>Why results were made.</summary>
internal enum Occasion
{
    /// <summary>A count of values or a period of the data's time has passed.</summary>
    Counted,

    /// <summary>A timer has run out.</summary>
    Timed,

    /// <summary>The run is ending, and may be resumed from its checkpoint.</summary>
    Paused,

    /// <summary>The input has ended for good.</summary>
    Last,

    /// <summary>The rule itself has asked. The result is not published.</summary>
    Requested,
}

/// <summary>A series' latest results, for the rules that go by them.</summary>
/// <param name="Results">One for each statistic, with its unit, and the status that the data give.</param>
/// <param name="Occasion">Why they were made.</param>
internal sealed record ResultLook(IReadOnlyList<IntervalEstimate> Results, Occasion Occasion)
{
    public bool IsIdle { get; init; }

    /// <summary>Whether the series has had no results before these.</summary>
    public bool IsFirst { get; init; }

    /// <summary>Whether the level has changed since the results before.</summary>
    public bool IsNewEpoch { get; init; }

    /// <summary>The series' time; 0 if it has none.</summary>
    public long Ticks { get; init; }

    /// <summary>How much time the series covers.</summary>
    public TimeSpan Age { get; init; }

    /// <summary>Whether its times come from its rows, and not from their arrival.</summary>
    public bool HasTimestamps { get; init; }

    /// <summary>Whether they are live results of what is happening now, and not of a backlog or a file.</summary>
    public bool IsOfPresent { get; init; }

    public IntervalEstimate Of(string statistic) => Results.First(result => result.Statistic == statistic);
}
