using System.Diagnostics.Metrics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using Regen.Models;
using Regen.Streaming;
using static Regen.Cli.Tests.Web.PrometheusServer;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

/// <summary>Our metrics and the files under monitoring/, against the real Prometheus tools.</summary>
public sealed class PrometheusTests : IDisposable
{
    private static readonly string[] Keys = ["orders", AwkwardKey, "line\nbreak\r\ttab", "ends in \\", "日本語 😀", ""];

    private readonly Served _served = new(0, "mean>5");

    public PrometheusTests()
    {
        Array.ForEach(Keys, key => _served.Board.Publish(Result(key, 6, Status.Stalled, alert: "mean>5")));
        var labels = new Dictionary<string, string> { ["le"] = "1", ["__name__"] = "x", ["a-b"] = "\e", ["a.b"] = "", ["日本"] = "語" };
        _served.Board.Publish(new(Result("labelled").Estimate with { Labels = labels, Unit = "{item}/s" }));
        _served.Board.Publish(Result("new", 1e-300, Status.Collecting, "above:0.5") with { Topic = "t", Partition = 0, Partial = false });
    }

    public void Dispose() => _served.Dispose();

    [Fact]
    public async Task Promtool_OurMetrics_FindsNothingToSay() =>
        Assert.Empty(await Installed.Promtool(["check", "metrics"], await _served.Get("/metrics")));

    [Fact]
    public async Task Promtool_ExampleConfigAndRules_AreValidAndPassTheirTests()
    {
        Assert.Contains("11 rules found", await Installed.Promtool(["check", "config", Example("prometheus.yml")]));
        Assert.Contains("SUCCESS", await Installed.Promtool(["test", "rules", Example("alerts.test.yml")]));
    }

    [Fact]
    public async Task Prometheus_ScrapingTheTool_KeepsEachKeyAndAnswersEveryQuery()
    {
        await using var prometheus = new PrometheusServer(_served.Url.Authority);

        var firing = await prometheus.Eventually("""ALERTS{alertname="RegenAlertFiring"}""", count: Keys.Length);

        Assert.Equal(Keys.Select(key => key.Replace("\r", @"\u000d").Replace("\t", @"\u0009")).Order(),
            firing.Select(s => s.Label("series")).Order());
        Assert.Equal(5.5, (await prometheus.Eventually("""regen_lower{series="orders"}""", count: 1))[0].Value);
        await AnswersEveryQuery(prometheus, "orders");
        await AnswersEveryQuery(prometheus, AwkwardKey);
        _served.Board.Publish(new(Result("orders", 6, Status.Stalled).Estimate with { Epoch = 2 }));
        _served.Board.Health.Report(RunPart.Checkpoints, "Stuck.");
        await prometheus.Eventually("""ALERTS{alertname="RegenSeriesChanged",series="orders"}""", count: 1);
        await prometheus.Eventually("""ALERTS{alertname="RegenStuck"}""", count: 1);
        _served.Board.Remove(new("orders"));
        await prometheus.Eventually("""{__name__=~"regen_.*",series="orders"}""", count: 0);
    }

    [Theory]
    [InlineData("/metrics")]
    [InlineData("/regen/metrics")]
    public async Task Prometheus_ScrapingAnAppOf213Series_HasEveryStatusAndAnswersEveryQuery(string path)
    {
        await using var app = await Exporting(series: 213);
        await using var prometheus = new PrometheusServer(app.Url.Authority, path);

        await prometheus.Eventually("""regen_status_code{series!=""}""", count: 2 * 213);
        var firing = await prometheus.Eventually("""ALERTS{alertname="RegenAlertFiring"}""", count: 1);

        Assert.Equal(["wait{queue.name=0}", "mean>0.1", "0", "ms"],
            new[] { "series", "rule", "queue_name", "unit" }.Select(firing[0].Label));
        await AnswersEveryQuery(prometheus, "wait{queue.name=0}");
        await prometheus.Eventually("""ALERTS{alertname="RegenMetricsOverflow"}""", count: 0);
    }

    [Fact]
    public async Task Prometheus_ScrapingPastOpenTelemetrysLimit_SaysSoUnlessItIsRaised()
    {
        await using var app = await Exporting(series: 1001);
        await using var raised = await Exporting(series: 1001, limit: 20_000);
        await using var prometheus = new PrometheusServer(app.Url.Authority);

        await prometheus.Eventually("""ALERTS{alertname="RegenMetricsOverflow"}""", count: 1);
        Assert.Equal(2 * 1001 * 7, Regex.Count(await raised.Get("/metrics"), "^regen_status{.*series=", RegexOptions.Multiline));
    }

    // An app whose first queue is slow enough to fire its rule, with OpenTelemetry's exporter at /metrics.
    private static async Task<HostedApp> Exporting(int series, int? limit = null)
    {
        var estimator = new EstimatorOptions { Cut = Cut.At(0), Statistics = [Statistic.Mean, Statistic.Percentile(90)] };
        var app = await HostedApp.Start(
            HostedApp.Options("mean>0.1") with { Estimator = estimator },
            new InstrumentSource("wait") { Tags = ["queue.name"] },
            services => services.AddOpenTelemetry().WithMetrics(metrics => metrics
                .AddMeter("Regen.Streaming")
                .AddView("regen.*", new MetricStreamConfiguration { CardinalityLimit = limit })
                .AddPrometheusExporter()),
            app =>
            {
                app.MapPrometheusScrapingEndpoint();
                app.MapRegen();
            });
        var waits = app.Services.GetRequiredService<IMeterFactory>().Create("test").CreateHistogram<double>("wait", "ms");
        foreach (var (wait, queue) in Model.MM1(0.5).Values(20_000, seed: 1).Select(wait => (wait, 0))
            .Concat(Enumerable.Range(1, series - 1).Select(i => (0.0, i))))
        {
            waits.Record(wait, new KeyValuePair<string, object?>("queue.name", queue));
        }

        await app.Pipeline.CompleteAsync();
        return app;
    }

    // A query of a name or a label that is not there gives nothing, and no error. So each must give something,
    // and a rule, whose condition may rightly be false, must find each metric that it selects.
    private static async Task AnswersEveryQuery(PrometheusServer prometheus, string series)
    {
        var dashboard = File.ReadAllText(Example("grafana-dashboard.json"));
        var queries = Regex.Matches(dashboard, "\"expr\": (\".*?[^\\\\]\")")
            .Select(match => JsonSerializer.Deserialize<string>(match.Groups[1].Value)!)
            .Select(query => Regex.Replace(query, @"\$__\w+", "1m").Replace("${series:raw}", series).Replace("$statistic", "mean"))

            // No epoch has begun yet, so the mark for one is asked with its comparison loosened.
            .Select(query => query.Replace("> min_over_time", ">= min_over_time")).ToList();
        var selected = Regex.Matches(dashboard + File.ReadAllText(Example("alerts.yml")), @"regen_\w+").Select(match => match.Value);
        Assert.Equal(Regex.Count(dashboard, "\"expr\""), queries.Count);
        foreach (var query in queries.Concat(selected).Append("""up{job="regen"} == 1""").Distinct())
        {
            await prometheus.Eventually(query);
        }

        await prometheus.EvaluatesEveryRule();
    }
}
