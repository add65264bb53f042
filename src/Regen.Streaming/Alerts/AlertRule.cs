using System.Diagnostics.CodeAnalysis;
using Regen.Conditions;
using Regen.Decisions;

namespace Regen.Streaming;

/// <summary>
/// Something to watch a series for: a statistic past a threshold, silence, unusual values, a change of level or a status.
/// Rules that mean the same are equal, however they were spaced.
/// </summary>
public sealed partial record AlertRule
{
    private readonly string _text;

    private AlertRule(string text, string written, RuleKind kind) => (_text, Written, Kind) = (text, written, kind);

    /// <summary>Fires when a regular series has had no value for far longer than its usual gaps.</summary>
    public static AlertRule Silent { get; } = Parse("silent");

    /// <summary>Fires when a series goes beyond what it has done in the last 14 days.</summary>
    public static AlertRule Unusual { get; } = Parse("unusual");

    /// <summary>The rule as the user wrote it, which is how events name it.</summary>
    internal string Written { get; }

    internal RuleKind Kind { get; }

    /// <summary>The series that the rule is about.</summary>
    internal Selector Selector { get; private init; } = Selector.All;

    /// <summary>The name of the statistic, for a threshold rule.</summary>
    internal string? Statistic { get; private init; }

    /// <summary>That statistic, unless it is one of the user's own.</summary>
    internal Statistic? Estimated { get; private init; }

    /// <summary>The status, for a status rule.</summary>
    internal Status? Status { get; private init; }

    /// <summary>As it was written. If that was with a unit, ask the rule that <see cref="For"/> gives.</summary>
    internal double Threshold { get; private init; }

    /// <summary>Whether the rule is about values above the threshold, rather than below.</summary>
    internal bool IsAbove { get; private init; }

    /// <summary>With <c>for 2m</c>: how long the trouble must last.</summary>
    internal TimeSpan? HoldTime { get; private init; }

    /// <summary>With <c>for 20</c>: for how many values the trouble must last.</summary>
    internal long? HoldCount { get; private init; }

    /// <summary>Whether the rule may fire while its series has no rows.</summary>
    internal bool WatchesQuiet => Kind == RuleKind.Silent || Estimated?.Kind == StatisticKind.Rate;

    /// <summary>Whether the rule means little for a series that has no times.</summary>
    internal bool NeedsTime => HoldTime is not null || Kind is not (RuleKind.Threshold or RuleKind.Change or RuleKind.Status);

    private Unit? Unit { get; init; }

    /// <summary>A rule such as <c>mean&gt;5</c>. The threshold is in the values' own unit.</summary>
    /// <param name="statistic">What to watch.</param>
    /// <param name="threshold">A finite number.</param>
    /// <param name="lasting">If given, the rule fires once the statistic has been past the threshold for so long, and not before.</param>
    public static AlertRule Above(Statistic statistic, double threshold, TimeSpan? lasting = null) =>
        Of(statistic, '>', Condition.TextOf(threshold), lasting);

    /// <summary>A rule such as <c>p95&gt;200ms</c>, for values that have a unit of time.</summary>
    /// <inheritdoc cref="Above(Regen.Statistic, double, TimeSpan?)" path="/param"/>
    public static AlertRule Above(Statistic statistic, TimeSpan threshold, TimeSpan? lasting = null) =>
        Of(statistic, '>', Condition.TextOf(threshold), lasting);

    /// <summary>A rule such as <c>rate&lt;20</c>. The threshold is in the values' own unit.</summary>
    /// <inheritdoc cref="Above(Regen.Statistic, double, TimeSpan?)" path="/param"/>
    public static AlertRule Below(Statistic statistic, double threshold, TimeSpan? lasting = null) =>
        Of(statistic, '<', Condition.TextOf(threshold), lasting);

    /// <summary>A rule such as <c>time-to:100&lt;4h</c>, for a statistic that has a unit of time.</summary>
    /// <inheritdoc cref="Above(Regen.Statistic, double, TimeSpan?)" path="/param"/>
    public static AlertRule Below(Statistic statistic, TimeSpan threshold, TimeSpan? lasting = null) =>
        Of(statistic, '<', Condition.TextOf(threshold), lasting);

    /// <summary>Reads a rule as <see cref="Parse"/> does, and says whether the text was one.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, [NotNullWhen(true)] out AlertRule? rule)
    {
        try
        {
            rule = text is null ? null : Parse(text);
        }
        catch (FormatException)
        {
            rule = null;
        }

        return rule is not null;
    }

    /// <inheritdoc/>
    public bool Equals(AlertRule? other) => _text == other?._text;

    /// <inheritdoc/>
    public override int GetHashCode() => _text.GetHashCode(StringComparison.Ordinal);

    /// <summary>The rule as <see cref="IntervalEstimate.Alerts"/> lists it.</summary>
    public override string ToString() => _text;

    /// <summary>Whether the rule belongs on a statistic's results. A rule with no statistic belongs on all of a series' results.</summary>
    internal bool AppliesTo(string statistic) => Statistic is null || Statistic == statistic;

    /// <summary>Whether the rule belongs on a result: on its statistic, and on its series.</summary>
    internal bool AppliesTo(IntervalEstimate result) => AppliesTo(result.Statistic) && Selector.Matches(result.Series, result.Labels);

    /// <summary>Whether a value is known, and on the side of the threshold that the rule watches for.</summary>
    internal bool IsPassedBy(double? value) => IsAbove ? value > Threshold : value < Threshold;

    /// <summary>The rule with its threshold in the unit of a result.</summary>
    /// <exception cref="UnitException">The threshold has a unit, and the result has none of that kind.</exception>
    internal AlertRule For(IntervalEstimate result) =>
        Unit is null ? this : this with { Threshold = new Amount(Threshold, Unit).In(result, _text), Unit = null };

    private static AlertRule Of(Statistic statistic, char sign, string threshold, TimeSpan? lasting)
    {
        ArgumentNullException.ThrowIfNull(statistic);
        ArgumentOutOfRangeException.ThrowIfLessThan(lasting ?? TimeSpan.Zero, TimeSpan.Zero, nameof(lasting));
        string hold = lasting is { } time ? " for " + Condition.TextOf(time) : "";
        return Parse(statistic.Name + sign + threshold + hold);
    }
}
