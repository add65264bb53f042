using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using Microsoft.Extensions.Time.Testing;
using Regen.Studies;
using static Regen.Streaming.Tests.Alerts.Stories;

namespace Regen.Streaming.Tests.Alerts;

public sealed class EventStreamTests
{
    private static readonly AlertRule Rule = AlertRule.Parse("mean > 100");

    private readonly FakeTimeProvider _clock = new(Trouble.Start);

    [Fact]
    public async Task Pipeline_LateSubscriber_GetsTheOpenIncidentAndItsEnd()
    {
        IntervalPipeline pipeline = await Firing(new MonitorOptions { Refresh = Refresh.AtEnd });
        Assert.Equal((true, false), (pipeline.IsFiring(AlertRule.Parse("mean>100"), "a"), pipeline.IsFiring(Rule, "b")));
        Task<IList<SeriesEvent>> events = pipeline.Events.ToList().ToTask(Samples.Cancellation);

        await pipeline.DisposeAsync();

        Assert.Equal("fired 30, cleared 30", (await events).Told());
        Assert.False(pipeline.IsFiring(Rule));
    }

    [Fact]
    public async Task Pipeline_SeriesExpires_ClearsItsIncidentInEveryStream()
    {
        await using IntervalPipeline pipeline =
            await Firing(new MonitorOptions { Refresh = Refresh.AtEnd, ExpireAfter = Samples.Seconds(10) });
        Task<SeriesEvent> cleared = pipeline.Events.Skip(1).FirstAsync().ToTask(Samples.Cancellation);
        Task<IList<AlertEvent>> alerts = pipeline.AllResults.Alerts().Take(2).ToList().ToTask(Samples.Cancellation);

        Array.ForEach(new int[15], _ => _clock.Advance(Samples.Seconds(1)));

        Assert.Contains("has expired", (await cleared).Reason, StringComparison.Ordinal);
        Assert.Equal([true, false], (await alerts).Select(alert => alert.IsFiring));
        Assert.False(pipeline.IsFiring(Rule));
    }

    [Fact]
    public async Task Operator_GivesTheEventsOfAFileAndEndsWhatIsOpen()
    {
        Trouble.Row[] rows = [.. Every(15, 0, 6000, t => t is (>= 600 and < 900) or >= 5700 ? 5000 : 10)];
        IList<SeriesEvent> events = await rows.ToObservable()
            .Select(row => new Observation(row.Value) { Time = Trouble.Start.AddSeconds(row.Second) })
            .ConfidenceIntervals(Options(new() { Refresh = Refresh.AtEnd }))
            .Events().Where(news => news.Rule is not null).ToList();

        Assert.Equal("fired 630, cleared 1020, fired 5730", Story("mean>100", rows));
        Assert.Equal("fired 630, cleared 1020, fired 5730, cleared 5985", events.Told());
    }

    [Fact]
    public async Task Pipeline_IntervalRulesOutTheGoodSide_FiresBeforeTheDeadline()
    {
        await using var pipeline = new IntervalPipeline(Options(new MonitorOptions()), new PipelineOptions { Clock = _clock });
        var random = new Random(1);
        int second = 0;
        for (; second < 600 && !pipeline.IsFiring(Rule); second++)
        {
            double[] values = [.. Enumerable.Range(0, 40).Select(_ => (second < 200 ? 20 : 120) + (10 * random.NextDouble()))];
            await pipeline.WriteAsync("a", values, Samples.Cancellation);
            _clock.Advance(Samples.Seconds(1));
        }

        // At 1.25 times the threshold, slices alone would take four minutes.
        Assert.InRange(second, 220, 260);
    }

    [Fact]
    public void Log_PastItsCapacity_ForgetsOnlyIncidentsThatAreOver()
    {
        var log = new IncidentLog();
        for (int i = 0; i < IncidentLog.Capacity + 50; i++)
        {
            var fired = new SeriesEvent { Kind = SeriesEventKind.Fired, Id = $"{i}", Series = "a", Reason = "" };
            Assert.Equal((true, false), (log.Add(fired), log.Add(fired)));
            Assert.True(i == 0 || log.Add(fired.Cleared(time: null, "")));
        }

        Assert.Equal(IncidentLog.Capacity, log.All().Count);
        Assert.Equal(["0", "51"], log.All().Take(2).Select(incident => incident.Fired.Id));
    }

    private static MonitorOptions Options(MonitorOptions options) => options with { Alerts = [Rule] };

    private async Task<IntervalPipeline> Firing(MonitorOptions options)
    {
        var pipeline = new IntervalPipeline(Options(options), new PipelineOptions { Clock = _clock });
        foreach (Trouble.Row row in Every(15, 0, 90, _ => 5000))
        {
            var observation = new Observation(row.Value) { Time = Trouble.Start.AddSeconds(row.Second) };
            await pipeline.WriteAsync("a", observation, Samples.Cancellation);
        }

        await Samples.Eventually(() => pipeline.IsFiring(Rule));
        return pipeline;
    }
}
