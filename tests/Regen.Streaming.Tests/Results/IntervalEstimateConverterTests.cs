using System.Text.Json;

namespace Regen.Streaming.Tests.Results;

public sealed class IntervalEstimateConverterTests
{
    private static readonly JsonSerializerOptions Options = new() { Converters = { new IntervalEstimateConverter() } };

    private static readonly IntervalEstimate Full = new()
    {
        Series = "a=1,b=é",
        Statistic = "p99",
        Status = Status.Drifting,
        Estimate = 0.1,
        Lower = -1e-300,
        Upper = 3,
        Level = 0.9,
        StandardError = 4,
        AsymptoticVariance = 5,
        SampleMean = 6,
        Overall = 7,
        Latest = 8,
        Widening = 9,
        Warmup = 10,
        Observations = 11,
        Seen = 12,
        Blocks = 13,
        Skipped = 14,
        Cut = "atom 0",
        Epoch = 2,
        Epochs =
        [
            new() { From = 1, Observations = 4, Estimate = 2, Lower = 1, Upper = 3 },
            new() { From = 5, FoundAt = 9, Time = DateTimeOffset.UnixEpoch, Status = Status.Collecting },
        ],
        Labels = new Dictionary<string, string> { ["a"] = "1", ["b"] = "é" },
        Unit = "s",
        Alerts = ["p99>1"],
        LateTimestamps = 15,
        Requirements = [new("p99<1", RequirementOutcome.Fail)],
        FutureTimestamps = 18,
        Needed = 16,
        Runs = 17,
        Replicas = 19,
        Time = DateTimeOffset.UnixEpoch.AddDays(1),
    };

    [Fact]
    public void Serialize_InsideAnotherValue_GivesTheToolsForm()
    {
        JsonElement written = JsonSerializer.SerializeToElement(new[] { Full }, Options)[0];

        Assert.Equal("drifting", written.GetProperty("status").GetString());
        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(ResultJson.ToUtf8(new SeriesResult(Full))), written));
    }

    [Fact]
    public void Deserialize_WhatWasWritten_GivesEveryPublicPropertyBack()
    {
        // A property that is added to the result fails here until this test, and so the converter, has it.
        var blank = new IntervalEstimate();
        var properties = typeof(IntervalEstimate).GetProperties().Where(p => p.Name != nameof(IntervalEstimate.Comparison));
        Assert.All(properties, p => Assert.False(Equals(p.GetValue(blank), p.GetValue(Full)), p.Name));

        IntervalEstimate read = JsonSerializer.Deserialize<IntervalEstimate>(JsonSerializer.Serialize(Full, Options), Options);

        Assert.All(properties, p => Assert.Equal(p.GetValue(Full), p.GetValue(read)));
    }

    [Fact]
    public void Deserialize_WithoutTheNewerFields_TakesTheirDefaults() => Assert.Equal(
        new IntervalEstimate { Series = "a", Status = Status.Collecting, Epoch = 1 },
        JsonSerializer.Deserialize<IntervalEstimate>("""{"series":"a","status":"collecting","lower":null,"topic":"t"}""", Options));

    [Theory]
    [InlineData("[]")]
    [InlineData("{}")]
    [InlineData("""{"status":0}""")]
    [InlineData("""{"status":"fine"}""")]
    [InlineData("""{"status":"ok","seen":1.5}""")]
    public void Deserialize_SomethingElse_IsAJsonError(string json) =>
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<IntervalEstimate>(json, Options));
}
