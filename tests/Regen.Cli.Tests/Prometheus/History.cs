using System.Globalization;
using Regen.Cli.Tests.Web;
using Regen.Models;

namespace Regen.Cli.Tests.Prometheus;

/// <summary>
/// A real Prometheus on loopback, started when first wanted, that holds more seconds of known series than one query may return.
/// </summary>
public sealed class History : IAsyncDisposable
{
    public const int Steps = 12_000;

    private readonly Lazy<Task<PrometheusServer>> _server = new(StartAsync);

    public static long Start { get; } = DateTimeOffset.UtcNow.AddDays(-1).ToUnixTimeSeconds();

    /// <summary>The values of <c>wait_seconds</c> for a version: v2 is twice as slow as v1.</summary>
    public static double[] Waits(string version) =>
        version == "v1" ? Model.MM1(0.5).Values(Steps, 1) : Model.MM1(0.5, serviceRate: 0.5).Values(Steps, 2);

    public async Task<Uri> Url() => (await _server.Value).Url;

    public async ValueTask DisposeAsync()
    {
        if (_server is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await _server.Value).DisposeAsync();
        }
    }

    private static async Task<PrometheusServer> StartAsync()
    {
        static IEnumerable<string> Lines(string series, IEnumerable<double> values) =>
            values.Select((value, step) => string.Create(CultureInfo.InvariantCulture, $"{series} {value} {Start + step}"));

        var folder = new TempFolder();
        File.WriteAllText(folder["history.txt"], string.Join('\n',
        [
            .. Lines("""wait_seconds{queue="mail",version="v1"}""", Waits("v1")),
            .. Lines("""wait_seconds{queue="mail",version="v2"}""", Waits("v2")),
            .. Lines("jobs_total", Enumerable.Range(0, 100).Select(step => 3.0 * step)),
            "# EOF\n",
        ]));
        await Installed.Promtool(["tsdb", "create-blocks-from", "openmetrics", folder["history.txt"], folder["data"]]);
        var server = new PrometheusServer(folder, config: "");
        await server.Eventually("vector(1)");
        return server;
    }
}
