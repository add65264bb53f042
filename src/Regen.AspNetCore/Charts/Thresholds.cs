using Regen.Streaming;

namespace Regen.AspNetCore.Charts;

/// <summary>Finds the thresholds that a result is judged against.</summary>
internal static class Thresholds
{
    /// <summary>The threshold rules that apply to the result, in its own unit.</summary>
    public static List<AlertRule> ThresholdsOf(this IEnumerable<AlertRule> rules, IntervalEstimate result) =>
    [
        .. rules.Where(rule => rule.Kind == RuleKind.Threshold && rule.AppliesTo(result))
            .Select(rule => InUnitOf(result, rule)).OfType<AlertRule>(),
    ];

    private static AlertRule? InUnitOf(IntervalEstimate result, AlertRule rule)
    {
        try
        {
            return rule.For(result);
        }
        catch (UnitException)
        {
            // A series that has had no usable value has no unit yet. That is no reason to lose the page.
            return null;
        }
    }
}
