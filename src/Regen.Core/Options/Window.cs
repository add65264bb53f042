namespace Regen;

/// <summary>The most recent part of a series. Data leaves it in whole blocks, so nothing older is ever used.</summary>
public sealed record Window
{
    private Window(long extent, bool isTimed) => (Extent, IsTimed) = (extent, isTimed);

    /// <summary>The number of observations, for a window by count.</summary>
    public long? Count => IsTimed ? null : Extent;

    /// <summary>The time back from the latest observation, for a window by duration.</summary>
    public TimeSpan? Duration => IsTimed ? TimeSpan.FromTicks(Extent) : null;

    /// <summary>The size, in observations or ticks.</summary>
    internal long Extent { get; }

    internal bool IsTimed { get; }

    /// <summary>The last <paramref name="count"/> observations.</summary>
    public static Window OfCount(long count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        return new(count, isTimed: false);
    }

    /// <summary>The observations within <paramref name="duration"/> of the latest one.</summary>
    public static Window OfDuration(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(duration, TimeSpan.Zero);
        return new(duration.Ticks, isTimed: true);
    }

    /// <summary>Reads a count (<c>10000</c>) or a duration (<c>15m</c>).</summary>
    /// <exception cref="FormatException">The text is neither.</exception>
    public static Window Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Numbers.TryParseCount(text, out long count) ? OfCount(count)
            : Durations.TryParse(text, out TimeSpan duration) ? OfDuration(duration)
            : throw new FormatException($"'{text}' is not a window. Give a positive count, such as 10000, or a duration, such as 15m.");
    }

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => Duration is { } duration ? Durations.Format(duration) : Numbers.Exact(Extent);
}
