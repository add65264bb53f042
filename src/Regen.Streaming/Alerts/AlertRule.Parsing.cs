using System.Text.RegularExpressions;
using Regen.Conditions;
using Regen.Decisions;

namespace Regen.Streaming;

// Reading a rule: what it watches, then perhaps a selector, a threshold and a `for`.
public sealed partial record AlertRule
{
    /// <summary>
    /// Reads a rule such as <c>p95&gt;200ms</c>, <c>mean{queue=mail}&gt;500 for 2m</c>, <c>silent</c>, <c>unusual</c> or <c>stalled</c>.
    /// </summary>
    /// <exception cref="FormatException">The text is not a rule.</exception>
    public static AlertRule Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string written = text.Trim();
        Match hold = ForClause().Match(written);
        string rule = hold.Success ? written[..hold.Index].TrimEnd() : written;
        string ending = hold.Success ? " for " + hold.Groups[1].Value : "";
        AlertRule read = ReadNamed(rule, ending, written) ?? ReadThreshold(rule, ending, written);
        return hold.Success ? read.Holding(hold.Groups[1].Value, new TextPlace(written, hold.Groups[1].Index)) : read;
    }

    [GeneratedRegex(@"(?:\s)for\b\s*([^{}<>]*)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ForClause();

    private static AlertRule? ReadNamed(string rule, string ending, string written)
    {
        (string before, Selector selector, string after) = Selector.Split(rule);
        string name = before.Trim().ToLowerInvariant();
        bool isStatus = Names.TryParse(name, out Status status);
        RuleKind? kind = name switch
        {
            "change" => RuleKind.Change,
            "silent" => RuleKind.Silent,
            "unusual" => RuleKind.Unusual,
            "unusual:high" => RuleKind.UnusuallyHigh,
            "unusual:low" => RuleKind.UnusuallyLow,
            _ => isStatus ? RuleKind.Status : null,
        };
        return kind is null || after.Length > 0
            ? null
            : new(name + selector + ending, written, kind.Value) { Selector = selector, Status = isStatus ? status : null };
    }

    private static AlertRule ReadThreshold(string rule, string ending, string written)
    {
        if (Condition.Parse(rule, "alert rule", allowsEqual: false) is not { } condition)
        {
            string statuses = string.Join(", ", Enum.GetValues<Status>().Select(Names.Of));
            throw new FormatException(
                $"'{written}' is not an alert rule. Write a threshold such as 'mean>5' or 'p99<200' (in quotes, in a shell), "
                + $"silent, unusual, change, or a status: {statuses}.");
        }

        return new(condition.Text + ending, written, RuleKind.Threshold)
        {
            Selector = condition.Selector,
            Statistic = condition.Statistic,
            Estimated = Regen.Statistic.Known(condition.Statistic),
            Threshold = condition.Threshold.Number,
            Unit = condition.Threshold.Unit,
            IsAbove = condition.IsAbove,
        };
    }

    private AlertRule Holding(string length, TextPlace place)
    {
        if (Kind is not (RuleKind.Threshold or RuleKind.Silent))
        {
            throw place.Error("'for' goes only with a threshold, or with silent");
        }

        if (Durations.TryParse(length, out TimeSpan time) || length is "0" or "0s" or "0m")
        {
            return this with { HoldTime = time };
        }

        bool hasValuesToCount = Kind == RuleKind.Threshold && Estimated?.Kind != StatisticKind.Rate;
        return hasValuesToCount && Numbers.TryParseCount(length, out long count)
            ? this with { HoldCount = count }
            : throw place.Error("'for' must be followed by a duration, such as 2m" + (hasValuesToCount ? ", or a count of values" : ""));
    }
}
