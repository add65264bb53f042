namespace Regen;

/// <summary>Durations as people type them: <c>250ms</c>, <c>1.5s</c>, <c>15m</c>, <c>2h</c>, <c>7d</c>.</summary>
internal static class Durations
{
    // Longest unit first, as Format wants them.
    private static readonly (string Suffix, long Ticks)[] Units =
    [
        ("w", 7 * TimeSpan.TicksPerDay),
        ("d", TimeSpan.TicksPerDay),
        ("h", TimeSpan.TicksPerHour),
        ("m", TimeSpan.TicksPerMinute),
        ("min", TimeSpan.TicksPerMinute),
        ("s", TimeSpan.TicksPerSecond),
        ("ms", TimeSpan.TicksPerMillisecond),
    ];

    /// <summary>Reads a positive number with a unit.</summary>
    public static bool TryParse(string text, out TimeSpan duration)
    {
        text = text.Trim();
        foreach ((string suffix, long unit) in Units)
        {
            if (text.EndsWith(suffix, StringComparison.Ordinal)
                && Numbers.TryParse(text[..^suffix.Length], out double count)
                && count * unit is >= 1 and < 3e18)
            {
                duration = TimeSpan.FromTicks((long)Math.Round(count * unit));
                return true;
            }
        }

        duration = default;
        return false;
    }

    public static TimeSpan Parse(string text) =>
        TryParse(text, out TimeSpan duration)
            ? duration
            : throw new FormatException(
                $"'{text}' is not a duration. Give a positive number and a unit, such as 500ms, 5s, 15m, 2h or 7d.");

    /// <summary>Writes a duration in the longest unit that divides it.</summary>
    public static string Format(TimeSpan duration)
    {
        (string suffix, long unit) = Units.FirstOrDefault(u => duration.Ticks % u.Ticks == 0, Units[^1]);
        return Numbers.Exact((double)duration.Ticks / unit) + suffix;
    }
}
