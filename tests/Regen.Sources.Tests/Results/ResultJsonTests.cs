using System.Text;
using System.Text.Json;
using Regen.Streaming;

namespace Regen.Connectors.Tests.Results;

public sealed class ResultJsonTests
{
    private static readonly IntervalEstimate Orders = new()
    {
        Series = "orders",
        Statistic = "mean",
        Status = Status.Ok,
        Estimate = 2.5,
        Lower = 2.25,
        Upper = 3,
        Level = 0.9,
        StandardError = 0.125,
        AsymptoticVariance = 70.5,
        SampleMean = 2.4,
        Observations = 900,
        Seen = 1000,
        Blocks = 80,
        Skipped = 3,
        Cut = "atom 0",
        Epoch = 1,
    };

    [Fact]
    public void ToUtf8_OkResult_HasExactlyTheFixedFields() => Assert.Equal(
        """{"series":"orders","statistic":"mean","status":"ok","estimate":2.5,"lower":2.25,"upper":3,"level":0.9,"standardError":"""
        + """0.125,"asymptoticVariance":70.5,"sampleMean":2.4,"observations":900,"seen":1000,"blocks":80,"skipped":"""
        + """3,"cut":"atom 0","epoch":1,"unit":null,"alerts":[],"overall":null,"latest":null,"widening":1,"warmup":"""
        + $$"""0,"epochs":[],"labels":{},"missingShare":{{Numbers.Exact(3.0 / 1003)}}""" + "}",
        Text(new SeriesResult(Orders)));

    [Theory]
    [InlineData(null)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void ToUtf8_UnknownNumber_IsNull(double? unknown) =>
        Assert.Equal(JsonValueKind.Null, Parse(new SeriesResult(Orders with { Upper = unknown })).GetProperty("upper").ValueKind);

    [Fact]
    public void ToUtf8_AnyNumber_ReadsBackExactly()
    {
        var random = new Random(1);
        for (var i = 0; i < 500; i++)
        {
            var number = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-300, 300));
            Assert.Equal(number, Parse(new SeriesResult(Orders with { Estimate = number })).GetProperty("estimate").GetDouble());
        }
    }

    [Fact]
    public void ToUtf8_ControlCharactersInKey_AreEscapedAndReadBack()
    {
        var result = new SeriesResult(Orders with { Series = "a\n\e[2J\u009b\u007f\"é", Alerts = ["mean>5"] });

        Assert.DoesNotContain(Text(result), char.IsControl);
        Assert.Contains("""é","statistic""", Text(result), StringComparison.Ordinal);
        Assert.Contains("""["mean>5"]""", Text(result), StringComparison.Ordinal);
        Assert.Equal(result.Estimate.Series, Parse(result).GetProperty("series").GetString());
    }

    [Fact]
    public void ToUtf8_ResultWithMoreToSay_AddsOptionalFields()
    {
        var estimate = Orders with
        {
            Status = Status.Drifting,
            Time = new DateTimeOffset(2025, 3, 4, 12, 0, 0, TimeSpan.FromHours(2)),
            LateTimestamps = 7,
        };

        var json = Parse(new SeriesResult(estimate) { Topic = "waits", Partition = 0, Partial = false });

        Assert.Equal("2025-03-04T10:00:00Z", json.GetProperty("time").GetString());
        Assert.Equal(7, json.GetProperty("lateTimestamps").GetInt32());
        Assert.Equal("waits", json.GetProperty("topic").GetString());
        Assert.Equal(0, json.GetProperty("partition").GetInt32());
        Assert.False(json.GetProperty("partial").GetBoolean());
        Assert.Equal(estimate.Explanation, json.GetProperty("explanation").GetString());
    }

    private static string Text(SeriesResult result) => Encoding.UTF8.GetString(ResultJson.ToUtf8(result));

    private static JsonElement Parse(SeriesResult result) => JsonElement.Parse(Text(result));
}
