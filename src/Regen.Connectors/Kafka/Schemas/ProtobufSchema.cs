using System.Globalization;
using System.Text;
using Kind = Google.Protobuf.Reflection.FieldDescriptorProto.Type;

namespace Regen.Connectors.Kafka;

/// <summary>Reads Protobuf messages with the writer's schema. Confluent's deserializer needs a compiled class for each type.</summary>
/// <remarks>In proto3 a 0 is not written, so a plain field that is absent is 0. Any other is missing.</remarks>
internal sealed class ProtobufSchema(ProtobufTypes types) : IRecordSchema
{
    private enum WireType
    {
        Varint,
        Fixed64,
        Delimited,
        GroupStart,
        GroupEnd,
        Fixed32,
    }

    public void Decode(ReadOnlySpan<byte> payload, DecodedJson json)
    {
        // After the frame comes the path to the type: its length, and an index at each level. No path means the first type.
        var wire = new WireReader(payload);
        var length = wire.Signed();
        var message = Pick(types.Messages, length == 0 ? 0 : wire.Signed());
        for (; length > 1; length--)
        {
            message = Pick(message.Nested, wire.Signed());
        }

        WriteObject(message, wire.Rest, json);
    }

    private static ProtobufMessage Pick(List<ProtobufMessage> among, long index) =>
        index >= 0 && index < among.Count ? among[(int)index] : throw new InvalidDataException("it names a message that its schema lacks");

    private static WireType WireTypeOf(Kind kind) => kind switch
    {
        Kind.TypeDouble or Kind.TypeFixed64 or Kind.TypeSfixed64 => WireType.Fixed64,
        Kind.TypeFloat or Kind.TypeFixed32 or Kind.TypeSfixed32 => WireType.Fixed32,
        Kind.TypeString or Kind.TypeBytes or Kind.TypeMessage or Kind.TypeGroup => WireType.Delimited,
        _ => WireType.Varint,
    };

    private static Entry Next(int number, WireType type, ref WireReader wire, int end)
    {
        var bits = type switch
        {
            WireType.Varint or WireType.Delimited => wire.Varint(),
            WireType.Fixed64 => wire.Fixed64(),
            WireType.Fixed32 => wire.Fixed32(),
            _ => throw new InvalidDataException("it is damaged, or holds a proto2 group"),
        };
        var start = end - wire.Rest.Length;
        return new Entry(number, type, bits, start..(start + (type == WireType.Delimited ? wire.Take((long)bits).Length : 0)));
    }

    private static List<Entry> Entries(ReadOnlySpan<byte> bytes)
    {
        var entries = new List<Entry>();
        for (var wire = new WireReader(bytes); !wire.Rest.IsEmpty;)
        {
            var tag = wire.Varint();
            entries.Add(Next((int)(tag >> 3), (WireType)(tag & 7), ref wire, bytes.Length));
        }

        return entries;
    }

    /// <summary>The one that counts. If there is none, the default, which reads as 0 or empty.</summary>
    private static Entry Last(List<Entry> entries, int number) => entries.FindLast(entry => entry.Number == number);

    private static void WriteObject(ProtobufMessage message, ReadOnlySpan<byte> bytes, DecodedJson json)
    {
        var entries = Entries(bytes);
        json.Writer.WriteStartObject();
        foreach (var field in message.Fields)
        {
            json.Writer.WritePropertyName(field.Name);
            WriteField(field, entries, bytes, json);
        }

        json.Writer.WriteEndObject();
    }

    private static void WriteField(ProtobufField field, List<Entry> entries, ReadOnlySpan<byte> bytes, DecodedJson json)
    {
        if (field.Message is { IsMapEntry: true, Fields: [var key, var value] })
        {
            json.Writer.WriteStartObject();
            foreach (var pair in entries.Where(entry => entry.Number == field.Number))
            {
                var parts = Entries(bytes[pair.Bytes]);
                json.Writer.WritePropertyName(KeyText(key.Kind, Last(parts, key.Number), bytes[pair.Bytes]));
                WriteField(value, parts, bytes[pair.Bytes], json);
            }

            json.Writer.WriteEndObject();
        }
        else if (field.IsRepeated)
        {
            json.Writer.WriteStartArray();
            foreach (var entry in entries.Where(entry => entry.Number == field.Number))
            {
                WriteItems(field, entry, bytes, json);
            }

            json.Writer.WriteEndArray();
        }
        else if (Last(entries, field.Number) is var entry && (entry.Number != 0 || field.DefaultsToZero))
        {
            WriteValue(field, entry, bytes, json);
        }
        else
        {
            json.Writer.WriteNullValue();
        }
    }

    // A list of numbers is usually packed into one entry.
    private static void WriteItems(ProtobufField field, Entry entry, ReadOnlySpan<byte> bytes, DecodedJson json)
    {
        if (entry.Type == WireTypeOf(field.Kind) || entry.Type != WireType.Delimited)
        {
            WriteValue(field, entry, bytes, json);
            return;
        }

        for (var wire = new WireReader(bytes[entry.Bytes]); !wire.Rest.IsEmpty;)
        {
            WriteValue(field, Next(field.Number, WireTypeOf(field.Kind), ref wire, entry.Bytes.End.Value), bytes, json);
        }
    }

    private static string KeyText(Kind kind, Entry key, ReadOnlySpan<byte> bytes) => kind switch
    {
        Kind.TypeString => Encoding.UTF8.GetString(bytes[key.Bytes]),
        Kind.TypeBool => key.Bits == 0 ? "false" : "true",
        _ => Integer(kind, key.Bits).ToString(CultureInfo.InvariantCulture),
    };

    private static decimal Integer(Kind kind, ulong bits) => kind switch
    {
        Kind.TypeSint32 or Kind.TypeSint64 => WireReader.ZigZag(bits),
        Kind.TypeInt32 or Kind.TypeSfixed32 or Kind.TypeEnum => (int)bits,
        Kind.TypeInt64 or Kind.TypeSfixed64 => (long)bits,
        _ => (decimal)bits,
    };

    private static void WriteValue(ProtobufField field, Entry entry, ReadOnlySpan<byte> bytes, DecodedJson json)
    {
        json.CheckLimits();
        switch (field.Kind)
        {
            case Kind.TypeMessage when field.Message is null:
                json.Writer.WriteNullValue();
                break;
            case var kind when entry.Number != 0 && entry.Type != WireTypeOf(kind):
                throw new InvalidDataException($"its field {Excerpt.Of(field.Name)} is not of the type that its schema says");
            case Kind.TypeMessage:
                WriteMessage(field.Message, bytes[entry.Bytes], json);
                break;
            case Kind.TypeDouble:
                json.Number(BitConverter.UInt64BitsToDouble(entry.Bits));
                break;
            case Kind.TypeFloat:
                json.Number(BitConverter.UInt32BitsToSingle((uint)entry.Bits));
                break;
            case Kind.TypeBool:
                json.Writer.WriteBooleanValue(entry.Bits != 0);
                break;
            case Kind.TypeString:
                json.Text(bytes[entry.Bytes]);
                break;
            case Kind.TypeBytes:
                json.Writer.WriteBase64StringValue(bytes[entry.Bytes]);
                break;
            case Kind.TypeEnum when NameOf(field, (int)entry.Bits) is { } name:
                json.Writer.WriteStringValue(name);
                break;
            default:
                json.Writer.WriteNumberValue(Integer(field.Kind, entry.Bits));
                break;
        }
    }

    private static string? NameOf(ProtobufField field, int number) => field.Enum?.Values.Find(value => value.Number == number)?.Name;

    private static void WriteMessage(ProtobufMessage message, ReadOnlySpan<byte> bytes, DecodedJson json)
    {
        var isWrapper = message.Name.StartsWith(".google.protobuf.", StringComparison.Ordinal) && message.Fields is [{ Name: "value" }];
        if (isWrapper)
        {
            WriteField(message.Fields[0], Entries(bytes), bytes, json);
        }
        else if (message.Name is ".google.protobuf.Timestamp" or ".google.protobuf.Duration")
        {
            var parts = Entries(bytes);
            var (seconds, nanos) = ((long)Last(parts, 1).Bits, (int)Last(parts, 2).Bits);
            if (message.Name == ".google.protobuf.Timestamp")
            {
                json.Time(((Int128)seconds * TimeSpan.TicksPerSecond) + (nanos / TimeSpan.NanosecondsPerTick));
            }
            else
            {
                json.Writer.WriteStringValue(FormattableString.Invariant($"{seconds + (nanos / 1e9m)}s"));
            }
        }
        else if (message.Name == ".confluent.type.Decimal")
        {
            var parts = Entries(bytes);
            json.Decimal(bytes[Last(parts, 1).Bytes], (int)Last(parts, 3).Bits);
        }
        else
        {
            WriteObject(message, bytes, json);
        }
    }

    /// <summary>One field as it was written: a number in <paramref name="Bits"/>, or a place among the message's bytes.</summary>
    private readonly record struct Entry(int Number, WireType Type, ulong Bits, Range Bytes);
}
