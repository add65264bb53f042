namespace Regen.Connectors.Kafka;

/// <summary>What lag is counted in.</summary>
public enum LagUnit
{
    /// <summary>The records after the group's commit. A total is their sum.</summary>
    Records,

    /// <summary>The age of the next record, by its timestamp; 0 if there is none. A total is the greatest.</summary>
    Seconds,
}

/// <summary>Whose lag to read, and how.</summary>
public sealed record LagOptions
{
    /// <summary>The consumer groups. With several, each series' name starts with its group, and it has a <c>group</c> label.</summary>
    public required IReadOnlyList<string> LagOf { get; init => field = ValueList.Of(value); }

    /// <summary>How often to read the lag; every second by default.</summary>
    public TimeSpan Poll { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Whether to keep only each group's total, and no series for single partitions.</summary>
    public bool LagTotals { get; init; }

    /// <summary>What lag is counted in; records by default.</summary>
    public LagUnit LagIn { get; init; }

    /// <summary>The groups, once each and in an order that does not depend on how they were given.</summary>
    internal string[] Groups => [.. LagOf.Distinct().Order(StringComparer.Ordinal)];

    internal IEnumerable<(string Option, string Problem)> Problems()
    {
        if (LagOf is null || LagOf.Count == 0 || LagOf.Any(string.IsNullOrWhiteSpace))
        {
            yield return (nameof(LagOf), "must name at least one group, and none that is empty");
        }

        if (Poll <= TimeSpan.Zero)
        {
            yield return (nameof(Poll), "must be longer than zero");
        }

        if (!Enum.IsDefined(LagIn))
        {
            yield return (nameof(LagIn), $"must be records or seconds, not {LagIn}");
        }
    }
}
