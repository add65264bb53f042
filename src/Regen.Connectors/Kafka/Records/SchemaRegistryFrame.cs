using System.Buffers.Binary;

namespace Regen.Connectors.Kafka;

/// <summary>What Schema Registry serializers put before a value: a zero byte, then a positive schema id in four big-endian bytes.</summary>
internal static class SchemaRegistryFrame
{
    public const int Size = 5;

    /// <summary>Null if the value does not start with a frame.</summary>
    public static int? SchemaId(ReadOnlySpan<byte> value) =>
        value is [0, _, _, _, _, ..] && BinaryPrimitives.ReadInt32BigEndian(value[1..]) is > 0 and var id ? id : null;

    /// <summary>Why the tool cannot read a framed value.</summary>
    public static string Problem(int schemaId) =>
        $"it is a Schema Registry frame (schema {schemaId}) that does not hold JSON. For Avro or Protobuf, " +
        "name the registry with --schema-registry";
}
