namespace Regen.Connectors;

/// <summary>The English words of a date, in lower case, whole or shortened.</summary>
internal static class TimeWords
{
    private static readonly string[] Months =
        ["january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"];

    private static readonly string[] Weekdays = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

    /// <summary>The month from 1, or 0.</summary>
    public static int Month(ReadOnlySpan<char> word) => IndexOf(word, Months) + 1;

    public static bool IsWeekday(ReadOnlySpan<char> word) => IndexOf(word, Weekdays) >= 0;

    /// <summary>A zone's offset from UTC. Names that several zones share, such as IST, are left out; CST is North America's.</summary>
    public static int? ZoneMinutes(ReadOnlySpan<char> word) => 60 * word switch
    {
        "z" or "utc" or "gmt" or "wet" => 0,
        "cet" or "bst" or "west" => 1,
        "cest" or "eet" => 2,
        "eest" or "msk" => 3,
        "sgt" or "hkt" => 8,
        "jst" or "kst" => 9,
        "aest" => 10,
        "aedt" => 11,
        "edt" => -4,
        "est" or "cdt" => -5,
        "cst" or "mdt" => -6,
        "mst" or "pdt" => -7,
        "pst" => -8,
        _ => (int?)null,
    };

    private static int IndexOf(ReadOnlySpan<char> word, string[] names)
    {
        for (var i = 0; i < names.Length && word.Length >= 3; i++)
        {
            if (names[i].AsSpan().StartsWith(word))
            {
                return i;
            }
        }

        return -1;
    }
}
