using System.Text.Json.Serialization;

namespace Regen;

/// <summary>One statistic over one epoch: a stretch of a series between two changes of level. An unknown number is null.</summary>
[JsonConverter(typeof(ResultConverter))]
public sealed record EpochEstimate
{
    /// <summary>Its first observation, counted from 1 as <see cref="IntervalEstimate.Seen"/> is.</summary>
    public long From { get; init; }

    /// <summary>What <see cref="IntervalEstimate.Seen"/> was when the change that began it was found; null for the first epoch.</summary>
    public long? FoundAt { get; init; }

    /// <summary>The time of its first observation, if the observations have times.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>How many observations it has had, in the window or not.</summary>
    public long Observations { get; init; }

    /// <summary>The statistic over its closed blocks; where it has no interval, over all its values.</summary>
    public double? Estimate { get; init; }

    /// <summary>The interval's lower end.</summary>
    public double? Lower { get; init; }

    /// <summary>The interval's upper end.</summary>
    public double? Upper { get; init; }

    /// <summary>How far to trust the interval.</summary>
    public Status Status { get; init; }
}
