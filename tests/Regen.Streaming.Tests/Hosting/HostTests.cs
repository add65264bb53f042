using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Regen.Streaming.Tests.Pipeline;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Hosting;

public sealed class HostTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly MemoryStore _store = new();
    private readonly ConcurrentQueue<string> _log = new();

    [Fact]
    public async Task Host_LogsAlertsAsTheyChangeAndResumesAfterARestart()
    {
        MonitorOptions options = Monitor(Refresh.Parse("5s"), "mean>0.5");
        using (IHost host = await Start(options, "wait"))
        {
            Record(host, Waits(20_000));
            Record(host, Waits(100));
            Record(host, new double[40_000]);
            await host.StopAsync(Cancellation);
        }

        using IHost restarted = await Start(options, "wait");
        Record(restarted, [0]);

        Assert.Equal(
            ["Warning Alert mean>0.5 is firing for wait", "Information Alert mean>0.5 has cleared for wait"],
            _log.Where(line => line.Contains("Alert")).Select(line => line.Split(':')[0]));
        Assert.Equal(60_101, Pipeline(restarted).Latest()[0].Seen);
    }

    [Fact]
    public async Task Host_RestartedDuringAnIncident_LogsEachEventOnce()
    {
        var options = new MonitorOptions { Refresh = Refresh.Parse("5s"), Alerts = [AlertRule.Parse("mean>50")], ClearAfter = Seconds(10) };
        foreach (double[] half in Incident(seed: 1).Chunk(6000))
        {
            using IHost host = await Start(options, "wait");
            Histogram<double> waits = host.Services.GetRequiredService<IMeterFactory>().Create("App").CreateHistogram<double>("wait");
            foreach (double[] values in half.Chunk(500))
            {
                Array.ForEach(values, waits.Record);

                // A save takes the values in, so that the rule sees them before the clock moves on.
                Pipeline(host).Save();
                _clock.Advance(Seconds(5));
            }

            await host.StopAsync(Cancellation);
        }

        Assert.Collection(
            _log.Where(line => line.Contains("wait") && !line.StartsWith("Debug", StringComparison.Ordinal) && !line.Contains("Listening")),
            line =>
                Assert.Matches(@"^Warning wait has changed level, as found at value 5\d\d\d: mean rose from 1[45](\.\d)? to 31\d", line),
            line => Assert.StartsWith("Warning Alert mean>50 is firing for wait: mean is 31", line),
            line => Assert.Matches(@"^Warning wait has changed level, as found at value 7\d\d\d: mean fell from 31\d to 1[45]", line),
            line => Assert.StartsWith(
                "Information Alert mean>50 has cleared for wait: mean has been back under 50 for 10 s. At worst it was 31", line));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("{item}")]
    [InlineData("By")]
    public async Task RuleInMilliseconds_LeavesADepthAloneAndSaysSo(string? unit)
    {
        using IHost host = await Start(Monitor(Refresh.Parse("5s"), "mean>100ms", "mean>0.5"), "depth", "wait");
        Meter meter = host.Services.GetRequiredService<IMeterFactory>().Create("App");
        Array.ForEach(Waits(20_000), meter.CreateHistogram<double>("depth", unit).Record);
        Array.ForEach(Waits(20_000), meter.CreateHistogram<double>("wait", "s").Record);
        _clock.Advance(Seconds(5));
        await Pipeline(host).CompleteAsync(Cancellation);

        Assert.Equal(["mean>0.5", "mean>100ms mean>0.5"], Pipeline(host).Latest().Select(result => string.Join(' ', result.Alerts)));
        Assert.Single(_log, line => line.StartsWith("Warning A rule is not applied to 'depth'. 'mean>100ms'", StringComparison.Ordinal));
    }

    [Fact]
    public async Task TwoHosts_HearOnlyTheirOwnMeters()
    {
        using IHost first = await Start(new MonitorOptions(), "wait");
        using IHost second = await Start(new MonitorOptions(), "wait");
        Record(first, [1, 2, 3]);
        Assert.Equal((1, 0), (Pipeline(first).Latest().Count, Pipeline(second).Latest().Count));
    }

    [Fact]
    public async Task CountedRefresh_NobodyReading_NeverFillsThePipeline()
    {
        using IHost host = await Start(Monitor(Refresh.EveryObservations(1)));
        await Pipeline(host).WriteAsync("a", new double[3_000], Cancellation);
        await Eventually(() => Pipeline(host).Latest() is [{ Seen: 3_000 }]);
        Assert.True(Pipeline(host).Results.TryRead(out IntervalEstimate? result));
        Assert.True(result.Seen > ResultBuffer.UsualLimit);
    }

    [Fact]
    public async Task SeriesPastTheRetainedLimit_IsLoggedAndTheOthersCarryOn()
    {
        using IHost host = await Start(
            new MonitorOptions { Estimator = AtZero with { Statistics = [Statistic.Correlation(1)], MaxRetainedValues = 100 } });
        await Pipeline(host).WriteAsync("busy", Waits(200), Cancellation);
        await Pipeline(host).WriteAsync("quiet", Waits(50), Cancellation);
        await Pipeline(host).CompleteAsync(Cancellation);

        Assert.Single(_log, line => line.StartsWith("Warning", StringComparison.Ordinal) && line.Contains("'busy'"));
        Assert.Equal(50, Pipeline(host).Latest()[1].Seen);
    }

    [Fact]
    public async Task Trouble_IsLoggedAndTheHostRunsOn()
    {
        using IHost host = await Start(new MonitorOptions { MaxSeries = 1 }, "wait", "misspelt", "total");
        host.Services.GetRequiredService<IMeterFactory>().Create("App").CreateCounter<int>("total");
        _store.IsFull = true;
        Record(host, [1]);
        Pipeline(host).TryWrite("another", 1.0);
        _clock.Advance(Seconds(5));
        _clock.Advance(Seconds(60));
        await host.StopAsync(Cancellation);

        Assert.All(
            ["Warning No instrument called misspelt", "Warning total of meter App is a counter", "Warning 1 observations "
                + "with new keys", "Warning A checkpoint could not", "Error The interval pipeline has stopped"],
            start => Assert.Contains(_log, line => line.StartsWith(start, StringComparison.Ordinal)));
    }

    private static IntervalPipeline Pipeline(IHost host) => host.Services.GetRequiredService<IntervalPipeline>();

    private async Task<IHost> Start(MonitorOptions options, params string[] instruments)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.AddProvider(new QueueLogger(_log));
        builder.Services.AddSingleton<TimeProvider>(_clock).AddSingleton<ICheckpointStore>(_store);
        builder.Services.AddRegen(options, [.. instruments.Select(name => new InstrumentSource(name))]);
        IHost host = builder.Build();
        await host.StartAsync(Cancellation);
        return host;
    }

    private void Record(IHost host, double[] values)
    {
        Histogram<double> histogram = host.Services.GetRequiredService<IMeterFactory>().Create("App").CreateHistogram<double>("wait");
        Array.ForEach(values, histogram.Record);
        _clock.Advance(Seconds(5));
    }

    private sealed class QueueLogger(ConcurrentQueue<string> lines) : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            lines.Enqueue($"{logLevel} {formatter(state, exception)}");

        public void Dispose()
        {
        }
    }
}
