namespace Regen.Streaming;

/// <summary>
/// The one description of an option, from which come its flag, its help, its host setting and its key in a file of flags.
/// </summary>
/// <param name="Key">Its name in C# and in configuration.</param>
/// <param name="Flag">Its name on the command line.</param>
/// <param name="Value">What the help calls its value; null for a switch, whose text is <c>true</c>.</param>
/// <param name="Help">What it does, and its default.</param>
/// <param name="Apply">Sets it from its texts, of which there is one unless it is a list. A bad one throws a format error.</param>
internal sealed record Setting(string Key, string Flag, string? Value, string Help, Func<MonitorOptions, string[], MonitorOptions> Apply)
{
    /// <summary>Whether it may be repeated, be an array, or hold several values with commas between them.</summary>
    public bool IsList { get; init; }

    /// <summary>Whether it is an option of the estimator or the rules, which each instrument of a host can have for itself.</summary>
    public bool IsOfInstrument { get; init; }

    /// <summary>Whether it means something only to a run that goes on, and so is no flag of an analysis.</summary>
    public bool IsLiveOnly { get; init; }

    /// <summary>The help in an analysis, where that differs.</summary>
    public string? AnalysisHelp { get; init; }
}
