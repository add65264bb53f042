using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Regen.Cli.Tests.Web;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Tests.Notifications;

public sealed class HostNotificationTests : IDisposable
{
    private readonly Hook _hook = new();
    private readonly TempFolder _folder = new();
    private DateTimeOffset _time = DateTimeOffset.UtcNow.AddDays(-1);

    public void Dispose()
    {
        _hook.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task Host_WhoseWebhookWasDownUntilARestart_TellsItAllOnceAndKeepsTheIncident()
    {
        _hook.AnswerWith(503);
        await using (var first = await Start($"{_hook.Url}?a=1,2"))
        {
            await Write(first, level: 50);
            await Write(first, level: 900);
            Wait.Until(() => first.Pipeline.Run.Health.Problem is not null);
            using var ready = await first.Client.GetAsync("regen/readyz", TestContext.Current.CancellationToken);
            Assert.Equal(503, (int)ready.StatusCode);
        }

        _hook.AnswerWith(200);
        await using var second = await Start(_hook.Url);
        await Write(second, level: 50);
        Wait.Until(() => _hook.Told.Length > 1);

        Assert.Equal(["fired wait", "cleared wait"], _hook.Told);
        var incident = JsonElement.Parse(await second.Get("regen/incidents")).EnumerateArray().Single();
        Assert.All(_hook.Events, news => Assert.Equal(incident.Text("id"), news.Text("id")));
    }

    [Fact]
    public async Task Host_WithAUrlThatIsNone_DoesNotStartOrQuoteIt()
    {
        var error = await Assert.ThrowsAsync<ArgumentException>(() => Start(Hook.Secret));

        Assert.StartsWith("Notify: must be a URL", error.Message);
        Assert.DoesNotContain(Hook.Secret, error.Message);
    }

    [Fact]
    public async Task SendTest_NamesOnlyTheReceiversThatFail()
    {
        using var broken = new Hook();
        broken.AnswerWith(403);

        var failures =
            await new NotificationOptions { Notify = [_hook.Url, broken.Url] }.SendTestAsync(TestContext.Current.CancellationToken);

        Assert.Equal(["The webhook 2 answered 403."], failures);
    }

    private Task<HostedApp> Start(string url)
    {
        var settings = new ConfigurationBuilder().AddInMemoryCollection([new("Notify", url)]).Build();
        return HostedApp.Start(
            HostedApp.Options("mean>200"),
            new InstrumentSource("unused"),
            services => services.AddRegen(settings).AddSingleton<ICheckpointStore>(_ => new CheckpointFile(_folder["state"])),
            app => app.MapRegen());
    }

    // Ten minutes of a value a second.
    private async Task Write(HostedApp app, double level)
    {
        foreach (var wait in Data.Waits(600))
        {
            await app.Pipeline.WriteAsync("wait", new Observation(level + wait) { Time = _time = _time.AddSeconds(1) });
        }
    }
}
