namespace Regen.Connectors.Kafka;

/// <summary>
/// An estimate, and where its records came from. Order holds only within a partition, so a series is a key in one partition.
/// </summary>
public sealed record KafkaResult
{
    /// <summary>The topic that was read.</summary>
    public required string Topic { get; init; }

    /// <summary>The partition that was read, or -1 if <see cref="KafkaOptions.MergePartitions"/> is set.</summary>
    public required int Partition { get; init; }

    /// <summary>The result for one series and statistic.</summary>
    public required IntervalEstimate Estimate { get; init; }
}
