using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>One record of a <see cref="RecordBatch"/>. A key or a value that is past its limit has its length, but no bytes.</summary>
internal readonly ref struct FetchedRecord
{
    public required long Offset { get; init; }

    public required Timestamp Timestamp { get; init; }

    public required Headers? Headers { get; init; }

    public required bool IsTombstone { get; init; }

    public required ReadOnlySpan<byte> Key { get; init; }

    public required int KeyLength { get; init; }

    public required ReadOnlySpan<byte> Value { get; init; }

    public required int ValueLength { get; init; }
}
