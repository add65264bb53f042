using System.Buffers.Binary;
using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>How the tool reads a record's value.</summary>
internal enum ValueFormat
{
    /// <summary>A number as text, or JSON.</summary>
    Text,

    /// <summary>As Java's DoubleSerializer writes it.</summary>
    Double,

    /// <summary>As Java's LongSerializer writes it.</summary>
    Long,
}

/// <summary>Reads a double or a long from eight big-endian bytes.</summary>
internal sealed class BinaryNumberReader(ValueFormat format, MissingTexts missing) : RecordReader
{
    public override bool UsesMessageKey => true;

    public override void Read(ReadOnlySpan<byte> value, string topic, Headers? headers, ref RecordReading reading)
    {
        if (value.Length == sizeof(double))
        {
            var number = format == ValueFormat.Double
                ? BinaryPrimitives.ReadDoubleBigEndian(value)
                : BinaryPrimitives.ReadInt64BigEndian(value);
            reading.Observation = new(missing.Has(number) ? double.NaN : number);
            return;
        }

        var frame = SchemaRegistryFrame.SchemaId(value) is { } id ? $". It looks like a Schema Registry frame (schema {id})" : "";
        reading.Refuse($"it has {value.Length} bytes, and a {Names.Of(format)} has 8{frame}");
    }
}
