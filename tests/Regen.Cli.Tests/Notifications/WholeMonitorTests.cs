using System.Diagnostics;
using System.Text.Json;
using Regen.Cli.Tests.Web;

namespace Regen.Cli.Tests.Notifications;

/// <summary>The real tool following a log, with a webhook, and its page in a browser behind nginx.</summary>
[Collection(nameof(Chromium))]
public sealed class WholeMonitorTests(Chromium chromium) : IDisposable
{
    private static readonly DateTime Start = DateTime.UtcNow.AddDays(-1);

    private readonly TempFolder _folder = new();
    private readonly Hook _hook = new();
    private readonly int _port = Served.FreePort();
    private Process _nginx;
    private int _seconds;

    public void Dispose()
    {
        _nginx?.Kill();
        _nginx?.WaitForExit();
        _nginx?.Dispose();
        _hook.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task Incident_AcrossARestart_IsToldOnceAndStaysOnThePage()
    {
        _folder.Write("log.csv", "time,route,ms\n");
        Log(minutes: 20, level: 50);
        Log(minutes: 10, level: 900);
        Log(minutes: 20, level: 50);
        using var first = Watch();
        await using var tab = await chromium.Open(Proxy());
        await tab.Shows("#incidents .badge", "cleared");

        Log(minutes: 10, level: 900);
        first.WaitUntil(() => _hook.Told.Length > 0);
        await tab.Shows("#incidents .badge", "firing", "cleared");
        first.Signal("TERM");
        Assert.Equal(0, first.WaitForExit());
        await tab.Shows("#connection", "ended");
        Log(minutes: 10, level: 50);
        using var second = Watch();
        second.WaitUntil(() => _hook.Told.Length > 1);

        await tab.Shows("#incidents .badge", "cleared", "cleared");
        await tab.Page.ClickAsync("#incidents li a");
        await tab.Has("#cards .legend li:text-is('incident')", 1);
        Assert.Equal(["fired /pay", "cleared /pay"], _hook.Told);
        var latest = JsonElement.Parse(await tab.Page.EvaluateAsync<string>("fetch('incidents').then(reply => reply.text())"))[0];
        Assert.All(_hook.Events, news => Assert.Equal(latest.Text("id"), news.Text("id")));
        Assert.All(tab.Requests, url => Assert.Contains("/ops/regen/", url));
        Assert.DoesNotContain(Hook.Secret, first.Error + second.Error);
    }

    private void Log(int minutes, double level)
    {
        var from = _seconds;
        _seconds += 60 * minutes;
        var rows = Data.Rows(Data.Waits(60 * minutes, from), (wait, i) => $"{Start.AddSeconds(from + i):O},/pay,{level + wait}");
        File.AppendAllText(_folder["log.csv"], rows);
    }

    private RegenProcess Watch()
    {
        var regen = new RegenProcess(
            [
                "watch", _folder["log.csv"], "--follow", "--key", "route", "--value", "ms", "--alert", "mean>200", "--every", "200ms",
                "--checkpoint", _folder["state"], "--serve", $"{_port}",
            ],
            new Dictionary<string, string> { ["REGEN_NOTIFY"] = _hook.Url });
        regen.WaitUntil(() => regen.Lines.Length > 0);
        return regen;
    }

    private Uri Proxy()
    {
        var url = new Uri($"http://127.0.0.1:{Served.FreePort()}/ops/regen/");
        string[] buffers = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var config = $$"""
            daemon off; master_process off; pid nginx.pid; events {}
            http {
              access_log off; {{string.Concat(buffers.Select(kind => $"{kind}_temp_path {kind}; "))}}
              server { listen {{url.Authority}}; location /ops/regen/ { proxy_pass http://127.0.0.1:{{_port}}/; } }
            }
            """;
        _nginx = Process.Start(
            Installed.Program("nginx"), ["-p", _folder["."], "-e", "error.log", "-c", _folder.Write("nginx.conf", config)]);
        Wait.Until(() => File.Exists(_folder["nginx.pid"]));
        return url;
    }
}
