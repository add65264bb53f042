using Regen.Cli.Tests.Web;

namespace Regen.Cli.Tests.Prometheus;

public sealed class VictoriaMetricsTests
{
    [Fact]
    public async Task Watch_AServerThatHidesItsLatestSeconds_ReadsEachSampleOnce()
    {
        using var folder = new TempFolder();
        using var server = new LoopbackServer(
            "victoria-metrics", address => [$"-httpListenAddr={address}", $"-storageDataPath={folder["data"]}", "-loggerLevel=ERROR"]);
        server.Start();

        // The range ends within the 30 seconds that are hidden. The values are 1 to 100, so their mean is 50.5.
        var token = TestContext.Current.CancellationToken;
        var start = DateTimeOffset.UtcNow.ToUnixTimeSeconds() - 120;
        var lines = Enumerable.Range(1, 100).Select(second => FormattableString.Invariant($"depth {second} {(start + second) * 1000}\n"));
        using var client = Served.NewClient(server.Url);
        using var samples = new StringContent(string.Concat(lines));
        (await client.PostAsync("api/v1/import/prometheus", samples, token)).EnsureSuccessStatusCode();
        Wait.Until(() => LoopbackServer.Answers(new Uri(server.Url, "internal/force_flush")) is true
            && client.GetStringAsync("api/v1/export?match=depth", token).Result.Contains(",100]", StringComparison.Ordinal));

        var result = InProcess.Run(
            $"watch --prometheus {server.Url} --query depth --from {start + 1} --to {start + 100} --step 1s --every end --scope all")
            .Succeeded().Results[^1];

        Assert.Equal((100, 50.5), (result.Number("seen"), result.Number("overall")));
    }
}
