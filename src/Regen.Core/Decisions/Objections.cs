using static System.FormattableString;

namespace Regen.Decisions;

/// <summary>
/// What keeps a candidate from being acceptable, wherever its interval lies. Each objection is a sentence of the explanation.
/// </summary>
internal static class Objections
{
    public static IEnumerable<string> Of(SideResults sides, EstimatedChange estimated, ComparisonOptions options)
    {
        (IntervalEstimate baseline, IntervalEstimate candidate) = (sides.Baseline!, sides.Candidate!);
        if (sides.Silence is { } silence)
        {
            (string quiet, string other) = silence.OfCandidate ? ("candidate", "baseline") : ("baseline", "candidate");
            string what = silence.IsOver ? "went quiet for a time" : "has gone quiet";
            yield return Invariant(
                $"The {quiet} {what}: it had no value while the {other} had {silence.Length:N0}. That is never acceptable.");
        }

        if (UnseenRows.Objection(candidate, "The candidate", heedsLatest: true) is { } ofCandidate)
        {
            yield return ofCandidate;
        }

        // A baseline that the candidate took over from has not stopped: it has finished.
        bool wasReplaced = sides.Interleaving is { AreMany: false };
        IntervalEstimate finished = wasReplaced ? baseline with { Unseen = baseline.Unseen with { EndedAt = null } } : baseline;
        if (UnseenRows.Objection(finished, "The baseline", heedsLatest: !wasReplaced) is { } ofBaseline)
        {
            yield return ofBaseline;
        }

        if (sides.Refusal is { } refusal)
        {
            yield return refusal;
        }

        if (candidate.Present is { Status: Status.Constant } present && !ConstantResults.MayBeRate(present, baseline)
            && !ConstantResults.MayBeSteady(present))
        {
            yield return Invariant($"The candidate's last {present.Observations:N0} values are constant; check that they are real.");
        }

        // The ratio and the difference each find their own changes, and the verdict must heed whichever finds one first.
        if (sides.Paired is { Change: { } ratio, Difference: { Plain: { } lately } difference } && estimated.Ratio is not null
            && difference.Observations < ratio.Observations && options.Threshold.IsShare && baseline.Plain is { } level
            && (options.HigherIsBetter ? -lately : lately) > options.Threshold.For(baseline) * Math.Abs(level))
        {
            yield return "Since the difference changed level, it has been past the threshold.";
        }
    }
}
