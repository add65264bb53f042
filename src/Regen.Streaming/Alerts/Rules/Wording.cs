namespace Regen.Streaming;

/// <summary>Numbers in the reason of an event, which someone may read on a phone at night.</summary>
internal static class Wording
{
    public static double Seconds(long ticks) => (double)ticks / TimeSpan.TicksPerSecond;

    public static string Duration(double seconds) => seconds switch
    {
        < 10 => $"{Numbers.Exact(Math.Round(seconds, 1))} s",
        < 120 => $"{Numbers.Exact(Math.Round(seconds))} s",
        < 600 when Math.Round(seconds) % 60 is > 0 and var rest => $"{(int)Math.Round(seconds) / 60} min {(int)rest} s",
        < 2 * 3600 => $"{Numbers.Exact(Math.Round(seconds / 60))} min",
        < 2 * 86400 => $"{Numbers.Exact(Math.Round(seconds / 3600, 1))} h",
        _ => $"{Numbers.Exact(Math.Round(seconds / 86400, 1))} days",
    };

    /// <summary>A statistic as the subject of a sentence.</summary>
    public static string Subject(string statistic) => statistic.Split(':') switch
    {
        ["errors"] => "The share of errors",
        ["above", var level] => $"The share of values above {level}",
        ["time-to", var level] => $"The time to reach {level}",
        _ => statistic,
    };

    /// <summary>A value of a statistic: a share as a percentage, and a time in the unit that suits its size.</summary>
    public static string Amount(double? amount, string? unit, string statistic) => (Numbers.Known(amount), statistic.Split(':')[0]) switch
    {
        (null, _) => "unknown",
        ({ } share, "errors" or "above") => $"{Short(100 * share)}%",
        ({ } seconds, "time-to") => Duration(seconds),
        ({ } seconds and > 0 and < 1, _) when unit == "s" => $"{Short(1000 * seconds)} ms",
        ({ } number, _) => unit is null or ['/', ..] or "%" ? Short(number) + unit : $"{Short(number)} {unit}",
    };

    private static string Short(double number) =>
        Numbers.Round(number) is var text && text.Contains('.', StringComparison.Ordinal) && !text.Contains('e', StringComparison.Ordinal)
            ? text.TrimEnd('0').TrimEnd('.')
            : text;
}
