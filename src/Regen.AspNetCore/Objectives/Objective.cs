using Regen.Streaming;

namespace Regen.AspNetCore.Objectives;

/// <summary>One objective, such as <c>p95&lt;200ms</c>, as the rule that fires when it is broken: <c>p95&gt;200ms</c>.</summary>
internal sealed record Objective(Statistic Statistic, AlertRule Broken, TimeSpan? LongestDuration)
{
    /// <exception cref="FormatException">The text is not an objective.</exception>
    public static Objective Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        int sign = text.AsSpan().IndexOfAny('<', '>');
        if (sign < 0 || text.Contains('{', StringComparison.Ordinal))
        {
            throw Refusal(text, "Write what must be true, such as 'p95<200ms', 'errors<1%' or 'rate>5/s'.");
        }

        (string name, bool isUpperLimit, string limit) = (text[..sign].Trim(), text[sign] == '<', text[(sign + 1)..].TrimStart('=').Trim());
        Amount amount = Amount.TryParse(limit.Split(" for ")[0], out Amount parsed) ? parsed : default;
        TimeSpan? duration = amount.Unit?.AsDuration is { } unit && unit.In(Unit.Seconds, amount.Number) is > 0 and < 1e9 and var seconds
            ? TimeSpan.FromSeconds(seconds)
            : null;
        Objective objective;
        try
        {
            objective = new(Statistic.Parse(name), AlertRule.Parse(name + (isUpperLimit ? '>' : '<') + limit), duration);
        }
        catch (FormatException e)
        {
            throw Refusal(text, e.Message, e);
        }

        string? problem = objective.Statistic.Kind switch
        {
            StatisticKind.Rate => amount.Unit is null or { IsCountInTime: true } ? null : "A rate is a count in a time, such as 5/s.",

            // An alert's form, written here by habit, would page while all is well and stay quiet in an incident.
            _ when !isUpperLimit => $"An objective says what is good. Did you mean '{name}<{limit}'?",
            StatisticKind.Errors => amount is { Unit.Base: "%" } or { Unit: null, Number: < 1 } ? null : "Give a share, such as 1%.",
            StatisticKind.Mean or StatisticKind.Percentile or StatisticKind.Max =>
                duration is null ? "Give a duration with its unit, such as 200ms or 2s." : null,
            _ => "It may be about mean, max, a percentile such as p95, errors or rate.",
        };
        return problem is null ? objective : throw Refusal(text, problem);
    }

    private static FormatException Refusal(string text, string reason, Exception? cause = null) =>
        new($"'{text}' is not an objective. {reason}", cause);
}
