using Regen.Cli.Tests.Web;
using Regen.Connectors.Prometheus;
using Regen.Streaming;

namespace Regen.Cli.Tests.Prometheus;

/// <summary>A real node exporter, which also serves the metrics that a test writes into a folder.</summary>
public sealed class ScrapeTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly LoopbackServer _exporter;

    public ScrapeTests() => _exporter = new("prometheus-node-exporter", address =>
    [
        $"--web.listen-address={address}", "--log.level=error", "--collector.disable-defaults", "--collector.loadavg",
        "--collector.textfile", $"--collector.textfile.directory={Path.GetDirectoryName(_folder["queue.prom"])}",
    ]);

    [Fact]
    public void Watch_AGaugeAndACounter_GivesTheValueAndTheRate_AndNoticesAnOutage()
    {
        // The exporter counts our own polls, so at two a second that counter's rate is 2.
        _folder.Write("queue.prom", "# TYPE depth gauge\ndepth{queue=\"a \\\"b\\\"\"} 7\ndepth{queue=\"other\"} 1\n");
        _exporter.Start();
        var ready = new Uri($"http://127.0.0.1:{Served.FreePort()}/readyz");
        using var regen = RegenProcess.Start(
            "watch", "--scrape", _exporter.Url.Authority, "--poll", "500ms", "--every", "200ms", "--serve", ready.Authority,
            "--metric", "depth{queue!=other}", "--metric", "promhttp_metric_handler_requests_total{code=200}");

        regen.WaitUntil(() => regen.Results.Any(result => result.Text("series") is ['p', ..] && result.Number("seen") >= 6));
        var latest = regen.Results.GroupBy(result => result.Text("series")).OrderBy(series => series.Key).Select(Enumerable.Last).ToArray();
        Assert.Equal((2, 7, "a \"b\""), (latest.Length, latest[0].Number("sampleMean"), latest[0].GetProperty("labels").Text("queue")));
        Assert.InRange(latest[1].Number("sampleMean"), 1, 2.5);
        Assert.True(LoopbackServer.Answers(ready));

        _exporter.Kill();
        regen.WaitUntil(() => regen.Results.Count(result => result.Text("status") == "idle") >= 2);
        Assert.False(LoopbackServer.Answers(ready));

        _exporter.Start();
        regen.WaitUntil(() => LoopbackServer.Answers(ready) is true && regen.Results[^1].Text("status") != "idle");
        Assert.Contains("is answering again", regen.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Watch_Rules_PassOverAMetricInAnotherUnit_AndFireWhenTheExporterStops()
    {
        _folder.Write("queue.prom", "wait_seconds 0.3\nheld_bytes 900\n");
        _exporter.Start();
        using var regen = RegenProcess.Start(
            "watch", "--scrape", _exporter.Url.Authority, "--poll", "200ms", "--every", "200ms", "--format", "events",
            "--metric", "wait_seconds", "--metric", "held_bytes", "--alert", "mean>200ms for 2", "--alert", "silent");
        IEnumerable<string> Fired() =>
            regen.Results.Where(each => each.Text("event") == "fired").Select(each => $"{each.Text("series")} {each.Text("rule")}").Order();

        regen.WaitUntil(() => Fired().Any());
        _exporter.Kill();
        regen.WaitUntil(() => Fired().Count() >= 3);

        Assert.Equal(["held_bytes silent", "wait_seconds mean>200ms for 2", "wait_seconds silent"], Fired());
        Assert.Contains("A rule is not applied to 'held_bytes'", regen.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Watch_AMistypedName_GetsTheNearest()
    {
        _exporter.Start();

        var outcome = InProcess.Run($"watch --scrape {_exporter.Url}metrics --metric node_laod1");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("The nearest names are node_load1, ", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Library_GivesTheSameValues()
    {
        _folder.Write("queue.prom", "depth 7\n");
        _exporter.Start();
        var token = TestContext.Current.CancellationToken;
        var source = new ScrapeSource(
            new ScrapeOptions { Urls = [new(_exporter.Url, "metrics")], Metrics = ["depth"], Poll = TimeSpan.FromMilliseconds(50) });

        var result = await source.ConfidenceIntervals(new() { Refresh = Refresh.EveryObservations(3) }, token).FirstAsync(token);

        Assert.Equal(("depth", 3, 7), (result.Series, result.Seen, result.SampleMean));
    }

    [Theory]
    [InlineData("--metric up", "--metric needs --scrape")]
    [InlineData("--poll 1s", "--poll needs --scrape")]
    [InlineData("--scrape 127.0.0.1:9", "--scrape needs --metric")]
    [InlineData("--scrape http://me:s3cr3t@127.0.0.1:9 --metric up", "--scrape: must not hold credentials")]
    [InlineData("--scrape 127.0.0.1:9 --metric rate(up)", "--metric: 'rate(up)' is not one name")]
    [InlineData("--scrape 127.0.0.1:9 --metric up --poll 1ms", "--poll: must be from 10ms")]
    [InlineData("--scrape 127.0.0.1:9 --metric up --step 1s", "--step has no use with --scrape")]
    [InlineData("--scrape 127.0.0.1:9 --metric up --where a=b", "name the series with --metric")]
    public void Flags_ThatAreBadOrHaveNoUse_AreRefusedBeforeAnyRequest(string flags, string expected)
    {
        var outcome = InProcess.Run($"watch {flags}");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("s3cr3t", outcome.Error, StringComparison.Ordinal);
    }

    public void Dispose()
    {
        _exporter.Dispose();
        _folder.Dispose();
    }
}
