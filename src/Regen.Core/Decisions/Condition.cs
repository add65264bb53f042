namespace Regen.Decisions;

/// <summary>A statistic, a sign and a threshold, such as <c>p95&lt;200ms</c>: what alert rules and requirements have in common.</summary>
/// <param name="Text">In its usual spelling.</param>
/// <param name="Statistic">The statistic's name.</param>
/// <param name="IsAbove">Whether it holds above the threshold, rather than below.</param>
/// <param name="OrEqual">Whether it also holds at the threshold.</param>
/// <param name="Threshold">As written.</param>
internal sealed record Condition(string Text, string Statistic, bool IsAbove, bool OrEqual, Amount Threshold)
{
    /// <summary>Reads one; null if the text has no statistic and sign.</summary>
    /// <param name="text">What the user wrote.</param>
    /// <param name="kind">What to call it in a message.</param>
    /// <param name="allowsEqual">Whether the sign may be followed by <c>=</c>.</param>
    /// <exception cref="FormatException">What follows the sign is no threshold.</exception>
    public static Condition? Parse(string text, string kind, bool allowsEqual)
    {
        int sign = text.AsSpan().IndexOfAny('<', '>');
        if (sign < 0 || string.IsNullOrWhiteSpace(text[..sign]))
        {
            return null;
        }

        bool orEqual = allowsEqual && text.AsSpan(sign + 1).StartsWith('=');
        int end = sign + (orEqual ? 2 : 1);
        string threshold = text[end..].Trim(), statistic = UsualSpelling(text[..sign].Trim());
        return Amount.TryParse(threshold, out Amount amount)
            ? new(statistic + text[sign..end] + threshold, statistic, text[sign] == '>', orEqual, amount)
            : throw new FormatException(
                $"In the {kind} '{text}', '{text[sign..end]}' must be followed by a plain number, such as 0.25, " +
                "or one with a unit, such as 200ms.");
    }

    // An unknown name may be of the user's own statistic, which is checked against the options.
    private static string UsualSpelling(string statistic) => Regen.Statistic.Known(statistic)?.Name ?? statistic;
}
