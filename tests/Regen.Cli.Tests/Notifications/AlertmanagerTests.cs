using System.Diagnostics;
using System.Text.Json;
using Regen.Cli.Tests.Web;
using Regen.Streaming;
using static Regen.Cli.Tests.Notifications.Telling;

namespace Regen.Cli.Tests.Notifications;

/// <summary>Against a real Alertmanager on loopback, which passes its pages on to a <see cref="Hook"/>.</summary>
public sealed class AlertmanagerTests : IDisposable
{
    private readonly string _program = Installed.Program("prometheus-alertmanager", "alertmanager");
    private readonly Uri _url = new($"http://127.0.0.1:{Served.FreePort()}/am/");
    private readonly TempFolder _folder = new();
    private readonly Hook _pager = new();
    private Process _server;

    public void Dispose()
    {
        Stop();
        _pager.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Alert_WithAwkwardLabelsAndATimeAhead_IsPagedAndResolved()
    {
        Start();
        using var run = new Telling(new NotificationOptions { Alertmanager = [_url.AbsoluteUri] });
        var fired = Fired("/pay") with
        {
            Labels = new Dictionary<string, string> { ["http.route"] = "/pay", ["alertname"] = "x", ["9 lives"] = "\u001b", ["none"] = "" },
            Since = DateTimeOffset.UtcNow.AddHours(3),
        };

        run.Announce(fired);
        Wait.Until(() => _pager.Messages.Length == 1, () => run.Log);
        run.Announce(fired with { Kind = SeriesEventKind.Cleared });
        Wait.Until(() => _pager.Messages.Length == 2, () => run.Log);

        Assert.Equal(["firing", "resolved"], _pager.Messages.Select(page => page.Text("status")));
        var alert = _pager.Messages[0].GetProperty("alerts")[0];
        Assert.Equal(
            [
                "alertname=RegenAlertFiring", @"exported_9_lives=\u001b", "exported_alertname=x", "http_route=/pay", "rule=mean>5",
                "series=/pay",
            ],
            alert.GetProperty("labels").EnumerateObject().Select(label => $"{label.Name}={label.Value}").Order(StringComparer.Ordinal));
        Assert.Equal("id-/pay", alert.GetProperty("annotations").Text("id"));
    }

    [Fact]
    public void Alert_AfterBothHaveRestarted_IsRepeatedFromTheCheckpoint()
    {
        var options = new NotificationOptions { Alertmanager = [_url.AbsoluteUri] };
        byte[] saved;
        Start();
        using (var first = new Telling(options))
        {
            first.Announce(Fired("open"), Fired("over"), Cleared("over"));
            first.AwaitDelivery();
            saved = first.Notifier.Save(_ => true);
        }

        using var second = new Telling(options);
        second.Notifier.Restore(saved);
        Stop();
        Start();

        Wait.Until(() => Active() is ["open"], () => second.Log);
    }

    private string[] Active()
    {
        using var client = Served.NewClient(_url);
        try
        {
            var alerts = JsonElement.Parse(client.GetStringAsync("api/v2/alerts").GetAwaiter().GetResult());
            return [.. alerts.EnumerateArray().Select(alert => alert.GetProperty("labels").Text("series"))];
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    private void Start()
    {
        var config = $$"""
            route: {receiver: pager, group_by: ['...'], group_wait: 0s, group_interval: 1s}
            receivers: [{name: pager, webhook_configs: [{url: '{{_pager.Url}}'}]}]
            """;
        _server = Process.Start(_program,
        [
            $"--config.file={_folder.Write("config.yml", config)}", $"--storage.path={_folder["data"]}", "--log.level=error",
            $"--web.listen-address={_url.Authority}", $"--web.external-url={_url}", "--cluster.listen-address=",
        ]);
        Wait.Until(() => Active() is not null);
    }

    private void Stop()
    {
        _server?.Kill();
        _server?.WaitForExit();
        _server?.Dispose();
        _server = null;
    }
}
