using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using Regen.Connectors.Prometheus;
using Regen.Connectors.Tests.Prometheus;
using Regen.Streaming;

namespace Regen.Connectors.Tests.Scraping;

public sealed class ScrapeRowsTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly ConcurrentQueue<string> _said = new();
    private readonly MonitorOptions _monitor = ScrapeRows.Adapt(new() { Estimator = new() { Scope = Scope.All } });

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private RunLog Log => new(_said.Enqueue, _said.Enqueue, _clock);

    [Fact]
    public async Task Run_AHistogram_GivesTheMeanOfItsObservationsAndNotOfItsPolls()
    {
        // One observation of 10 seconds, and then nine of 1 second, by turns.
        var polls = -1;
        using var server = new Pages(_ => ++polls > 40 ? null : FakeServer.Reply(200, $"""
            # TYPE wait_seconds histogram
            wait_seconds_sum{"{a=\"b\"}"} {(19 * (polls / 2)) + (10 * (polls % 2))}
            wait_seconds_count{"{a=\"b\"}"} {(10 * (polls / 2)) + (polls % 2)}
            """));

        var result = Assert.Single(await RunUntil(_ => polls > 41, server, Options("wait_seconds"))).Estimate;

        Assert.Equal(("wait_seconds{a=\"b\"}", 40, "seconds"), (result.Series, result.Seen, result.KnownUnit));
        Assert.Equal(1.9, result.Overall.Value, 1e-12);
    }

    [Fact]
    public async Task Run_OneOfTwoExportersStops_OnlyItsSeriesGoesIdleAndTheRunIsNotReady()
    {
        var (health, polls) = (new RunHealth(), 0);
        using var server = new Pages(url => url.Port == 2 && ++polls > 3 ? null : FakeServer.Reply(200, "depth 4\n"));
        var options = Options("depth") with { Urls = [new("http://127.0.0.1:1/metrics"), new("http://127.0.0.1:2/metrics")] };

        var results = await RunUntil(results => results.Exists(result => result.Estimate.Status == Status.Idle), server, options, health);

        Assert.Equal(
            [("127.0.0.1:1", false), ("127.0.0.1:2", true)],
            results.Select(result => (result.Estimate.Labels["instance"], result.Estimate.Status == Status.Idle)).Order());
        Assert.Contains("127.0.0.1:2/metrics: refused", health.Problem);
    }

    [Theory]
    [InlineData(200, "queue_depth 1\nup 1", "No metric is called 'queue_dept'. The nearest names are queue_depth, up.")]
    [InlineData(200, "<html>", "has no metrics at that path (200)")]
    [InlineData(404, "", "has no metrics at that path (404)")]
    [InlineData(401, "", "refused access (401)")]
    public void Read_AMistakeAtTheStart_IsAnError_ButAfterARestartIsAnOutage(int code, string body, string expected)
    {
        using var server = new Pages(_ => FakeServer.Reply(code, body));
        using var fresh = new ScrapeRows(Options("queue_dept"), _monitor, Log, _clock, server);
        using var resumed = new ScrapeRows(Options("queue_dept"), _monitor, Log, _clock, server);
        string problem = null;
        resumed.Waiting += said => problem = said;
        resumed.Resume(fresh.Position());

        Assert.Contains(expected, Assert.Throws<InputException>(() => fresh.Read(Token)).Message);
        Assert.Equal(0, resumed.Read(Token).Count);
        Assert.Contains(expected, Assert.Single(_said));
        Assert.NotNull(problem);
    }

    [Fact]
    public void Read_AMetricThatIsDeclaredAndHasNoSeriesYet_IsWaitedFor()
    {
        using var server = new Pages(_ => FakeServer.Reply(200, "# TYPE depth gauge\n"));
        using var rows = new ScrapeRows(Options("depth"), _monitor, Log, _clock, server);

        Assert.Equal(0, rows.Read(Token).Count);
        Assert.Contains("No series matches 'depth' at present", Assert.Single(_said));
    }

    [Fact]
    public void Read_OpenMetricsWithNoEnd_IsAFailedPoll()
    {
        using var server = new Pages(_ => new() { Content = new StringContent("depth 12", null, "application/openmetrics-text") });
        using var rows = new ScrapeRows(Options("depth"), _monitor, Log, _clock, server);

        Assert.Equal(0, rows.Read(Token).Count);
        Assert.Contains("cut short", Assert.Single(_said));
    }

    [Fact]
    public void Read_SeveralMetricsWithAKey_KeepsThemApart()
    {
        using var server = new Pages(_ => FakeServer.Reply(200, "a{q=\"x\",z=\"1\"} 1\nb{q=\"x\"} 2\n"));
        using var rows = new ScrapeRows(Options("a", "b", "a{q=x}") with { Keys = ["q"] }, _monitor, Log, _clock, server);

        Assert.Equal(["__name__=a,q=x", "__name__=b,q=x"], rows.Read(Token).RowKeys.ToArray().Select(key => key.Series));
    }

    private static ScrapeOptions Options(params string[] metrics) =>
        new() { Urls = [new("http://127.0.0.1:1/metrics")], Metrics = metrics, Poll = TimeSpan.FromSeconds(1) };

    /// <summary>Runs, and moves the clock on by a poll each time that every exporter has been polled.</summary>
    private async Task<List<SeriesResult>> RunUntil(
        Func<List<SeriesResult>, bool> isDone, Pages server, ScrapeOptions options, RunHealth health = null)
    {
        using var stop = new CancellationTokenSource();
        var (results, batches) = (new LatestResults(), 0);
        using var rows = new ScrapeRows(options, _monitor, Log, _clock, server);
        using var source =
            new FileSource(new RunContext(_monitor, results, Log, _clock, stop.Token) { Health = health ?? new() }, rows, live: true);
        source.BatchAdded += _ => Interlocked.Increment(ref batches);
        var running = Task.Run(source.Run, Token);
        for (var polls = 1; polls < 1000 && !isDone(results.InOrder()); polls++)
        {
            Assert.True(SpinWait.SpinUntil(() => Volatile.Read(ref batches) >= polls * options.Urls.Count, 60_000));
            _clock.Advance(options.Poll);
        }

        await stop.CancelAsync();
        await running;
        return results.InOrder();
    }

    /// <summary>Answers in memory. No reply stands for a refused connection.</summary>
    private sealed class Pages(Func<Uri, HttpResponseMessage> answer) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            Task.FromResult(answer(request.RequestUri) ?? throw new HttpRequestException("refused"));
    }
}
