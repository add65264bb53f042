using static System.FormattableString;

namespace Regen.Decisions;

/// <summary>
/// What keeps a candidate from being acceptable, wherever its interval lies. Each doubt is a sentence of the explanation.
/// </summary>
internal static class Objections
{
    // Requests that fail often leave no value. A candidate may lack this share of its values more than the baseline does.
    private const double MostMissing = 0.05;
    private const int FewestMissing = 10;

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

        if (candidate.Skipped >= FewestMissing && Missing(candidate) - Missing(baseline) > MostMissing)
        {
            yield return Invariant(
                $"The candidate lacks {100 * Missing(candidate):0}% of its values, and the baseline {100 * Missing(baseline):0}%. ")
                + "They may be its failures, so that is never acceptable.";
        }

        if (sides.Interleaving?.MissingInARow is { } missing
            && Interleaving.IsLong(missing, (candidate.Skipped - missing) / Math.Max(1.0, candidate.Seen)))
        {
            yield return Invariant($"The candidate's last {missing:N0} values are missing, so the interval is out of date.");
        }

        if (candidate.Present is { Status: Status.Constant } present && !ConstantResults.MayBeRate(present, baseline))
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

    private static double Missing(IntervalEstimate side) => side.Skipped / Math.Max(1.0, side.Skipped + side.Seen);
}
