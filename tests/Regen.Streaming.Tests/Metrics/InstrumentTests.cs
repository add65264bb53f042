using System.Diagnostics.Metrics;
using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Metrics;

public sealed class InstrumentTests : IDisposable
{
    private readonly FakeTimeProvider _clock = new();
    private readonly Meter _meter = new(Guid.NewGuid().ToString());
    private readonly IntervalPipeline _pipeline;

    public InstrumentTests() => _pipeline = new(Monitor(Refresh.AtEnd, "mean>0.1"), new PipelineOptions { Clock = _clock, Meter = _meter });

    public void Dispose()
    {
        _pipeline.Dispose();
        _meter.Dispose();
    }

    [Fact]
    public async Task Listen_HistogramMadeLater_GivesASeriesForEachSetOfTags()
    {
        using IDisposable listening = _pipeline.Listen(Source("Job.Wait") with { Tags = ["queue", "shard"] });
        Histogram<double> waits = _meter.CreateHistogram<double>("job.wait", "ms");
        Array.ForEach(Waits(500), wait => waits.Record(wait, new("shard", 1), new("host", "x"), new("queue", "mail")));
        waits.Record(1, new KeyValuePair<string, object?>("queue", "mail,shard=1"));
        waits.Record(1);

        await _pipeline.CompleteAsync(Cancellation);

        Assert.Equal(
            ["Job.Wait{queue=mail,shard=1}", @"Job.Wait{queue=mail\,shard=1}", "Job.Wait"], _pipeline.Latest().Select(r => r.Series));
        Assert.Equal(Direct(Waits(500), series: "Job.Wait{queue=mail,shard=1}").Numbers(), _pipeline.Latest()[0].Numbers());
        Assert.All(_pipeline.Latest(), r => Assert.Equal("ms", r.Unit));
        Assert.Equal(["[queue, mail][shard, 1]", "[queue, mail,shard=1]", ""], _pipeline.Latest().Select(r => string.Concat(r.Labels)));
    }

    [Fact]
    public async Task Listen_EveryNumberType_IsHeardUntilDisposedAndFromItsMeterOnly()
    {
        using var other = new Meter(Guid.NewGuid().ToString());
        using (_pipeline.Listen(Source("x")))
        {
            _meter.CreateGauge<byte>("x").Record(1);
            _meter.CreateGauge<short>("x").Record(2);
            _meter.CreateGauge<int>("x").Record(3);
            _meter.CreateHistogram<long>("x").Record(4);
            _meter.CreateHistogram<float>("x").Record(5);
            _meter.CreateHistogram<decimal>("x").Record(6);
            other.CreateHistogram<double>("x").Record(100);
        }

        _meter.CreateGauge<int>("x").Record(100);
        await _pipeline.CompleteAsync(Cancellation);

        Assert.Equal((6, 3.5), (_pipeline.Latest()[0].Seen, _pipeline.Latest()[0].SampleMean));
    }

    [Fact]
    public async Task Listen_ObservableGauge_IsPolledEvenAfterItThrows()
    {
        int reads = 0;
        _meter.CreateObservableGauge("depth", () => ++reads == 2 ? throw new IOException() : reads);
        using IDisposable listening = _pipeline.Listen(Source("depth") with { Poll = Seconds(2) });
        for (int second = 0; second < 8; second++)
        {
            _clock.Advance(Seconds(1));
        }

        await _pipeline.CompleteAsync(Cancellation);

        Assert.Equal((1 + 3 + 4) / 3.0, _pipeline.Latest()[0].SampleMean!.Value, 1e-12);
    }

    [Fact]
    public void Listen_CounterOrBadSource_IsRefused()
    {
        _meter.CreateCounter<long>("requests");
        Assert.Contains("is a counter", Assert.Throws<ArgumentException>(() => _pipeline.Listen(Source("requests"))).Message);
        Assert.Contains(
            "Poll", Assert.Throws<ArgumentException>(() => _pipeline.Listen(Source("x") with { Poll = TimeSpan.Zero })).Message);
    }

    [Fact]
    public async Task Meter_ShowsResultsAndHealthAndNoBoundsWhereThereAreNone()
    {
        await _pipeline.WriteAsync("full", Waits(20_000), Cancellation);
        await _pipeline.WriteAsync("new", new[] { 1, double.NaN }, Cancellation);
        await _pipeline.CompleteAsync(Cancellation);
        _pipeline.TryWrite("late", 0.0);
        IntervalEstimate full = _pipeline.Latest()[0];

        Dictionary<string, double> seen = Collect();

        Assert.Equal(
            (full.Estimate, full.Lower, full.Upper),
            (seen["regen.estimate full mean"], seen["regen.lower full mean"], seen["regen.upper full mean"]));
        Assert.DoesNotContain("regen.lower new mean", seen.Keys);
        Assert.Equal((1, 0), (seen["regen.status new mean collecting"], seen["regen.status new mean ok"]));
        Assert.Equal((1, 0), (seen["regen.alert full mean mean>0.1"], seen["regen.alert new mean mean>0.1"]));
        Assert.Equal(
            [2, 20_002, 1, 1, 0],
            new[] { "series", "observations", "skipped", "dropped", "refused" }.Select(name => seen[$"regen.{name}"]));
    }

    [Fact]
    public async Task Meter_UndecidedRequirement_IsAHalfAndNotAFailure()
    {
        MonitorOptions options = Monitor(Refresh.AtEnd) with { Requirements = [Requirement.Parse("mean<5")] };
        using var meter = new Meter(Guid.NewGuid().ToString());
        await using var pipeline = new IntervalPipeline(options, new PipelineOptions { Meter = meter });
        await pipeline.WriteAsync("new", 1.0, Cancellation);
        await pipeline.CompleteAsync(Cancellation);

        Assert.Equal(0.5, Collect(meter)["regen.requirement new mean mean<5"]);
    }

    private InstrumentSource Source(string name) => new(name) { Meter = _meter.Name };

    private Dictionary<string, double> Collect(Meter? meter = null)
    {
        var seen = new Dictionary<string, double>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) =>
        {
            if (instrument.Meter == (meter ?? _meter))
            {
                self.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Note(instrument, value, tags));
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Note(instrument, value, tags));
        listener.SetMeasurementEventCallback<int>((instrument, value, tags, _) => Note(instrument, value, tags));
        listener.Start();
        listener.RecordObservableInstruments();
        return seen;

        void Note(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags) =>
            seen.Add(string.Join(' ', tags.ToArray().Select(tag => tag.Value).Prepend(instrument.Name)), value);
    }
}
