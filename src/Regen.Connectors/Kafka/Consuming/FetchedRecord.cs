using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>One record of a <see cref="RecordBatch"/>. A key or a value that is past its limit has its length, but no bytes.</summary>
internal readonly ref struct FetchedRecord
{
    private static readonly long LatestTimestamp = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    public required long Offset { get; init; }

    public required Timestamp Timestamp { get; init; }

    public required Headers? Headers { get; init; }

    public required bool IsTombstone { get; init; }

    public required ReadOnlySpan<byte> Key { get; init; }

    public required int KeyLength { get; init; }

    public required ReadOnlySpan<byte> Value { get; init; }

    public required int ValueLength { get; init; }

    public DateTimeOffset? Time => TimeOf(Timestamp);

    /// <summary>Null if the record has no timestamp, or none that is a time.</summary>
    public static DateTimeOffset? TimeOf(Timestamp timestamp) =>
        timestamp.Type != TimestampType.NotAvailable && timestamp.UnixTimestampMs >= 0 && timestamp.UnixTimestampMs <= LatestTimestamp
            ? DateTimeOffset.FromUnixTimeMilliseconds(timestamp.UnixTimestampMs)
            : null;
}
