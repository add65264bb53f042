using System.Text.Json;
using Regen.Connectors.Notifications;
using Regen.Streaming;
using static Regen.Cli.Tests.Notifications.Telling;

namespace Regen.Cli.Tests.Notifications;

public sealed class AlertCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public AlertCommandTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "The commands are for sh.");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Command_GetsEachEventAsALineAndNeverAsCode()
    {
        var key = $"'\"; touch {_folder["hit"]} #$(touch {_folder["hit"]})";
        using var run = new Telling(new NotificationOptions { OnAlert = [$"cat >> {_folder["events"]}"] });

        run.Announce(Fired(key), Cleared(key));
        run.AwaitDelivery();

        var events = File.ReadAllLines(_folder["events"]).Select(line => JsonElement.Parse(line));
        Assert.Equal([("fired", key), ("cleared", key)], events.Select(news => (news.Text("event"), news.Text("series"))));
        Assert.False(File.Exists(_folder["hit"]));
    }

    [Fact]
    public void Command_ThatFails_IsLoggedWithItsComplaintAndRunAgain()
    {
        var command = $"test -e {_folder["tried"]} || {{ touch {_folder["tried"]}; echo no route >&2; exit 7; }}";
        using var run = new Telling(new NotificationOptions { OnAlert = [command] });

        run.Announce(Fired("a"));
        run.AwaitDelivery();

        Assert.Equal((1, 1), (run.Health.NotificationFailures.Value, run.Health.Notifications.Value));
        Assert.Contains("the alert command exited with 7", run.Log);
    }

    [Fact]
    public async Task Command_ThatHangs_IsEndedWithItsChildren()
    {
        var command = new AlertCommand("command", $"(while :; do touch {_folder["alive"]}; sleep 0.1; done) & wait")
        {
            Patience = TimeSpan.FromSeconds(1),
        };

        var failure = await TestMessage.SendAsync(command, TimeProvider.System, TestContext.Current.CancellationToken);
        await Task.Delay(200, TestContext.Current.CancellationToken);
        File.Delete(_folder["alive"]);
        await Task.Delay(500, TestContext.Current.CancellationToken);

        Assert.Equal("did not finish within 1 s", failure.Reason);
        Assert.False(File.Exists(_folder["alive"]));
    }
}
