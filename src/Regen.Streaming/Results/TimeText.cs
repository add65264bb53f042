using System.Globalization;

namespace Regen.Streaming;

/// <summary>Times and durations as people read them. A time always names its zone.</summary>
internal static class TimeText
{
    /// <summary>Such as <c>UTC</c>, <c>UTC+2</c> or <c>UTC-3:30</c>.</summary>
    public static string Zone(TimeSpan offset) => offset == TimeSpan.Zero
        ? "UTC"
        : (offset < TimeSpan.Zero ? "UTC-" : "UTC+") + offset.ToString(offset.Minutes == 0 ? "%h" : @"h\:mm", CultureInfo.InvariantCulture);

    /// <summary>The date and time on a clock that is <paramref name="offset"/> ahead of UTC.</summary>
    public static string Of(DateTimeOffset time, TimeSpan offset = default)
    {
        var shifted = new DateTime(Math.Clamp(time.UtcTicks + offset.Ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Unspecified);
        return string.Create(CultureInfo.InvariantCulture, $"{shifted:yyyy-MM-dd HH:mm:ss} {Zone(offset)}");
    }

    /// <summary>A duration in its two largest units, such as <c>3 min 20 s</c>.</summary>
    public static string Span(TimeSpan span) => span switch
    {
        { TotalMinutes: < 1 } => FormattableString.Invariant($"{Math.Max(0, (int)span.TotalSeconds)} s"),
        { TotalHours: < 1 } => Pair(span.Minutes, "min", span.Seconds, "s"),
        { TotalDays: < 1 } => Pair(span.Hours, "h", span.Minutes, "min"),
        _ => Pair(span.Days, "d", span.Hours, "h"),
    };

    private static string Pair(int large, string largeUnit, int small, string smallUnit) =>
        small == 0
            ? FormattableString.Invariant($"{large} {largeUnit}")
            : FormattableString.Invariant($"{large} {largeUnit} {small} {smallUnit}");
}
