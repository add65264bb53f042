using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>What a run's exit code says, and why. The report and Markdown open with it.</summary>
/// <param name="Code">The exit code.</param>
/// <param name="Findings">Each kind of trouble in a line, such as <c>requirement failed: p95&lt;200 on /pay</c>.</param>
/// <param name="Checks">What was asked of the run, each worded as it is when it holds.</param>
internal sealed record Conclusion(int Code, IReadOnlyList<string> Findings, IReadOnlyList<string> Checks)
{
    /// <summary>The run's incidents, open ones first, each with the words for when it was.</summary>
    public IReadOnlyList<(Incident Incident, string When)> Incidents { get; init; } = [];

    /// <summary>Whether the exit code says anything about the data.</summary>
    public bool HasVerdict => Checks.Count > 0 || Incidents.Count > 0 || Code != ExitCode.Done;

    public string Headline => Code switch
    {
        ExitCode.Failed => "Incomplete (exit code 1): a series was stopped at a limit, so its later values were not checked.",
        ExitCode.Broken => "Failed (exit code 3).",
        ExitCode.Undecided => "Undecided (exit code 4): the data show neither a pass nor a failure.",
        _ when Incidents.Count > 0 => "Exit code 0, but an alert has fired: see the incidents.",
        _ when !HasVerdict => "Nothing was checked: the run had no alert rule or requirement.",
        _ when Findings.Count > 0 => "Nothing failed (exit code 0), but there is a warning.",
        _ => $"Passed (exit code 0): {string.Join(", and ", Checks)}.",
    };

    /// <summary>The findings as sentences.</summary>
    public IEnumerable<string> Reasons => Findings.Select(finding => $"{char.ToUpperInvariant(finding[0])}{finding[1..]}.");
}
