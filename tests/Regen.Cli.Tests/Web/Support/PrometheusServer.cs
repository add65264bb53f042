using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text.Json;

namespace Regen.Cli.Tests.Web;

/// <summary>A real Prometheus on loopback.</summary>
internal sealed class PrometheusServer : IAsyncDisposable
{
    private readonly TempFolder _folder;
    private readonly Process _process;
    private readonly HttpClient _client;

    /// <summary>Scrapes one target, with the configuration and rules of monitoring/.</summary>
    public PrometheusServer(string target, string path = "/metrics")
        : this(
            new TempFolder(),
            File.ReadAllText(Example("prometheus.yml")).Replace("15s", "1s").Replace("127.0.0.1:8080", target)
                + $"    metrics_path: {path}\n")
    {
    }

    /// <summary>Serves what the folder has under data/, and deletes the folder at the end.</summary>
    public PrometheusServer(TempFolder folder, string config)
    {
        var program = Installed.Program("prometheus");
        _folder = folder;
        File.Copy(Example("alerts.yml"), _folder["alerts.yml"]);
        Url = new Uri($"http://127.0.0.1:{Served.FreePort()}/");
        _client = Served.NewClient(Url);
        _process = Process.Start(program,
        [
            $"--config.file={_folder.Write("prometheus.yml", config)}",
            $"--storage.tsdb.path={_folder["data"]}",
            $"--web.listen-address={Url.Authority}",
            "--log.level=error",
        ]);
    }

    public Uri Url { get; }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "monitoring", name);

    /// <summary>Waits until a query gives that many samples, or else any.</summary>
    public async Task<Found[]> Eventually(string query, int? count = null)
    {
        var data = await Await(
            $"query?query={Uri.EscapeDataString(query)}",
            data => data.GetProperty("result").GetArrayLength() is var found && (count is null ? found > 0 : found == count));
        return [.. data.GetProperty("result").EnumerateArray().Select(sample => new Found(sample))];
    }

    /// <summary>Waits until every rule has been evaluated with no error.</summary>
    public Task EvaluatesEveryRule() => Await("rules", data => data.GetProperty("groups").EnumerateArray()
        .SelectMany(group => group.GetProperty("rules").EnumerateArray()).All(rule => rule.GetProperty("health").GetString() == "ok"));

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync(CancellationToken.None);
        _process.Dispose();
        _client.Dispose();
        _folder.Dispose();
    }

    private async Task<JsonElement> Await(string call, Func<JsonElement, bool> isRight)
    {
        var last = "no answer";
        for (var watch = Stopwatch.StartNew(); watch.Elapsed < Wait.Patience; await Task.Delay(100, Token))
        {
            try
            {
                last = await _client.GetStringAsync($"/api/v1/{call}", Token);
                if (JsonElement.Parse(last).GetProperty("data") is var data && isRight(data))
                {
                    return data;
                }
            }
            catch (HttpRequestException e) when (e.StatusCode is null or HttpStatusCode.ServiceUnavailable)
            {
                // Prometheus is still starting.
            }
        }

        throw new TimeoutException($"{Uri.UnescapeDataString(call)}: {last[..Math.Min(last.Length, 2000)]}");
    }

    internal sealed record Found(JsonElement Sample)
    {
        public double Value => double.Parse(Sample.GetProperty("value")[1].GetString()!, CultureInfo.InvariantCulture);

        public string Label(string name) => Sample.GetProperty("metric").TryGetProperty(name, out var value) ? value.GetString()! : "";
    }
}
