namespace Regen.Decisions;

/// <summary>
/// All that is known of one statistic of a baseline and a candidate. A missing side has no result; they are not both missing.
/// </summary>
internal sealed record SideResults(
    string Series, string BaselineName, IntervalEstimate? Baseline, string CandidateName, IntervalEstimate? Candidate)
{
    /// <summary>Set if the sides are interleaved: the series of their differences.</summary>
    public PairedResults? Paired { get; init; }

    /// <summary>Set if one side has stopped while the other went on.</summary>
    public Silence? Silence { get; init; }

    /// <summary>Set if the sides are of one stream.</summary>
    public Interleaving? Interleaving { get; init; }

    /// <summary>If rows were refused at a limit, a sentence that says so. However few they are, their keys have no comparison.</summary>
    public string? Refusal => (Candidate ?? Baseline)!.Unseen is { Refused: > 0, Limit: < 1 }
        ? "Rows were refused at the limit on series or on candidates, so some keys have not been compared. Raise the limit."
        : null;

    /// <summary>The same, with every result describing all of its epochs.</summary>
    public SideResults AsWholeRuns() => this with
    {
        Baseline = Baseline is null ? null : WholeRun.Of(Baseline),
        Candidate = Candidate is null ? null : WholeRun.Of(Candidate),
        Paired = Paired is var (difference, change) ? new(WholeRun.Of(difference), change is null ? null : WholeRun.Of(change)) : null,
    };
}

/// <summary>What the engine makes of the differences of interleaved sides.</summary>
/// <param name="Difference">Their mean.</param>
/// <param name="Change">Their sum over the baseline's; null if the baseline has been negative.</param>
internal sealed record PairedResults(IntervalEstimate Difference, IntervalEstimate? Change);

/// <summary>A side that has gone quiet.</summary>
/// <param name="OfCandidate">Whether it is the candidate.</param>
/// <param name="Length">The values that the other side had meanwhile.</param>
/// <param name="IsOver">Whether it has come back.</param>
internal sealed record Silence(bool OfCandidate, long Length, bool IsOver);
