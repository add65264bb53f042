using System.Globalization;

namespace Regen.Streaming;

/// <summary>
/// A condition to watch for: a statistic past a threshold, or a status. A threshold rule fires only when the
/// data rule out the other side, with allowance for being checked again and again.
/// </summary>
public sealed record AlertRule
{
    private readonly string _text;

    private AlertRule(string text) => _text = text;

    /// <summary>The name of the statistic, for a threshold rule.</summary>
    internal string? Statistic { get; private init; }

    /// <summary>The status, for a status rule.</summary>
    internal Status? Status { get; private init; }

    internal double Threshold { get; private init; }

    /// <summary>Whether the rule is about values above the threshold, rather than below.</summary>
    internal bool IsAbove { get; private init; }

    /// <summary>Reads a rule such as <c>mean&gt;5</c>, <c>p99&lt;200</c>, <c>above:10&gt;0.01</c> or <c>stalled</c>.</summary>
    /// <exception cref="FormatException">The text is not a rule.</exception>
    public static AlertRule Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        int sign = text.AsSpan().IndexOfAny('<', '>');
        if (sign < 0 && Names.TryParse(text.Trim(), out Status status))
        {
            return new(Names.Of(status)) { Status = status };
        }

        if (sign < 0 || string.IsNullOrWhiteSpace(text[..sign]))
        {
            string statuses = string.Join(", ", Enum.GetValues<Status>().Select(Names.Of));
            throw new FormatException($"'{text}' is not an alert rule. Write a threshold such as 'mean>5' or 'p99<200' (in quotes, in a shell), or a status: {statuses}.");
        }

        string number = text[(sign + 1)..].Trim();
        if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double threshold) || !double.IsFinite(threshold))
        {
            throw new FormatException($"In the alert rule '{text}', '{text[sign]}' must be followed by a plain number in the unit of the results, such as 5 or 0.25.");
        }

        string statistic = UsualSpelling(text[..sign].Trim());
        return new($"{statistic}{text[sign]}{number}") { Statistic = statistic, Threshold = threshold, IsAbove = text[sign] == '>' };
    }

    /// <summary>The rule as <see cref="IntervalEstimate.Alerts"/> lists it.</summary>
    public override string ToString() => _text;

    /// <summary>Whether the rule belongs on a statistic's results. A status rule belongs on all of a series' results.</summary>
    internal bool AppliesTo(string statistic) => Statistic is null || Statistic == statistic;

    /// <summary>Whether a value is known, and on the side of the threshold that the rule watches for.</summary>
    internal bool IsPassedBy(double? value) => IsAbove ? value > Threshold : value < Threshold;

    private static string UsualSpelling(string statistic)
    {
        try
        {
            return Regen.Statistic.Parse(statistic).Name;
        }
        catch (FormatException)
        {
            // It may name one of the user's own statistics. MonitorOptions checks that.
            return statistic;
        }
    }
}
