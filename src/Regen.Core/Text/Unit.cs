namespace Regen;

/// <summary>A unit as written after a number: one of it is <c>Factor / Divisor</c> of <c>Base</c>.</summary>
/// <param name="Name">The unit as written.</param>
/// <param name="Base">What it scales to, such as s, B or bit/s; the name itself if it does not scale; empty for a bare multiplier.</param>
/// <param name="Factor">Kept apart from the divisor so that 950 ms is 950 / 1000, which is 0.95 to the last bit.</param>
/// <param name="Divisor">See the factor.</param>
/// <param name="IsKnown">False for a word that may be a unit or may be a slip of the keyboard.</param>
internal sealed record Unit(string Name, string Base, double Factor = 1, double Divisor = 1, bool IsKnown = true)
{
    public static Unit Seconds { get; } = new("s", "s");

    /// <summary>This unit among durations, where m is a minute; null if it cannot be one.</summary>
    public Unit? AsDuration => Base == "s" ? this : Base == "m" ? Parse("min") : null;

    /// <summary>Whether it counts things in a time, as /s and req/min do.</summary>
    public bool IsCountInTime => Base.EndsWith("/s", StringComparison.Ordinal) && IsCount(Base[..^2]);

    /// <summary>The known unit at the end of a column's name, as in <c>wait_ms</c>, <c>size (KiB)</c> or <c>ms</c>.</summary>
    public static Unit? InName(string name)
    {
        name = name.EndsWith("_total", StringComparison.Ordinal) ? name[..^"_total".Length] : name.TrimEnd(')', ']');
        var start = name.AsSpan().LastIndexOfAny("_ ([.") + 1;
        var last = name[start..];

        // After an underscore, "min" is usually the minimum, and "per_s" is a rate.
        var misleads = start == 0 ? !IsPlainlyAUnit(last)
            : (name[start - 1] is not ('(' or '[') && last is "min" or "d" or "day" or "h" or "hour" or "b")
                || name[..start].TrimEnd('_', ' ').EndsWith("per", StringComparison.OrdinalIgnoreCase);
        return !misleads && Parse(last) is { IsKnown: true, Base.Length: > 0 } unit ? unit : null;
    }

    /// <summary>A number of these, in another unit of the same base.</summary>
    public double In(Unit other, double number) => number * (Factor * other.Divisor) / (Divisor * other.Factor);

    /// <summary>Whether the two are one unit, however each is spelled.</summary>
    public bool IsSameAs(Unit other) => Base == other.Base && In(other, 1) == 1;

    public override string ToString() => Name;

    /// <summary>The unit, or null if the text cannot be one.</summary>
    public static Unit? Parse(string name)
    {
        foreach (var c in name)
        {
            if (!(char.IsLetter(c) || c is '%' or '‰' or '/' or '°' or '²' or '³' or '$' or '€' or '£' or '¥'))
            {
                return null;
            }
        }

        var slash = name.IndexOf('/', StringComparison.Ordinal);
        var (top, bottom) = slash >= 0 ? (name[..slash], name[(slash + 1)..])
            : name.EndsWith("ps", StringComparison.Ordinal) && Size(name[..^2], isRate: true) is not null ? (name[..^2], "s")
            : (name, null);
        var unit = Duration(top) ?? Size(top, isRate: bottom is not null) ?? Other(top);
        if (bottom is null)
        {
            return name.Length == 0 ? null : unit ?? new Unit(name, name, IsKnown: false);
        }

        if (IsCount(top))
        {
            unit = new Unit(top, top);
        }

        return unit is null || unit.Base is "km" or "m" or "mm" ? new Unit(name, name, IsKnown: unit is not null)
            : Duration(bottom) is { } per ? new Unit(name, unit.Base + "/s", unit.Factor * per.Divisor, unit.Divisor * per.Factor)
            : unit with { Name = name, Base = $"{unit.Base}/{bottom}" };
    }

    /// <summary>Whether a column with just this name is in that unit. Short words mislead: to vmstat, "us" is user time.</summary>
    private static bool IsPlainlyAUnit(string name) => name.ToLowerInvariant()
        is "ms" or "msec" or "msecs" or "millis" or "milliseconds" or "sec" or "secs" or "seconds" or "minutes" or "hours" or "days"
        or "usec" or "\u00b5s" or "\u03bcs" or "micros" or "microseconds" or "ns" or "nsec" or "nanos" or "nanoseconds"
        or "bytes" or "kb" or "kib" or "mb" or "mib" or "gb" or "gib" or "percent";

    private static bool IsCount(string name) =>
        name.ToLowerInvariant() is "" or "req" or "reqs" or "requests" or "op" or "ops" or "msg" or "msgs" or "events";

    private static Unit? Duration(string name) => (name.Length > 1 ? name.ToLowerInvariant() : name) switch
    {
        "ns" or "nsec" or "nanos" or "nanosecond" or "nanoseconds" => new(name, "s", Divisor: 1e9),
        "us" or "\u00b5s" or "\u03bcs" or "usec" or "\u00b5sec" or "micros" or "microsecond" or "microseconds" =>
            new(name, "s", Divisor: 1e6),
        "ms" or "msec" or "msecs" or "millis" or "millisecond" or "milliseconds" => new(name, "s", Divisor: 1e3),
        "s" or "S" or "sec" or "secs" or "second" or "seconds" => new(name, "s"),
        "min" or "mins" or "minute" or "minutes" => new(name, "s", 60),
        "h" or "hr" or "hrs" or "hour" or "hours" => new(name, "s", 3600),
        "d" or "day" or "days" => new(name, "s", 86_400),
        _ => null,
    };

    private static Unit? Size(string name, bool isRate)
    {
        var power = name.Length > 1 ? "KMGTP".IndexOf(char.ToUpperInvariant(name[0]), StringComparison.Ordinal) + 1 : 0;
        var binary = power > 0 && name[1] is 'i' or 'I';
        var rest = name[(binary ? 2 : Math.Min(power, 1))..];

        // A small b is a bit, except in a size typed all in lower case, such as 512mb.
        var what = rest.ToLowerInvariant() switch
        {
            "" when binary => "B",
            "b" => rest == "B" || (!isRate && power > 0 && char.IsLower(name[0])) ? "B" : "bit",
            "byte" or "bytes" => "B",
            "bit" or "bits" => "bit",
            _ => null,
        };
        return what is null ? null : new Unit(name, what, Math.Pow(binary ? 1024 : 1000, power));
    }

    private static Unit? Other(string name) => name switch
    {
        "k" => new(name, "", 1e3),
        "Hz" => new(name, "Hz"),
        "kHz" => new(name, "Hz", 1e3),
        "MHz" => new(name, "Hz", 1e6),
        "GHz" => new(name, "Hz", 1e9),
        "percent" or "pct" => new(name, "%"),

        // These stay as they are. A lone K, M, G or T is 1,000 to some tools and 1,024 to others.
        "%" or "‰" or "K" or "M" or "G" or "T" or "mm" or "cm" or "m" or "km" or "mg" or "g" or "kg" or "°C" or "°F"
            or "W" or "kW" or "kWh" or "$" or "€" or "£" or "¥" => new(name, name),
        _ => null,
    };
}
