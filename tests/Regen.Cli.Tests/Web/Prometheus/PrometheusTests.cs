using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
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
        _served.Board.Publish(Result("new", 1e-300, Status.Collecting, "above:0.5") with { Topic = "t", Partition = 0, Partial = false });
    }

    public void Dispose() => _served.Dispose();

    [Fact]
    public async Task Promtool_OurMetrics_FindsNothingToSay() => Assert.Empty(await Installed.Promtool(["check", "metrics"], await _served.Get("/metrics")));

    [Fact]
    public async Task Promtool_ExampleConfigAndRules_AreValidAndPassTheirTests()
    {
        Assert.Contains("8 rules found", await Installed.Promtool(["check", "config", Example("prometheus.yml")]));
        Assert.Contains("SUCCESS", await Installed.Promtool(["test", "rules", Example("alerts.test.yml")]));
    }

    [Fact]
    public async Task Examples_EveryMetricTheyName_IsOneWeServe()
    {
        var metrics = await _served.Get("/metrics");

        var named = Regex.Matches(File.ReadAllText(Example("alerts.yml")) + File.ReadAllText(Example("grafana-dashboard.json")), @"regen_\w+");

        Assert.NotEmpty(named);
        Assert.All(named, name => Assert.Contains($"# TYPE {name.Value} ", metrics));
    }

    [Fact]
    public async Task Prometheus_OnLoopback_ScrapesUsAndAnswersTheDashboard()
    {
        using var folder = new TempFolder();
        var config = File.ReadAllText(Example("prometheus.yml")).Replace("15s", "200ms").Replace("127.0.0.1:8080", _served.Url.Authority);
        File.Copy(Example("alerts.yml"), folder["alerts.yml"]);
        var address = $"127.0.0.1:{FreePort()}";
        using var client = NewClient(new Uri($"http://{address}/"));
        using var prometheus = Process.Start(
            Installed.Program("prometheus"),
            [$"--config.file={folder.Write("prometheus.yml", config)}", $"--storage.tsdb.path={folder["data"]}", $"--web.listen-address={address}", "--log.level=error"]);
        try
        {
            var firing = await Eventually(client, """ALERTS{alertname="RegenAlertFiring"}""", found => found.Length == Keys.Length);
            Assert.Equal(Keys.Order(), firing.Select(sample => sample.GetProperty("metric").TryGetProperty("series", out var key) ? key.GetString() : "").Order());
            Assert.Equal("5.5", (await Eventually(client, """regen_lower{series="orders"}""", found => found.Length == 1))[0].GetProperty("value")[1].GetString());
            foreach (var query in DashboardQueries())
            {
                await Eventually(client, query, found => found.Length > 0);
            }

            _served.Board.Remove("orders", null, null);
            await Eventually(client, """{__name__=~"regen_.*",series="orders"}""", found => found.Length == 0);
        }
        finally
        {
            prometheus.Kill();
            await prometheus.WaitForExitAsync(CancellationToken.None);
        }
    }

    private static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "monitoring", name);

    // With the variables filled in, as Grafana would.
    private static IEnumerable<string> DashboardQueries() =>
        from panel in JsonElement.Parse(File.ReadAllText(Example("grafana-dashboard.json"))).GetProperty("panels").EnumerateArray()
        from target in panel.GetProperty("targets").EnumerateArray()
        select Regex.Replace(target.GetProperty("expr").GetString(), @"\$__\w+", "1m").Replace("$series", "orders").Replace("$statistic", "mean");

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static async Task<JsonElement[]> Eventually(HttpClient client, string query, Func<JsonElement[], bool> isRight)
    {
        var (token, last) = (TestContext.Current.CancellationToken, "no answer");
        for (var watch = Stopwatch.StartNew(); watch.Elapsed < Wait.Patience; await Task.Delay(100, token))
        {
            try
            {
                last = await client.GetStringAsync($"/api/v1/query?query={Uri.EscapeDataString(query)}", token);
                JsonElement[] found = [.. JsonElement.Parse(last).GetProperty("data").GetProperty("result").EnumerateArray()];
                if (isRight(found))
                {
                    return found;
                }
            }
            catch (HttpRequestException e) when (e.StatusCode is null or HttpStatusCode.ServiceUnavailable)
            {
                // Prometheus is still starting.
            }
        }

        throw new TimeoutException($"{query}: {last}");
    }
}
