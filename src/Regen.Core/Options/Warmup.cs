namespace Regen;

/// <summary>
/// The start of each series that is left out. Its values count in <see cref="IntervalEstimate.Seen"/> and
/// <see cref="IntervalEstimate.Warmup"/>, and in nothing else.
/// </summary>
public sealed record Warmup
{
    private Warmup(long? count, TimeSpan? duration) => (Count, Duration) = (count, duration);

    /// <summary>
    /// Leaves out what it takes the series to settle: never over half of it, nor over 100,000 values. The first 200,000 values
    /// are held for that, and until then each result chooses afresh.
    /// </summary>
    public static Warmup Auto { get; } = new(null, null);

    /// <summary>The number of usable observations, for a warm-up by count.</summary>
    public long? Count { get; }

    /// <summary>The time from the first observation, for a warm-up by duration.</summary>
    public TimeSpan? Duration { get; }

    /// <summary>The first <paramref name="count"/> usable observations.</summary>
    public static Warmup OfCount(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new(count, null);
    }

    /// <summary>The observations less than <paramref name="duration"/> after the first. They must all have a time.</summary>
    public static Warmup OfDuration(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(duration, TimeSpan.Zero);
        return new(null, duration);
    }

    /// <summary>Reads a count (<c>1000</c>), a duration (<c>30s</c>) or <c>auto</c>.</summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    public static Warmup Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.Trim().ToLowerInvariant() switch
        {
            "auto" => Auto,
            "0" or "0s" => OfCount(0),
            _ when Numbers.TryParseCount(text, out long count) => OfCount(count),
            _ when Durations.TryParse(text, out TimeSpan duration) => OfDuration(duration),
            _ => throw new FormatException($"'{text}' is not a warm-up. Give a count, such as 1000, a duration, such as 30s, or auto."),
        };
    }

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() =>
        Duration is { } duration ? Durations.Format(duration) : Count is { } count ? Numbers.Exact(count) : "auto";
}
