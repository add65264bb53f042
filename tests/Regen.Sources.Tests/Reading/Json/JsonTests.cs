using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Json;

public sealed class JsonTests
{
    private const string Reply = """
        {"status":"success","data":{"resultType":"matrix","result":[
          {"metric":{"__name__":"lag","topic":"in","partition":"0"},"values":[[1741996770.5,"4"],[1741996785.5,"NaN"]]},
          {"values":[],"metric":{"__name__":"lag","partition":"2"}},
          {"values":[[1741996770.5,"1.234"]],"metric":{"__name__":"lag","partition":"1","zone":"b"}}]},"warnings":["late"]}
        """;

    [Theory]
    [InlineData("{\"wait\":1.5}\n{\"wait\":0}\n{\"wait\":7}", null)]
    [InlineData("// waits\n{\"id\":1,\"value\":\"1.5\"},\n\n{\"value\":0,\"id\":2},\n{\"id\":3,\"value\":7e0,}\n", null)]
    [InlineData("starting\n{\"wait\":1.5}\n{\"wait\":0}\n{\"wait\":7}\n", null)]
    [InlineData("{\n \"wait\": 1.5\n}\n{\n \"wait\": 0\n}\n{\n \"wait\": 7\n}\n", null)]
    [InlineData("{\"wait\":1.5}{\"wait\":0} {\"wait\":7}", null)]
    [InlineData("[1.5, 0, 7]\n", null)]
    [InlineData("[\n1.5,\n0,\n7\n]", null)]
    [InlineData("[{\"t\":\"]}\\\"\",\"wait\":1.5},\n {\"wait\":0}, {\"wait\":7}]", null)]
    [InlineData("[[1741996770,1.5],[1741996771,0],[1741996772,7]]", "2")]
    [InlineData("[1741996770,1.5]\n[1741996771,0]\n[1741996772,7]\n", "2")]
    [InlineData("{\"count\":3,\"page\":{\"rows\":[{\"wait\":1.5},{\"wait\":0},{\"wait\":7}]},\"next\":null}", null)]
    [InlineData("{\"times\":[1,2,3],\"waits\":[1.5,0,7]}", "waits")]
    [InlineData("{\"a\":{\"b\":[9,1.5]}}\n{\"a\":{\"b\":[9,0]}}\n{\"a\":{\"b\":[9,7]}}\n", "$.a.b[1]")]
    [InlineData("{\"http.ms\":1.5,\"n\":1}\n{\"http.ms\":0,\"n\":1}\n{\"http\":{\"ms\":7},\"n\":1}\n", "HTTP.ms")]
    [InlineData("{\"P\":9,\"p\":1.5}\n{\"P\":9,\"p\":0}\n{\"p\":7,\"P\":9}\n", "p")]
    [InlineData("[INFO] 1.5\n[INFO] 0\n[WARN] 7\n", null)]
    [InlineData("[2025-03-14T10:00:00Z] 1.5\n[2025-03-14T10:00:01Z] 0\n[2025-03-14T10:00:02Z] 7\n", null)]
    public void Read_EachShape_GivesTheValues(string text, string? value)
    {
        var read = Read(text, new() { Value = value });
        Assert.Equal([1.5, 0, 7], read.Values);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void Read_MissingAndDamagedRecords_AreSkippedWithTheirLines()
    {
        var read = Read("{\"v\":1}\n{\"v\":null}\n{\"v\":NaN,\"s\":\"NaN\"}\n{\"v\":2\n{\"v\":true}\n{}\n{\"v\":3}\n{\"v\":4}\n");
        Assert.Equal([1, 3, 4], read.Values.Where(double.IsFinite));
        Assert.Equal(["Line 2", "Line 3", "Line 4", "Line 5", "Line 6"], read.Warnings.Select(warning => warning[..6]));
    }

    [Theory]
    [InlineData("{\"v\":1\n{\"v\":2}\n{\"v\":3}\n")]
    [InlineData("{\"v\":}\n{\"v\":2}\n{\"v\":3}\n")]
    public void Read_DamagedFirstLine_IsSkippedLikeAnyOther(string text) => Assert.Equal([double.NaN, 2, 3], Read(text).Values);

    [Fact]
    public void Read_JsonNumber_IgnoresTheDecimalMark() =>
        Assert.Equal([1.234, 2.5], Read("{\"v\":1.234}\n{\"v\":\"2,5\"}\n", new() { DecimalMark = DecimalMark.Comma }).Values);

    [Fact]
    public void Read_FieldThatFirstAppearsLate_IsFound()
    {
        var text = Lines(500, i => $"{{\"type\":\"note\",\"n\":{i}}}") + "{\"type\":\"point\",\"data\":{\"ms\":4,\"q\":\"caf\\u00e9\"}}\n";
        var read = Read(text, new() { Value = "data.ms", Key = "data.q", Where = ["type=point"] });
        Assert.Equal(new Measurement("café", new Observation(4)), Assert.Single(read.Rows));
    }

    [Fact]
    public void Read_ArrayOnOneLongLine_IsLimitedByRecord() =>
        Assert.Equal(5000, Read($"[{string.Join(',', Enumerable.Repeat("{\"v\":1}", 5000))}]", new() { MaxLineBytes = 100 }).Values.Sum());

    [Fact]
    public void Read_PrometheusReply_KeepsItsSeriesApart()
    {
        var read = Read(Reply, new() { NeedsTime = true });
        Assert.Equal([4, double.NaN, 1.234], read.Values);
        Assert.Equal(["lag{partition=\"0\",topic=\"in\"}", "lag{partition=\"1\",zone=\"b\"}"], read.Series.Distinct());
        Assert.Equal(DateTimeOffset.FromUnixTimeMilliseconds(1_741_996_785_500), read.Times[1]);
        Assert.Equal(["0", "0", "1"], Read(Reply, new() { Key = "partition" }).Series);
        Assert.Contains("one after another", Read(Reply, new() { Key = "__name__" }).Warnings[0], StringComparison.Ordinal);
        Assert.Equal([1.234], Read(Reply, new() { Where = ["zone=b"] }).Values);
    }

    [Fact]
    public void Read_InstantRepliesOneAfterAnother_MakeOneSeries() => Assert.Equal(
        [0, 1, 2],
        Read(Lines(3, i => $$$"""
            {"status":"success","data":{"resultType":"vector","result":[{"metric":{},"value":[{{{1741996770 + i}}},"{{{i}}}"]}]}}
            """)).Values);

    [Theory]
    [InlineData("[1,2,3", "cut short")]
    [InlineData("[{\"v\":1},{\"v\":2", "cut short")]
    [InlineData("[]", "no usable value")]
    [InlineData("{\"a\":[1],\"b\":[2]}", "several arrays: 'a', 'b'. Choose one with a path such as ReadOptions.Value = 'a[]'")]
    [InlineData("{\"a\":1,\"b\":2}\n{\"a\":1,\"b\":2}\n", "'a' (1), 'b' (2)")]
    [InlineData("{\"status\":\"error\",\"errorType\":\"bad_data\",\"error\":\"parse error\"}", "failed Prometheus query: 'parse error'")]
    [InlineData("{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[]}}", "holds no points")]
    public void Read_UnusableJson_SaysWhy(string text, string message) => Assert.Contains(message, Refusal(text), StringComparison.Ordinal);
}
