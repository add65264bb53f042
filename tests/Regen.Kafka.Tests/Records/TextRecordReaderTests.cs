using System.Text;
using Regen.Connectors;

namespace Regen.Kafka.Tests;

public class TextRecordReaderTests
{
    [Theory]
    [InlineData(" 4.5\n", null, 4.5)]
    [InlineData("-1e3", null, -1000)]
    [InlineData("<5", null, 5)]
    [InlineData("1:02:03", null, 3723)]
    [InlineData("\"4.5\"", null, 4.5)]
    [InlineData("null", null, double.NaN)]
    [InlineData("", null, double.NaN)]
    [InlineData("{\"n\":3,\"value\":4.5}", null, 4.5)]
    [InlineData("{\"host\":\"a\",\"timestamp\":1760000000000,\"job\":{\"ms\":4.5}}", null, 4.5)]
    [InlineData("{\"a\":[1,{\"b\":\"250 ms\"}]}", "a.1.b", 0.25)]
    [InlineData("{\"a\":null}", "a", double.NaN)]
    [InlineData("\0\0\0\0\u0007{\"a\":4.5}", "a", 4.5)]
    public void Read_FindsTheNumber(string record, string? path, double value)
    {
        var reading = Read(new TextRecordReader(new() { Value = path }), record);

        Assert.Equal((RecordKind.Measurement, value), (reading.Kind, reading.Observation.Value));
    }

    [Theory]
    [InlineData("{\"a\":1,\"b\":2}", null, "'a' (1), 'b' (2). Choose one with ReadOptions.Value")]
    [InlineData("{\"a\":1", "a", "not valid JSON")]
    [InlineData("{\"wait\":1}", "wiat", "no field 'wiat'. Its fields are 'wait'")]
    [InlineData("{\"status\":\"started\"}", null, "not a number")]
    [InlineData("{}", null, "ReadOptions.Value")]
    [InlineData("12abc", null, "not a number")]
    [InlineData("12", "a", "not a JSON object")]
    [InlineData("1,234", null, "ReadOptions.DecimalMark")]
    [InlineData("\0\0\0\0\u0007\u0002\u0006abc", null, "Schema Registry frame (schema 7)")]
    [InlineData("\0\0\0\0\u000712", null, "Schema Registry frame (schema 7)")]
    [InlineData("\0\0\0\0\0\0\0\u0005", null, "--value-format")]
    public void Read_SaysWhyThereIsNone(string record, string? path, string problem) =>
        Assert.Contains(problem, Read(new TextRecordReader(new() { Value = path }), record).Problem);

    [Fact]
    public void Read_WithNoPath_KeepsToTheFieldThatItChose_AlsoAfterARestart()
    {
        var first = new TextRecordReader(new());
        Assert.Equal(1, Read(first, "{\"wait\":1}").Observation.Value);

        var restarted = new TextRecordReader(new()) { Memo = first.Memo };

        Assert.Equal(RecordKind.Absent, Read(restarted, "{\"bytes\":900}").Kind);
        Assert.Equal(2, Read(restarted, "{\"bytes\":900,\"wait\":2}").Observation.Value);
    }

    [Theory]
    [InlineData("""{"t":1700000000,"status":200,"n":3,"ms":4}""", 4, false)]
    [InlineData("""{"t":1700000000,"status":503,"n":3,"ms":"timeout"}""", double.NaN, true)]
    [InlineData("""{"t":1700000000,"status":503,"n":3}""", double.NaN, true)]
    public void Read_WithOrWithoutAValue_GivesTheTimeTheWeightAndTheOutcome(string record, double value, bool isError)
    {
        var reader = new TextRecordReader(new() { Value = "ms", Time = "t", Weight = "n", Errors = ["status>=500"] });

        var read = Read(reader, record).Observation;

        Assert.Equal((value, 1_700_000_000, 3, isError), (read.Value, read.Time!.Value.ToUnixTimeSeconds(), read.Weight, read.IsError));
    }

    [Fact]
    public void Read_NegativeWeight_IsRefused() =>
        Assert.Equal("its weight '-3' is negative", Read(new TextRecordReader(new() { Weight = "n" }), """{"n":-3,"value":4}""").Problem);

    [Fact]
    public void Read_OfAFirstRecordThatLacksANamedField_RemarksOnIt() =>
        Assert.Contains(
            "no field 'knid'", Read(new TextRecordReader(new() { Where = ["knid=done"] }), "{\"kind\":\"done\",\"value\":1}").Remark);

    [Fact]
    public void Read_OfRandomDamage_NeverThrowsAndNeverGivesAFaultWithoutAReason()
    {
        var random = new Random(1);
        var reader = new TextRecordReader(new ReadOptions { Key = "k", Time = "t", CutOn = "s", Where = ["w=1"] });
        for (var run = 0; run < 3000; run++)
        {
            var record = "{\"k\":\"a\\u00e9\",\"t\":\"2025-03-04T10:00:00Z\",\"s\":0,\"w\":1,\"value\":\"1.5 ms\"}"u8.ToArray();
            record[random.Next(record.Length)] = (byte)random.Next(256);

            var reading = Read(reader, run % 4 == 0 ? record[..random.Next(record.Length)] : record);

            Assert.Equal(reading.Kind is RecordKind.Unreadable or RecordKind.Absent, reading.Problem is not null);
        }
    }

    private static RecordReading Read(TextRecordReader reader, string record) => Read(reader, Encoding.UTF8.GetBytes(record));

    private static RecordReading Read(TextRecordReader reader, byte[] record)
    {
        var reading = default(RecordReading);
        reader.Read(record, "topic", null, ref reading);
        return reading;
    }
}
