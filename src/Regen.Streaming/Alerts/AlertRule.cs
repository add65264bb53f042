using Regen.Decisions;

namespace Regen.Streaming;

/// <summary>
/// A condition to watch for: a statistic past a threshold, or a status. A threshold rule fires only when the
/// data rule out the other side, with allowance for being checked again and again.
/// </summary>
public sealed record AlertRule
{
    private const string Change = "change";

    private readonly string _text;

    private AlertRule(string text) => _text = text;

    /// <summary>The name of the statistic, for a threshold rule.</summary>
    internal string? Statistic { get; private init; }

    /// <summary>That statistic, unless it is one of the user's own.</summary>
    internal Statistic? Estimated { get; private init; }

    /// <summary>The status, for a status rule. The rule <c>change</c> has neither a status nor a statistic.</summary>
    internal Status? Status { get; private init; }

    /// <summary>As it was written. If that was with a unit, ask the rule that <see cref="For"/> gives.</summary>
    internal double Threshold { get; private init; }

    /// <summary>Whether the rule is about values above the threshold, rather than below.</summary>
    internal bool IsAbove { get; private init; }

    private Unit? Unit { get; init; }

    /// <summary>
    /// Reads a rule such as <c>mean&gt;5</c>, <c>p99&lt;200ms</c>, <c>above:10&gt;0.01</c>, <c>stalled</c> or <c>change</c>.
    /// </summary>
    /// <exception cref="FormatException">The text is not a rule.</exception>
    public static AlertRule Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (text.Trim().Equals(Change, StringComparison.OrdinalIgnoreCase))
        {
            return new(Change);
        }

        if (Names.TryParse(text.Trim(), out Status status))
        {
            return new(Names.Of(status)) { Status = status };
        }

        if (Condition.Parse(text, "alert rule", allowsEqual: false) is not { } condition)
        {
            string statuses = string.Join(", ", Enum.GetValues<Status>().Select(Names.Of));
            throw new FormatException(
                $"'{text}' is not an alert rule. Write a threshold such as 'mean>5' or 'p99<200' (in quotes, in a shell), {Change}, "
                + $"or a status: {statuses}.");
        }

        (double threshold, Unit? unit) = condition.Threshold;
        return new(condition.Text)
        {
            Statistic = condition.Statistic,
            Estimated = Regen.Statistic.Known(condition.Statistic),
            Threshold = threshold,
            Unit = unit,
            IsAbove = condition.IsAbove,
        };
    }

    /// <summary>The rule as <see cref="IntervalEstimate.Alerts"/> lists it.</summary>
    public override string ToString() => _text;

    /// <summary>Whether the rule belongs on a statistic's results. A status rule belongs on all of a series' results.</summary>
    internal bool AppliesTo(string statistic) => Statistic is null || Statistic == statistic;

    /// <summary>Whether a value is known, and on the side of the threshold that the rule watches for.</summary>
    internal bool IsPassedBy(double? value) => IsAbove ? value > Threshold : value < Threshold;

    /// <summary>The rule with its threshold in the unit of a result.</summary>
    /// <exception cref="UnitException">The threshold has a unit, and the result has none of that kind.</exception>
    internal AlertRule For(IntervalEstimate result) =>
        Unit is null ? this : this with { Threshold = new Amount(Threshold, Unit).In(result, _text), Unit = null };
}
