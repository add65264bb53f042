namespace Regen.Cli.Tests.Notifications;

public sealed class NotifyFlagsTests : IDisposable
{
    private readonly Hook _hook = new();
    private readonly TempFolder _folder = new();

    public void Dispose()
    {
        _hook.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(200, 0, "The webhook took the test message.")]
    [InlineData(404, 1, "The webhook answered 404.")]
    public void TestNotify_FromAConfigFile_SaysWhetherItWasTaken(int status, int code, string said)
    {
        _hook.AnswerWith(status);

        var outcome = InProcess.Run($"watch --test-notify --config {_folder.Write("c.json", $$"""{"Notify": "{{_hook.Url}}"}""")}");

        Assert.Equal((code, $"regen: {said}\n"), (outcome.ExitCode, outcome.Error));
        Assert.Equal(status == 200 ? ["fired regen-test", "cleared regen-test"] : [], _hook.Told);
    }

    [Fact]
    public void Notify_NotAUrl_IsRefusedWithoutBeingQuoted()
    {
        var outcome = InProcess.Run($"watch --alert mean>1 --notify hooks.example/{Hook.Secret}");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("--notify: must be a URL", outcome.Error);
        Assert.DoesNotContain(Hook.Secret, outcome.Error);
    }
}
