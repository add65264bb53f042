using Regen.Decisions;
using static System.FormattableString;

namespace Regen;

/// <summary>Compares a baseline with a candidate that was measured apart from it.</summary>
public static class ComparisonExtensions
{
    /// <summary>
    /// Compares all the values of one run a side, for each of the baseline's statistics.
    /// A candidate is worse if it is more than 5% higher.
    /// </summary>
    /// <exception cref="ArgumentException">The candidate lacks one of the statistics, or has another level.</exception>
    public static IReadOnlyList<Comparison> CompareWith(this RegenerativeEstimator baseline, RegenerativeEstimator candidate) =>
        baseline.CompareWith(candidate, new());

    /// <summary>Compares one run a side, for each of the baseline's statistics.</summary>
    /// <exception cref="ArgumentException">The candidate lacks one of the statistics, or has another level.</exception>
    /// <exception cref="UnitException">The threshold has a unit, and the baseline's name has none of that kind.</exception>
    public static IReadOnlyList<Comparison> CompareWith(
        this RegenerativeEstimator baseline, RegenerativeEstimator candidate, ComparisonOptions options)
    {
        ArgumentNullException.ThrowIfNull(baseline);
        ArgumentNullException.ThrowIfNull(candidate);
        ArgumentNullException.ThrowIfNull(options);
        Scope? scope = options.JudgesWholeRuns ? Scope.All : options.Scope;
        IntervalEstimate Judged(RegenerativeEstimator side, Statistic statistic) =>
            side.Estimate(statistic, scope ?? side.Options.Scope) with { Statistic = statistic.Name };

        return [.. baseline.Options.Statistics.Select(each => Judged(baseline, each).CompareWith(Judged(candidate, each), options))];
    }

    /// <summary>Compares two independent results. A candidate is worse if it is more than 5% higher.</summary>
    /// <exception cref="ArgumentException">The results differ in their statistic or level.</exception>
    public static Comparison CompareWith(this IntervalEstimate baseline, IntervalEstimate candidate) =>
        baseline.CompareWith(candidate, new());

    /// <summary>
    /// Compares two independent results: of one run each, or each from <see cref="Runs.Combine(IEnumerable{IntervalEstimate})"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The results differ in their statistic or level.</exception>
    /// <exception cref="UnitException">The units of the results and the threshold are not of a kind.</exception>
    public static Comparison CompareWith(this IntervalEstimate baseline, IntervalEstimate candidate, ComparisonOptions options)
    {
        ArgumentNullException.ThrowIfNull(baseline);
        ArgumentNullException.ThrowIfNull(candidate);
        ArgumentNullException.ThrowIfNull(options);
        if ((baseline.Statistic, baseline.Level) != (candidate.Statistic, candidate.Level))
        {
            throw new ArgumentException(
                Invariant($"The baseline is {baseline.Statistic} at {baseline.Level}, ")
                + Invariant($"and the candidate {candidate.Statistic} at {candidate.Level}."),
                nameof(candidate));
        }

        bool areNamed = baseline.Series != candidate.Series && baseline.Series.Length > 0 && candidate.Series.Length > 0;
        SideResults sides = areNamed
            ? new("", baseline.Series, baseline, candidate.Series, candidate)
            : new(baseline.Series, "baseline", baseline, "candidate", candidate);
        return Judge.Compare(options.JudgesWholeRuns ? sides.AsWholeRuns() : sides, options);
    }
}
