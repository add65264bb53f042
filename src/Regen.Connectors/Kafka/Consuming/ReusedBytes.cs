using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>
/// A deserializer that copies into one buffer and returns itself, so that a key or a value costs no allocation.
/// It holds the latest record only, and at most <paramref name="limit"/> bytes of that.
/// </summary>
internal sealed class ReusedBytes(int limit) : IDeserializer<ReusedBytes>
{
    private byte[] _buffer = new byte[256];

    public bool IsNull { get; private set; }

    /// <summary>The length that the record had, even if that is past the limit.</summary>
    public int Length { get; private set; }

    /// <summary>Empty if the length is past the limit.</summary>
    public ReadOnlySpan<byte> Span => Length <= limit ? _buffer.AsSpan(0, Length) : [];

    /// <summary>One that the next record will not overwrite.</summary>
    public ReusedBytes Copy() => new(limit) { _buffer = Span.ToArray(), IsNull = IsNull, Length = Length };

    public ReusedBytes Deserialize(ReadOnlySpan<byte> data, bool isNull, SerializationContext context)
    {
        (IsNull, Length) = (isNull, data.Length);
        if (data.Length <= limit)
        {
            if (data.Length > _buffer.Length)
            {
                _buffer = new byte[Math.Min(limit, 2L * data.Length)];
            }

            data.CopyTo(_buffer);
        }

        return this;
    }
}
