using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>How far one partition has been fetched and counted.</summary>
internal sealed class PartitionCursor(PartitionMonitor monitor, TopicPartition source, long next)
{
    /// <summary>Whose series its records go to.</summary>
    public PartitionMonitor Monitor => monitor;

    public TopicPartition Source => source;

    /// <summary>The next offset to count.</summary>
    public long Next { get; set; } = next;

    /// <summary>The offset that the client should give next: <see cref="Next"/>, once the records on their way have been counted.</summary>
    public long Fetched { get; set; } = next;

    /// <summary>The leader epoch in which the latest record was written, if the brokers say.</summary>
    public int? Epoch { get; set; }

    /// <summary>Whether the latest that the client gave was the partition's end.</summary>
    public bool IsAtEnd { get; set; }

    public bool HasReachedEnd { get; set; }

    public bool IsPaused { get; set; }

    /// <summary>How a partition is named to the user.</summary>
    public static string Name(TopicPartition source) => FormattableString.Invariant($"{source.Topic} partition {source.Partition.Value}");

    public override string ToString() => Name(source);
}
