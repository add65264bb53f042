using System.Text;
using System.Text.Json.Nodes;
using Avro;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Reads Avro's binary encoding with the writer's schema. A union is its branch, an enum its name, and a timestamp a time.
/// </summary>
/// <remarks>
/// Apache's own reader believes any length and follows a recursive schema to any depth, so that one damaged record could take
/// gigabytes or overflow the stack, at every replay. Hence only its parser of schemas is used.
/// </remarks>
internal sealed class AvroSchema : IRecordSchema
{
    // Apache's parser refuses a logical type that is not valid, where the specification says to use the type beneath.
    // So logical types are given another name, which it keeps as a plain property.
    private const string LogicalType = "regen.logicalType";

    private readonly Schema _root;

    /// <param name="texts">The schemas that it refers to, each after its own references, and last itself.</param>
    public AvroSchema(IEnumerable<string> texts)
    {
        var names = new SchemaNames();
        _root = texts.Select(text => Schema.Parse(HideLogicalTypes(JsonNode.Parse(text))!.ToJsonString(), names)).ToList()[^1];
    }

    public void Decode(ReadOnlySpan<byte> payload, DecodedJson json)
    {
        var wire = new WireReader(payload);
        var root = _root is UnionSchema union ? Branch(union, ref wire) : _root;
        if (root is RecordSchema or MapSchema)
        {
            Write(root, ref wire, json);
        }
        else
        {
            json.Writer.WriteStartObject();
            json.Writer.WritePropertyName("value");
            Write(root, ref wire, json);
            json.Writer.WriteEndObject();
        }

        if (!wire.Rest.IsEmpty)
        {
            throw new InvalidDataException("it goes on past its last field");
        }
    }

    private static JsonNode? HideLogicalTypes(JsonNode? node)
    {
        if (node is not JsonObject properties)
        {
            return node is JsonArray list ? new JsonArray([.. list.Select(HideLogicalTypes)]) : node?.DeepClone();
        }

        // Apache's .NET library writes a logical type around a fixed one, not in it.
        var inner = properties.ContainsKey("logicalType") && !properties.ContainsKey("name") ? properties["type"] as JsonObject : null;
        var hidden = new JsonObject();
        foreach (var (name, value) in properties.Concat(inner ?? []))
        {
            hidden[name is "logicalType" ? LogicalType : name] = HideLogicalTypes(value);
        }

        return hidden;
    }

    private static Schema Branch(UnionSchema union, ref WireReader wire) => union[Index(union.Count, ref wire)];

    private static int Index(int count, ref WireReader wire) =>
        wire.Signed() is >= 0 and var index && index < count
            ? (int)index
            : throw new InvalidDataException("it names a choice that its schema lacks");

    private static void Write(Schema schema, ref WireReader wire, DecodedJson json)
    {
        json.CheckLimits();
        var writer = json.Writer;
        switch (schema)
        {
            case RecordSchema record:
                writer.WriteStartObject();
                foreach (var field in record.Fields)
                {
                    writer.WritePropertyName(field.Name);
                    Write(field.Schema, ref wire, json);
                }

                writer.WriteEndObject();
                break;
            case ArraySchema array:
                writer.WriteStartArray();
                WriteItems(array.ItemSchema, named: false, ref wire, json);
                writer.WriteEndArray();
                break;
            case MapSchema map:
                writer.WriteStartObject();
                WriteItems(map.ValueSchema, named: true, ref wire, json);
                writer.WriteEndObject();
                break;
            case UnionSchema union:
                Write(Branch(union, ref wire), ref wire, json);
                break;
            case EnumSchema choice:
                writer.WriteStringValue(choice[Index(choice.Count, ref wire)]);
                break;
            default:
                WriteLogical(schema, ref wire, json);
                break;
        }
    }

    // Items come in blocks. A negative count is followed by the block's size in bytes.
    private static void WriteItems(Schema item, bool named, ref WireReader wire, DecodedJson json)
    {
        for (long count; (count = wire.Signed()) != 0;)
        {
            _ = count < 0 ? wire.Signed() : 0;
            for (; count != 0; count -= Math.Sign(count))
            {
                if (named)
                {
                    json.Writer.WritePropertyName(Encoding.UTF8.GetString(wire.Take(wire.Signed())));
                }

                Write(item, ref wire, json);
            }
        }
    }

    private static void WriteLogical(Schema schema, ref WireReader wire, DecodedJson json)
    {
        switch (schema.GetProperty(LogicalType)?.Trim('"'), schema.Tag)
        {
            case ("timestamp-millis" or "local-timestamp-millis", Schema.Type.Long):
                json.Time((Int128)wire.Signed() * TimeSpan.TicksPerMillisecond);
                break;
            case ("timestamp-micros" or "local-timestamp-micros", Schema.Type.Long):
                json.Time((Int128)wire.Signed() * TimeSpan.TicksPerMicrosecond);
                break;
            case ("timestamp-nanos" or "local-timestamp-nanos", Schema.Type.Long):
                json.Time(wire.Signed() / TimeSpan.NanosecondsPerTick);
                break;
            case ("date", Schema.Type.Int):
                json.Time((Int128)wire.Signed() * TimeSpan.TicksPerDay);
                break;
            case ("decimal", Schema.Type.Bytes or Schema.Type.Fixed) when ScaleOf(schema) is { } scale:
                json.Decimal(Bytes(schema, ref wire), scale);
                break;
            default:
                WritePrimitive(schema, ref wire, json);
                break;
        }
    }

    /// <summary>The digits after a decimal's point; null if it is not a valid decimal.</summary>
    private static int? ScaleOf(Schema schema) =>
        int.TryParse(schema.GetProperty("precision")?.Trim('"'), out var precision)
            && int.TryParse(schema.GetProperty("scale")?.Trim('"') ?? "0", out var scale)
            && precision > 0 && scale >= 0 && scale <= precision
            ? scale
            : null;

    private static ReadOnlySpan<byte> Bytes(Schema schema, scoped ref WireReader wire) =>
        wire.Take(schema is FixedSchema sized ? sized.Size : wire.Signed());

    private static void WritePrimitive(Schema schema, ref WireReader wire, DecodedJson json)
    {
        switch (schema.Tag)
        {
            case Schema.Type.Boolean:
                json.Writer.WriteBooleanValue(wire.Take(1)[0] != 0);
                break;
            case Schema.Type.Int or Schema.Type.Long:
                json.Writer.WriteNumberValue(wire.Signed());
                break;
            case Schema.Type.Float:
                json.Number(BitConverter.UInt32BitsToSingle(wire.Fixed32()));
                break;
            case Schema.Type.Double:
                json.Number(BitConverter.UInt64BitsToDouble(wire.Fixed64()));
                break;
            case Schema.Type.String:
                json.Text(Bytes(schema, ref wire));
                break;
            case Schema.Type.Bytes or Schema.Type.Fixed:
                json.Writer.WriteBase64StringValue(Bytes(schema, ref wire));
                break;
            default:
                json.Writer.WriteNullValue();
                break;
        }
    }
}
