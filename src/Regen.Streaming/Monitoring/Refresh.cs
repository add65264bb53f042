using System.Globalization;

namespace Regen.Streaming;

/// <summary>
/// When results are published. Whatever the choice, a last result follows when the input ends, and
/// the numbers at a given observation are the same.
/// </summary>
public sealed record Refresh
{
    private Refresh()
    {
    }

    /// <summary>Publishes only when the input ends.</summary>
    public static Refresh AtEnd { get; } = new();

    internal TimeSpan? Period { get; private init; }

    internal long? Observations { get; private init; }

    internal long? Blocks { get; private init; }

    /// <summary>Whether results are made by the thread that adds observations.</summary>
    internal bool IsCounted => Observations is not null || Blocks is not null;

    /// <summary>Publishes, once a period, each series that has had data since its last result.</summary>
    /// <param name="period">At least a millisecond, from the end of one refresh to the start of the next.</param>
    public static Refresh Every(TimeSpan period)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(period, TimeSpan.FromMilliseconds(1));
        return new() { Period = period };
    }

    /// <summary>Publishes a series whenever its count of usable observations is a multiple of <paramref name="count"/>.</summary>
    public static Refresh EveryObservations(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return new() { Observations = count };
    }

    /// <summary>Publishes a series each time another <paramref name="count"/> of its blocks have closed.</summary>
    /// <remarks>
    /// No block is final while a cut is being learned, so until then this counts observations.
    /// A stalled series closes no blocks and is not published: choose another refresh to alert on overload.
    /// </remarks>
    public static Refresh EveryBlocks(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return new() { Blocks = count };
    }

    /// <summary>Reads a count of observations (<c>1000</c>), a duration (<c>5s</c>), <c>50 blocks</c> or <c>end</c>.</summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    public static Refresh Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string trimmed = text.Trim();
        if (trimmed == "end")
        {
            return AtEnd;
        }

        bool blocks = trimmed.EndsWith("blocks", StringComparison.Ordinal);
        string digits = blocks ? trimmed[..^"blocks".Length].TrimEnd() : trimmed;
        if ((long.TryParse(digits, CultureInfo.InvariantCulture, out long count) && count > 0) || Numbers.TryParseCount(digits, out count))
        {
            return blocks ? EveryBlocks(count) : EveryObservations(count);
        }

        return Durations.TryParse(trimmed, out TimeSpan period) && period >= TimeSpan.FromMilliseconds(1)
            ? Every(period)
            : throw new FormatException(
                $"'{text}' is neither a positive count of observations, such as 1000, nor a duration of at least 1ms, such as 5s.");
    }

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => this switch
    {
        { Period: { } period } => Durations.Format(period),
        { Observations: { } count } => count.ToString(CultureInfo.InvariantCulture),
        { Blocks: { } count } => string.Create(CultureInfo.InvariantCulture, $"{count} blocks"),
        _ => "end",
    };
}
