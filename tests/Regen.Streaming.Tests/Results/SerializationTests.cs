using System.Text.Json;
using System.Text.Json.Serialization;
using Regen.Models;

namespace Regen.Streaming.Tests.Results;

/// <summary>System.Text.Json with nothing registered, by reflection and by a generated context.</summary>
public sealed partial class SerializationTests
{
    private static readonly IntervalEstimate Result = Measure(seed: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AResult_AComparison_AndAnEvent_AreWrittenAsTheToolDoes_AndReadBack(bool isGenerated)
    {
        JsonSerializerOptions options = isGenerated ? Generated.Default.Options : JsonSerializerOptions.Web;
        Comparison comparison = Result.CompareWith(Measure(seed: 2), new() { Threshold = Tolerance.Parse("10ms") });
        var fired = new SeriesEvent
        {
            Kind = SeriesEventKind.Fired,
            Id = "7f3c9a1e",
            Series = "/pay",
            Labels = new Dictionary<string, string> { ["route"] = "/pay" },
            Rule = "p95>200ms",
            Time = DateTimeOffset.UnixEpoch.AddDays(2),
            Since = DateTimeOffset.UnixEpoch.AddDays(1),
            Seen = 4409,
            Value = 833,
            Unit = "ms",
            Reason = "It is slow.",
            Topic = "requests",
            Partition = 3,
        };

        Check(Result, JsonElement.Parse(ResultJson.ToUtf8(new(Result))));
        Check(comparison, JsonElement.Parse(ResultJson.ToUtf8(new(Result with { Comparison = comparison }))));
        Check(fired, JsonElement.Parse(EventJson.ToLine(fired)));
        Assert.Equal(comparison.ToString(), RoundTrip(Result with { Comparison = comparison }).Comparison.ToString());
        Assert.Equal(Result.Explanation, RoundTrip(Result).Explanation);

        T RoundTrip<T>(T value) => JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(value, options), options);

        void Check<T>(T value, JsonElement tools)
        {
            Assert.True(JsonElement.DeepEquals(tools, JsonSerializer.SerializeToElement(value, options)));
            Assert.Equal(value, RoundTrip(value));
        }
    }

    [Fact]
    public void AResult_ThatWasReadBack_StillKnowsWhatItLacks()
    {
        IntervalEstimate lacking = Result with { MissingShare = 0.3 };

        IntervalEstimate read = JsonSerializer.Deserialize<IntervalEstimate>(JsonSerializer.Serialize(lacking));

        Assert.Equal(RequirementOutcome.Pass, Requirement.Parse("mean<1s").Check(Result));
        Assert.Equal(RequirementOutcome.Undecided, Requirement.Parse("mean<1s").Check(read));
    }

    [Fact]
    public void AResult_AsTheSerializerWroteItFor11_IsRead()
    {
        IntervalEstimate read = JsonSerializer.Deserialize<IntervalEstimate>(
            $$"""{"Series":"a","Statistic":"mean","Status":{{(int)Status.Stalled}},"Estimate":2.5,"Epochs":[],"Comparison":null}""");

        Assert.Equal(("a", Status.Stalled, 2.5), (read.Series, read.Status, read.Estimate));
    }

    [Theory]
    [InlineData("""{"series":"a","status":99}""")]
    [InlineData("""{"series":"a","status":"ok","quantiles":[2,1]}""")]
    [InlineData("""{"series":"a","status":"ok","comparison":{"verdict":"worse"}}""")]
    public void SomethingElse_IsAJsonError(string json) =>
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<IntervalEstimate>(json));

    /// <summary>A series with a change of level, so that it has epochs and an explanation.</summary>
    private static IntervalEstimate Measure(long seed)
    {
        var estimator = new RegenerativeEstimator(new() { Scope = Scope.All }, "wait_ms");
        estimator.Add([.. Model.AR1(0.5).Values(10_000, seed).Select((value, i) => value + (i < 5000 ? 20 : 40))]);
        return estimator.Estimate();
    }

    [JsonSerializable(typeof(IntervalEstimate))]
    [JsonSerializable(typeof(Comparison))]
    [JsonSerializable(typeof(SeriesEvent))]
    [JsonSerializable(typeof(LevelChange))]
    internal sealed partial class Generated : JsonSerializerContext;
}
