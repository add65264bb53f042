using System.Diagnostics.Metrics;
using Microsoft.Extensions.Time.Testing;
using Regen.Streaming.Tests.Pipeline;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Metrics;

public sealed class OwnOptionsTests : IDisposable
{
    private static readonly EstimatorOptions Median =
        AtZero with { Statistics = [Statistic.Percentile(50)], Window = Window.OfCount(1000) };

    private readonly FakeTimeProvider _clock = new();
    private readonly MemoryStore _store = new();
    private readonly List<string> _said = [];
    private readonly Meter _meter = new(Guid.NewGuid().ToString());

    public void Dispose() => _meter.Dispose();

    [Fact]
    public async Task Instruments_EachHaveTheirOwnStatisticsWindowAndRules()
    {
        IReadOnlyList<IntervalEstimate> results = await Run(
            Waits(20_000), Source("a"), Source("b") with { Alerts = [AlertRule.Parse("mean>50")] },
            Source("c") with { Estimator = Median });

        Assert.Equal(["a mean mean>0.1", "b mean ", "c p50 "], results.Select(r => $"{r.Series} {r.Statistic} {string.Concat(r.Alerts)}"));
        Assert.Equal(Direct(Waits(20_000), Median, "c").Numbers(), results[2].Numbers());
    }

    [Fact]
    public async Task Restart_WithRulesOfItsOwnAddedOrTakenAway_CarriesTheSeriesOn()
    {
        double[] waits = Waits(4000);
        await Run(waits[..1000], Source("a"));
        await Run(waits[1000..2000], Source("a") with { Alerts = [] });
        await Run([], Source("b"));

        IntervalEstimate result = Assert.Single(await Run(waits[2000..], Source("a")));

        Assert.Equal(Direct(waits, series: "a").Numbers(), result.Numbers());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Restart_WithAnotherWindow_IsRefusedAndLosesNothing(bool hadItsOwn)
    {
        (InstrumentSource plain, InstrumentSource own) = (Source("a"), Source("a") with { Estimator = Median });
        await Run(Waits(100), hadItsOwn ? own : plain);

        CheckpointException refusal = await Assert.ThrowsAsync<CheckpointException>(() => Run([], hadItsOwn ? plain : own));

        Assert.Matches("'a'.*window=", refusal.Message);
        Assert.Equal(100, Assert.Single(await Run([], hadItsOwn ? own : plain)).Seen);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Restart_WithOneMoreStatistic_CarriesTheOtherOnAndSaysWhatStartsAfresh(bool hadItsOwn)
    {
        double[] waits = Waits(4000);
        await Run(waits[..1000], hadItsOwn ? Source("a") with { Alerts = [] } : Source("a"));

        var more = AtZero with { Statistics = [Statistic.Mean, Statistic.Percentile(90)] };
        IReadOnlyList<IntervalEstimate> results = await Run(waits[1000..], Source("a") with { Estimator = more });

        Assert.Equal(Direct(waits, series: "a").Numbers(), results[0].Numbers());
        Assert.Contains("what p90 needs", Assert.Single(_said));
    }

    [Fact]
    public async Task WindowByDuration_OfOneInstrument_GoesByWhenEachValueWasRecorded()
    {
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.AtEnd), new PipelineOptions { Clock = _clock });
        using IDisposable listening =
            pipeline.Listen(Source("a") with { Estimator = AtZero with { Window = Window.OfDuration(Seconds(60)) } });
        _meter.CreateHistogram<double>("a").Record(1);
        DateTimeOffset recorded = _clock.GetUtcNow();
        _clock.Advance(Seconds(5));
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(recorded, Assert.Single(pipeline.Latest()).Time);
    }

    [Theory]
    [InlineData("code=200", 1)]
    [InlineData("code=200;code=500", 3)]
    [InlineData("code != 500", 5)]
    [InlineData("code!=500;code!=", 1)]
    [InlineData("code=200;route=/b", 0)]
    [InlineData("code<500", 1)]
    [InlineData("route!~^/a", 6)]
    public async Task Where_KeepsTheMeasurementsThatMatch(string conditions, int total)
    {
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.AtEnd));
        using IDisposable listening = pipeline.Listen(Source("a") with { Where = conditions.Split(';'), Series = "some" });
        Histogram<int> histogram = _meter.CreateHistogram<int>("a");
        histogram.Record(1, new("code", 200), new("route", "/a"));
        histogram.Record(2, new("code", 500), new("route", "/b"));
        histogram.Record(4);
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(total, pipeline.Latest().Where(r => r.Series == "some").Sum(r => r.SampleMean * r.Seen)!.Value, 1e-9);
    }

    [Fact]
    public void Labels_OfAnyTags_AreReadBackFromTheKey()
    {
        var random = new Random(1);
        InstrumentSource source = Source("a") with { Tags = ["x", "xx", "y"] };
        for (int run = 0; run < 2000; run++)
        {
            KeyValuePair<string, object?>[] tags =
            [
                .. source.Tags.Where(_ => random.Next(4) > 0)
                    .Select(tag => KeyValuePair.Create(tag, (object?)random.GetString(@"xy=,\{}", random.Next(6)))),
            ];

            Assert.Equal(
                tags.ToDictionary(tag => tag.Key, tag => (string)tag.Value!), SeriesKey.Labels(source, SeriesKey.Of(source, tags)));
        }
    }

    private InstrumentSource Source(string name) => new(name) { Meter = _meter.Name };

    [Theory]
    [InlineData("code=200", null)]
    [InlineData("code=20", "has met the condition 'code=20'")]
    [InlineData("cdoe!=500", "has had the tag 'cdoe'")]
    public async Task Where_ThatIsNeverMet_GetsOneWarning(string condition, string? warning)
    {
        var options = new PipelineOptions { Clock = _clock, Log = new RunLog(_ => { }, _said.Add, _clock) };
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.AtEnd), options);
        using IDisposable listening = pipeline.Listen(Source("a") with { Where = [condition] });
        _meter.CreateHistogram<int>("a").Record(1, new KeyValuePair<string, object?>("code", 200));
        _clock.Advance(TimeSpan.FromMinutes(1));

        Assert.Equal(warning is null ? 0 : 1, _said.Count);
        Assert.All(_said, said => Assert.Contains(warning!, said, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Errors_AddTheirShare_AmongTheMeasurementsThatHaveTheTag()
    {
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.AtEnd));
        using IDisposable listening = pipeline.Listen(Source("a") with { Errors = ["code>=500"] });
        Histogram<int> histogram = _meter.CreateHistogram<int>("a");
        Array.ForEach([200, 404, 200, 503], code => histogram.Record(1, new KeyValuePair<string, object?>("code", code)));
        histogram.Record(1);
        await pipeline.CompleteAsync(Cancellation);

        IntervalEstimate errors = pipeline.Latest().Single(result => result.Statistic == "errors");
        Assert.Equal((0.25, 1), (errors.Overall, errors.Skipped));
    }

    private async Task<IReadOnlyList<IntervalEstimate>> Run(double[] values, params InstrumentSource[] sources)
    {
        var options = new PipelineOptions { Checkpoints = _store, Log = new RunLog(_ => { }, _said.Add, _clock) };
        await using var pipeline = new IntervalPipeline(Monitor(Refresh.AtEnd, "mean>0.1"), options);
        foreach (InstrumentSource source in sources)
        {
            using IDisposable listening = pipeline.Listen(source);
            Array.ForEach(values, _meter.CreateHistogram<double>(source.Name).Record);
        }

        await pipeline.CompleteAsync();
        return pipeline.Latest();
    }
}
