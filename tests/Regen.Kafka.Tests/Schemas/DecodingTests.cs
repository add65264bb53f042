using System.Text;
using System.Text.Json;
using Avro;
using Avro.Generic;
using Avro.IO;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Regen.Connectors;

namespace Regen.Kafka.Tests;

/// <summary>Each type of field, as Apache's and Google's own writers encode it.</summary>
public class DecodingTests
{
    private const string Everything = """
        {"type":"record","name":"All","fields":[
         {"name":"ok","type":"boolean"},{"name":"n","type":"long"},{"name":"f","type":"float"},{"name":"nan","type":"double"},
         {"name":"raw","type":"bytes"},{"name":"kind","type":"Kind"},{"name":"list","type":{"type":"array","items":"int"}},
         {"name":"map","type":{"type":"map","values":["null","string"]}},
         {"name":"price","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":2}},
         {"name":"at","type":{"type":"long","logicalType":"timestamp-micros"}},{"name":"next","type":["null","All"]}]}
        """;

    private const string Kind = """{"type":"enum","name":"Kind","symbols":["NEW","DONE"]}""";

    private const string Proto = """
        syntax = "proto3";
        package shop;
        import "google/protobuf/timestamp.proto";
        import "google/protobuf/duration.proto";
        import "google/protobuf/wrappers.proto";
        import "confluent/meta.proto";
        message Outer {
          map<string, int32> unused = 1;
          message Job {
            enum Kind { NEW = 0; DONE = 1; }
            double wait = 1 [(confluent.field_meta) = { doc: "How long" }];
            optional float maybe = 2;
            sint64 change = 3;
            int32 small = 4;
            Kind kind = 5;
            repeated fixed32 sizes = 6;
            map<string, int32> counts = 7;
            google.protobuf.Timestamp at = 8;
            google.protobuf.Duration took = 9;
            google.protobuf.DoubleValue boxed = 10;
            oneof either { bool yes = 11; string why = 12; }
            Job next = 13;
          }
        }
        """;

    // The path to Outer.Job: two steps, to the first message and then its first. Confluent's serializer does not count the map.
    private static readonly byte[] ToJob = [4, 0, 0];

    [Theory]
    [InlineData("""{"type":"long","logicalType":"made-up"}""", "1")]
    [InlineData("""{"type":"int","logicalType":"timestamp-millis"}""", "1")]
    [InlineData("""{"type":"long","logicalType":7}""", "1")]
    [InlineData("""{"type":"fixed","name":"F","size":1,"logicalType":"decimal","precision":1,"scale":2}""", "\"Ag==\"")]
    [InlineData("""{"type":"fixed","name":"F","size":1,"logicalType":"decimal","precision":2,"scale":1}""", "0.2")]
    [InlineData("""{"type":{"type":"fixed","name":"F","size":1},"logicalType":"decimal","precision":2,"scale":1}""", "0.2")]
    public void Avro_LogicalType_IsTheTypeBeneathUnlessItIsValid(string type, string expected) => Assert.Equal(
        $$"""{"x":{{expected}}}""",
        Decode(new AvroSchema([$$"""{"type":"record","name":"R","fields":[{"name":"x","type":{{type}}}]}"""]), [2]));

    [Fact]
    public void Protobuf_MapEntryThatTheSchemaSpellsOut_CountsInThePath() => Assert.Equal("""{"n":5}""", Decode(
        Protobuf("""
            syntax = "proto3";
            message Outer {
              repeated TagsEntry tags = 1;
              message TagsEntry { option map_entry = true; string key = 1; int32 value = 2; }
              message Job { int32 n = 1; }
            }
            """),
        [4, 0, 2, 8, 5]));

    [Fact]
    public void Avro_OfEachType_IsNamedAsInJson() => Assert.Equal(
        """{"ok":true,"n":-5000000000,"f":0.1,"nan":null,"raw":"AQI=","kind":"DONE","list":[1,-2],"map":{"é":"x"},"price":-12.34,""" +
        "\"at\":\"2025-03-04T10:00:00.000007Z\",\"next\":null}",
        Decode(new AvroSchema([Kind, Everything]), AvroOfEverything()));

    [Theory]
    [InlineData("\"long\"", "54", """{"value":42}""")]
    [InlineData("""{"type":"long","logicalType":"made-up"}""", "54", """{"value":42}""")]
    [InlineData("""{"type":"array","items":"int"}""", "0304020400", """{"value":[1,2]}""")]
    public void Avro_ThatIsNoRecord_IsTheFieldValue(string schema, string hex, string json) =>
        Assert.Equal(json, Decode(new AvroSchema([schema]), Convert.FromHexString(hex)));

    [Fact]
    public void Protobuf_OfEachType_IsNamedAsInJson()
    {
        var job = Write(output =>
        {
            (int Tag, Action Write)[] fields =
            [
                (0x09, () => output.WriteDouble(1.5)), (0x15, () => output.WriteFloat(0.1f)), (0x18, () => output.WriteSInt64(-7)),
                (0x20, () => output.WriteInt32(-3)), (0x28, () => output.WriteEnum(1)),
                (0x32, () => output.WriteBytes(ByteString.CopyFrom(1, 0, 0, 0, 2, 0, 0, 0))), (0x35, () => output.WriteFixed32(3)),
                (0x3a, () => output.WriteMessage(new StringValue { Value = "a" })),
                (0x42, () => output.WriteMessage(Timestamp.FromDateTime(new DateTime(2025, 3, 4, 10, 0, 0, 5, DateTimeKind.Utc)))),
                (0x4a, () => output.WriteMessage(Duration.FromTimeSpan(TimeSpan.FromMilliseconds(-1250)))),
                (0x52, () => output.WriteMessage(new DoubleValue())), (0x58, () => output.WriteBool(false)), (
                    0x78, () => output.WriteInt32(99)),
            ];
            foreach (var (tag, write) in fields)
            {
                output.WriteTag((uint)tag);
                write();
            }
        });

        Assert.Equal(
            """{"wait":1.5,"maybe":0.1,"change":-7,"small":-3,"kind":"DONE","sizes":[1,2,3],""" +
            "\"counts\"" + """:{"a":0},"at":"2025-03-04T10:00:00.005Z",""" +
            "\"took\":\"-1.25s\",\"boxed\":0,\"yes\":false,\"why\":null,\"next\":null}",
            Decode(Protobuf(Proto), [.. ToJob, .. job]));
    }

    [Fact]
    public void Protobuf_FieldThatIsAbsent_IsZeroOnlyIfAZeroIsNeverWritten()
    {
        Assert.StartsWith(
            """{"wait":0,"maybe":null,"change":0,"small":0,"kind":"NEW","sizes":[],"counts":{},"at":null""",
            Decode(Protobuf(Proto), ToJob));
        Assert.Equal("""{"wait":null}""", Decode(Protobuf("""syntax = "proto2"; message Job { optional double wait = 1; }"""), [0]));
    }

    [Fact]
    public void Protobuf_SchemaInBase64_AsDotNetRegistersIt_IsReadToo()
    {
        var schema = Protobuf(TypeReflection.Descriptor.SerializedData.ToBase64());
        var field =
            new Google.Protobuf.WellKnownTypes.Field { Number = 7, Kind = Google.Protobuf.WellKnownTypes.Field.Types.Kind.TypeBool };

        var json = JsonElement.Parse(Decode(schema, [2, 2, .. field.ToByteArray()]));

        Assert.Equal((7, "TYPE_BOOL", 0), (json.Whole("number"), json.Text("kind"), json.Whole("oneof_index")));
    }

    [Theory]
    [InlineData("""{"type":"array","items":"null"}""", "feffffffffffffff7f00", "16 times")]
    [InlineData("""{"type":"record","name":"R","fields":[{"name":"r","type":"R"}]}""", "", "nested more than 64")]
    [InlineData("\"string\"", "feffffff0f", "ends too soon")]
    public void Avro_ThatWouldTakeAllMemory_IsRefused(string schema, string hex, string problem) =>
        Assert.Contains(
            problem, Assert.Throws<InvalidDataException>(() => Decode(new AvroSchema([schema]), Convert.FromHexString(hex))).Message);

    [Fact]
    public void RandomDamage_GivesJsonOrAReason()
    {
        var random = new Random(1);
        var job = Write(
            output => output.WriteBytes(ByteString.CopyFrom(0x3a, 3, 0x0a, 1, 0x61, 0x32, 4, 1, 0, 0, 0, 0x42, 2, 8, 1, 0x4a, 2, 8, 1)));
        (IRecordSchema Schema, byte[] Bytes)[] sound =
            [(new AvroSchema([Kind, Everything]), AvroOfEverything()), (Protobuf(Proto), [.. ToJob, 0x6a, .. job])];
        var refused = 0;
        for (var run = 0; run < 4000; run++)
        {
            var (schema, bytes) = (sound[run % 2].Schema, sound[run % 2].Bytes.ToArray());
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            try
            {
                Assert.Equal(JsonValueKind.Object, JsonElement.Parse(Decode(schema, bytes)).ValueKind);
            }
            catch (InvalidDataException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 1, 3999);
    }

    private static ProtobufSchema Protobuf(string text) => new(new ProtobufTypes([("schema", text)], new HashSet<string>()));

    private static string Decode(IRecordSchema schema, byte[] bytes) =>
        Encoding.UTF8.GetString(new DecodedJson(new ReadOptions()).Of(bytes, schema));

    private static byte[] Write(Action<CodedOutputStream> write)
    {
        var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes))
        {
            write(output);
        }

        return bytes.ToArray();
    }

    private static byte[] AvroOfEverything()
    {
        var schema = (RecordSchema)Schema.Parse(Everything.Replace("\"Kind\"", Kind, StringComparison.Ordinal));
        object[] values =
        [
            true, -5_000_000_000, 0.1f, double.NaN, new byte[] { 1, 2 }, new GenericEnum((EnumSchema)schema["kind"].Schema, "DONE"),
            new object[] { 1, -2 },
            new Dictionary<string, object> { ["é"] = "x" }, new AvroDecimal(-12.34m),
            new DateTime(2025, 3, 4, 10, 0, 0, 0, 7, DateTimeKind.Utc), null,
        ];
        var (record, bytes) = (new GenericRecord(schema), new MemoryStream());
        schema.Fields.ForEach(field => record.Add(field.Name, values[field.Pos]));
        new GenericDatumWriter<GenericRecord>(schema).Write(record, new BinaryEncoder(bytes));
        return bytes.ToArray();
    }
}
