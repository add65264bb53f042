using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Commands;

public sealed class KillTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Watch_KilledAndRestartedOnAFollowedFile_GivesWhatAnalyzeGives()
    {
        string[] estimate = ["--key", "host", "--stat", "mean,p95", "--format", "json"];
        var text = "host,value\n" + Rows(Waits(9000), (wait, i) => $"{"ab"[i % 2]},{wait}");

        // The checkpoint falls inside the warm-up and inside a line. The kill loses rows that were read after it.
        var (saved, lost) = (text.IndexOf('.', text.Length / 4), text.Length * 3 / 4);
        var file = _folder.Write("waits.csv", text[..saved]);
        string[] watch = ["watch", file, "--follow", "--every", "500", "--checkpoint", _folder["state"], .. estimate];
        using (var first = RegenProcess.Start(watch))
        {
            first.WaitUntil(() => File.Exists(_folder["state"]));
            File.AppendAllText(file, text[saved..lost]);
            first.WaitUntil(() => first.Results.Any(result => result.Number("seen") >= 3000));
            first.Kill();
        }

        File.AppendAllText(file, text[lost..]);
        using var second = RegenProcess.Start(watch);
        second.WaitUntil(() => second.Results.Count(result => result.Number("seen") == 4500) == 4);

        Assert.Equal(InProcess.Run(["analyze", file, .. estimate]).Succeeded().Lines, second.Lines[^4..]);
        Assert.InRange(second.Results[0].Number("seen"), 1500, 4000);
    }
}
