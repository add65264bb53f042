using Regen.Conditions;

namespace Regen.Decisions;

/// <summary>A statistic, a sign and a threshold, such as <c>p95&lt;200ms</c>: what alert rules and requirements have in common.</summary>
/// <param name="Text">In its usual spelling.</param>
/// <param name="Statistic">The statistic's name.</param>
/// <param name="IsAbove">Whether it holds above the threshold, rather than below.</param>
/// <param name="OrEqual">Whether it also holds at the threshold.</param>
/// <param name="Threshold">As written.</param>
internal sealed record Condition(string Text, string Statistic, bool IsAbove, bool OrEqual, Amount Threshold)
{
    /// <summary>The series that it is about.</summary>
    public Selector Selector { get; init; } = Selector.All;

    /// <summary>Reads one; null if the text has no statistic and sign.</summary>
    /// <param name="text">What the user wrote.</param>
    /// <param name="kind">What to call it in a message.</param>
    /// <param name="allowsEqual">Whether the sign may be followed by <c>=</c>.</param>
    /// <exception cref="FormatException">The selector is not valid, or what follows the sign is no threshold.</exception>
    public static Condition? Parse(string text, string kind, bool allowsEqual)
    {
        (string before, Selector selector, string after) = Selector.Split(text);
        string bare = before + after;
        int sign = bare.AsSpan().IndexOfAny('<', '>');
        if (sign < 0 || string.IsNullOrWhiteSpace(bare[..sign]))
        {
            return null;
        }

        if (!selector.IsAll && (sign < before.Length || !string.IsNullOrWhiteSpace(bare[before.Length..sign])))
        {
            throw new TextPlace(text, before.Length).Error("a selector goes between the statistic and the sign, as in mean{queue=mail}>5");
        }

        bool orEqual = allowsEqual && bare.AsSpan(sign + 1).StartsWith('=');
        int end = sign + (orEqual ? 2 : 1);
        string threshold = bare[end..].Trim(), statistic = UsualSpelling(bare[..sign].Trim());
        return Amount.TryParse(threshold, out Amount amount)
            ? new(statistic + selector + bare[sign..end] + threshold, statistic, bare[sign] == '>', orEqual, amount) { Selector = selector }
            : throw new FormatException(
                $"In the {kind} '{text}', '{bare[sign..end]}' must be followed by a plain number, such as 0.25, " +
                "or one with a unit, such as 200ms.");
    }

    /// <summary>A threshold as a rule would spell it.</summary>
    public static string TextOf(double threshold) => double.IsFinite(threshold)
        ? Numbers.Exact(threshold)
        : throw new ArgumentOutOfRangeException(nameof(threshold), threshold, "A threshold must be finite.");

    /// <inheritdoc cref="TextOf(double)"/>
    public static string TextOf(TimeSpan time) => time == TimeSpan.Zero ? "0s" : Durations.Format(time);

    // An unknown name may be of the user's own statistic, which is checked against the options.
    private static string UsualSpelling(string statistic) => Regen.Statistic.Known(statistic)?.Name ?? statistic;
}
