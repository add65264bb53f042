using System.Diagnostics.CodeAnalysis;
using Regen.Conditions;
using Regen.Decisions;

namespace Regen;

/// <summary>What must be true of all the values of a series. Unlike an alert, it has to be shown: too little data is no pass.</summary>
public sealed record Requirement
{
    private readonly Condition _condition;

    private Requirement(Condition condition) => _condition = condition;

    internal string Statistic => _condition.Statistic;

    internal Selector Selector => _condition.Selector;

    /// <summary>A requirement such as <c>errors&lt;0.01</c>. The limit is in the values' own unit.</summary>
    public static Requirement Below(Statistic statistic, double limit) => Of(statistic, '<', Condition.TextOf(limit));

    /// <summary>A requirement such as <c>p95&lt;200ms</c>, for values that have a unit of time.</summary>
    public static Requirement Below(Statistic statistic, TimeSpan limit) => Of(statistic, '<', Condition.TextOf(limit));

    /// <summary>A requirement such as <c>rate&gt;20</c>. The limit is in the values' own unit.</summary>
    public static Requirement Above(Statistic statistic, double limit) => Of(statistic, '>', Condition.TextOf(limit));

    /// <summary>A requirement such as <c>time-to:100&gt;4h</c>, for a statistic that has a unit of time.</summary>
    public static Requirement Above(Statistic statistic, TimeSpan limit) => Of(statistic, '>', Condition.TextOf(limit));

    /// <summary>Reads a rule such as <c>p95&lt;200ms</c>, <c>mean&gt;=0.99</c> or <c>errors{route=/pay}&lt;1%</c>.</summary>
    /// <exception cref="FormatException">The text is not a rule.</exception>
    public static Requirement Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(Condition.Parse(text, "requirement", allowsEqual: true)
            ?? throw new FormatException($"'{text}' is not a requirement. Write what must be true, " +
                "such as 'p95<200ms' (in quotes, in a shell)."));
    }

    /// <summary>Reads a rule as <see cref="Parse"/> does, and says whether the text was one.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, [NotNullWhen(true)] out Requirement? requirement)
    {
        try
        {
            requirement = text is null ? null : Parse(text);
        }
        catch (FormatException)
        {
            requirement = null;
        }

        return requirement is not null;
    }

    /// <summary>Whether a result is of the rule's statistic, and of a series that its selector picks.</summary>
    public bool AppliesTo(IntervalEstimate result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return result.Statistic == Statistic && Selector.Matches(result.Series, result.Labels);
    }

    /// <summary>Judges all the values that an estimator has been given, or those in its window, whatever its scope.</summary>
    /// <exception cref="ArgumentException">The rule's statistic is not among the estimator's.</exception>
    /// <exception cref="UnitException">
    /// The rule has a unit, and the series' name has none of that kind, as <c>wait_ms</c> has.
    /// </exception>
    public RequirementOutcome Check(RegenerativeEstimator estimator)
    {
        ArgumentNullException.ThrowIfNull(estimator);
        return Check(estimator.EstimateAll(Scope.All).FirstOrDefault(result => result.Statistic == Statistic)
            ?? throw new ArgumentException(
                $"'{this}' is about {Statistic}, which is not among the statistics ({estimator.Options.Statistics}).", nameof(estimator)));
    }

    /// <summary>Judges all the values behind a result. It never passes if too many rows were missing.</summary>
    /// <exception cref="ArgumentException">The rule does not apply to the result.</exception>
    /// <exception cref="UnitException">The rule has a unit, and the result has none of that kind.</exception>
    public RequirementOutcome Check(IntervalEstimate result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return AppliesTo(result)
            ? Check(WholeRun.Of(result), isLive: false)
            : throw new ArgumentException(
                $"'{this}' is about {Statistic}{Selector}, and the result is of {result.Statistic} on '{result.Series}'.", nameof(result));
    }

    /// <summary>The rule as <see cref="IntervalEstimate.Requirements"/> lists it.</summary>
    public override string ToString() => _condition.Text;

    /// <param name="result">Of all the values, and of this rule's statistic.</param>
    /// <param name="isLive">Whether more rows are to come, so that an outage in the latest ones may have only begun.</param>
    internal RequirementOutcome Check(IntervalEstimate result, bool isLive)
    {
        // A limit that is never reached is infinitely far off, which a result's own fields give as null.
        TimesToLimit? times = result.Evidence.Times;
        if ((times?.Likely ?? result.Overall ?? result.Estimate) is not { } value)
        {
            return RequirementOutcome.Undecided;
        }

        double threshold = _condition.Threshold.In(result, _condition.Text);
        bool Keeps(double? x) => (_condition.IsAbove ? x > threshold : x < threshold) || (_condition.OrEqual && x == threshold);
        if (!Keeps(value))
        {
            return RequirementOutcome.Fail;
        }

        // A share of 0 in n values may be 3/n. That may be the threshold itself: 3/p values show a share under p.
        bool isShown = result switch
        {
            { IsExact: true } => true,
            { Status: Status.Constant } when times is not null => true,
            { Status: Status.Constant } =>
                ConstantResults.Range(result, ConstantResults.MayBeShare(result)) is var (low, high) && Within(low) && Within(high),
            _ => Keeps(times?.Soonest ?? result.Lower) && Keeps(times?.Latest ?? result.Upper),
        };
        bool Within(double x) => Keeps(x) || Math.Abs(x - threshold) < 1e-15;
        bool sawEnough = UnseenRows.Objection(result, "", heedsLatest: isLive) is null;
        return isShown && sawEnough && result is { Status: not (Status.Stalled or Status.Idle), AcrossRuns: null or { Empty: 0 } }
            ? RequirementOutcome.Pass
            : RequirementOutcome.Undecided;
    }

    private static Requirement Of(Statistic statistic, char sign, string limit)
    {
        ArgumentNullException.ThrowIfNull(statistic);
        return Parse(statistic.Name + sign + limit);
    }
}
