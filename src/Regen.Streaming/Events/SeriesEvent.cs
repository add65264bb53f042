using System.Text.Json.Serialization;

namespace Regen.Streaming;

/// <summary>Something that happened to a series: a rule fired or cleared, or its level changed.</summary>
[JsonConverter(typeof(SeriesEventConverter))]
public sealed record SeriesEvent
{
    /// <summary>What happened.</summary>
    public required SeriesEventKind Kind { get; init; }

    /// <summary>Names the incident. A rule clears under the id that it fired with, and a restart does not change it.</summary>
    public required string Id { get; init; }

    /// <summary>The name of the series. It is empty if the event says that a run has no series at all.</summary>
    public required string Series { get; init; }

    /// <summary>The parts of the series' name, where the source knows them.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init => field = LabelSet.Of(value); } = LabelSet.None;

    /// <summary>The rule as it was written; null for a change of level.</summary>
    public string? Rule { get; init; }

    /// <summary>When the event was decided; null if the series has no times.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>When the trouble began; null if the series has no times.</summary>
    public DateTimeOffset? Since { get; init; }

    /// <summary>How many values the series had had when the event was decided.</summary>
    public long Seen { get; init; }

    /// <summary>The rule's statistic, of the values since the trouble began. When a rule clears, the worst that it was.</summary>
    public double? Value { get; init; }

    /// <summary>The unit of <see cref="Value"/>, if it has one.</summary>
    public string? Unit { get; init; }

    /// <summary>A sentence for the person who is paged.</summary>
    public required string Reason { get; init; }

    /// <summary>The Kafka topic of the series.</summary>
    public string? Topic { get; init; }

    /// <summary>The Kafka partition of the series.</summary>
    public int? Partition { get; init; }

    /// <summary>Whether an earlier run announced this, and it has only been read from the checkpoint.</summary>
    internal bool IsRestored { get; init; }

    internal SeriesIdentity Identity => new(Series) { Labels = Labels, Topic = Topic, Partition = Partition };

    /// <summary>The event that ends the incident which this one began.</summary>
    internal SeriesEvent Cleared(DateTimeOffset? time, string reason) =>
        this with { Kind = SeriesEventKind.Cleared, Time = time, Reason = reason, IsRestored = false };

    /// <summary>One line for people, such as <c>p95&gt;200ms fired on /pay: p95 has been 833 ms for 40 s, …</c>.</summary>
    public override string ToString() =>
        Rule is null ? $"{Series} changed: {Reason}".TrimStart()
        : Series.Length == 0 ? $"{Rule} {Names.Of(Kind)}: {Reason}"
        : $"{Rule} {Names.Of(Kind)} on {Series}: {Reason}";
}
