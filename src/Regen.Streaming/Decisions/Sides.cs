namespace Regen.Streaming;

/// <summary>How to tell the sides of a comparison apart. Every value of the label but the baseline's is a candidate.</summary>
public sealed record Sides
{
    /// <param name="label">The column, tag or label, such as <c>version</c>.</param>
    /// <param name="baseline">Its value for the baseline, such as <c>v1</c>.</param>
    public Sides(string label, string baseline)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(label);
        ArgumentNullException.ThrowIfNull(baseline);
        (Label, Baseline) = (label, baseline);
    }

    /// <summary>The column, tag or label.</summary>
    public string Label { get; }

    /// <summary>Its value for the baseline.</summary>
    public string Baseline { get; }

    /// <summary>Whether a side that ends before the other begins has simply been measured first, as two cold observables are.</summary>
    internal bool MayTakeTurns { get; init; }

    /// <summary>Reads <c>version=v1</c>.</summary>
    /// <exception cref="FormatException">The text names no label, or no baseline.</exception>
    public static Sides Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } label, { Length: > 0 } baseline]
            ? new(label, baseline)
            : throw new FormatException(
                $"'{text}' does not name the baseline. Give a column and the baseline's text in it, such as version=v1.");
    }

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => $"{Label}={Baseline}";
}
