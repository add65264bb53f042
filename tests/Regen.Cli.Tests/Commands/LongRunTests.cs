using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Commands;

/// <summary>What must not stop a <c>watch</c>, or cost it its state.</summary>
public sealed partial class LongRunTests : IDisposable
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("10")]
    [InlineData("1s")]
    public void Watch_OutputStuck_SavesIsNotReadyAndStopsWhenAsked(string every)
    {
        var input = Column(Waits(200));
        File.WriteAllText(_folder["in.csv"], input);
        string[] command = ["watch", _folder["in.csv"], "--checkpoint", _folder["state"]];
        using var run = new LiveRun([.. command, "--every", every, "--follow", "--serve", "0"], outputIsRead: false);

        run.AdvanceUntil(Second, () => File.Exists(_folder["state"]));
        run.WaitUntil(() => Readiness(run) is (HttpStatusCode.ServiceUnavailable, var reason)
            && reason.Contains("Standard output", StringComparison.Ordinal));
        var outcome = run.Stop().Succeeded();

        Assert.Contains("without writing the last results", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(InProcess.Run("watch", input).Lines[^1], InProcess.Run(command).Succeeded().Lines[^1]);
    }

    [Fact]
    public void Watch_OutputStuckForAWhile_LosesNoCountedResult()
    {
        using var run = new LiveRun(["watch", "--every", "1", "--atom", "0", "--method", "normal"], outputIsRead: false);
        run.Write(Column(Waits(1000)));
        run.WaitUntil(() => run.Error.Contains("not being read", StringComparison.Ordinal));

        run.OutputIsRead.Set();

        Assert.Equal(Enumerable.Range(1, 1000), run.CloseInput().Succeeded().Results.Select(result => (int)result.Number("seen")));
    }

    [Fact]
    public void Watch_OutputStuckForAWhile_TimedResultsStillReachThePageAndThenTheReader()
    {
        using var run = new LiveRun(["watch", "--every", "1s", "--serve", "0", "--idle-after", "never"], outputIsRead: false);
        run.Write("v\n1\n");
        run.AdvanceUntil(Second, () => run.Error.Contains("not being read", StringComparison.Ordinal));
        foreach (var seen in (int[])[2, 3])
        {
            run.Write("2\n");
            run.AdvanceUntil(Second, () => Get(run, "results").Body.Contains($"\"seen\":{seen},", StringComparison.Ordinal));
        }

        run.OutputIsRead.Set();
        run.WaitUntil(() => run.Results.Length == 2 && Readiness(run).Status == HttpStatusCode.OK);

        Assert.Equal([1, 3], run.Results.Select(result => result.Number("seen")));
    }

    [Fact]
    public void Watch_RealPipeThatNobodyReads_SavesAndExitsOnASignal()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs signals, and a pipe that can be asked for room.");
        File.WriteAllText(_folder["in.csv"], Column(Waits(2000)));
        string[] command = ["watch", _folder["in.csv"], "--checkpoint", _folder["state"], "--atom", "0", "--method", "normal"];
        using var regen = new RegenProcess([.. command, "--follow", "--every", "1"], readsOutput: false);
        regen.WaitUntil(() => regen.Error.Contains("not being read", StringComparison.Ordinal));

        regen.Signal("TERM");

        Assert.Equal(0, regen.WaitForExit());
        var resumed = InProcess.Run(command).Succeeded();
        Assert.Contains("Resuming", resumed.Error, StringComparison.Ordinal);
        Assert.Equal(2000, resumed.Results[^1].Number("seen"));
    }

    [Fact]
    public void Watch_FileSizeLimit_IsAFailedSaveLikeAnyOther()
    {
        Assert.SkipUnless(File.Exists("/usr/bin/prlimit"), "Needs prlimit.");
        using var regen = RegenProcess.Start("watch", "--every", "1000", "--checkpoint", _folder["state"]);
        regen.Input.Write(Column(Waits(1000)));
        regen.WaitUntil(() => regen.Lines.Length == 1);

        Process.Start("/usr/bin/prlimit", [$"--pid={regen.Id}", "--fsize=1000:"]).WaitForExit();
        regen.Input.Write("1\n");
        regen.WaitUntil(() => regen.Error.Contains("ulimit -f", StringComparison.Ordinal));
        Process.Start("/usr/bin/prlimit", [$"--pid={regen.Id}", "--fsize=unlimited:"]).WaitForExit();
        regen.Input.Close();

        Assert.Equal(0, regen.WaitForExit());
        Assert.True(new FileInfo(_folder["state"]).Length > 1000);
    }

    [Fact]
    public void Watch_FollowedFileNotThereYet_WaitsAndIsNotReadyUntilItIs()
    {
        using var run = new LiveRun(["watch", _folder["in.csv"], "--follow", "--every", "2", "--serve", "0"]);
        run.WaitUntil(() => run.Error.Contains("Waiting for it", StringComparison.Ordinal));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, Readiness(run).Status);

        File.WriteAllText(_folder["in.csv"], "v\n1\n2\n");
        run.WaitUntil(() => run.Results.Length == 1);

        Assert.Equal(HttpStatusCode.OK, Readiness(run).Status);
        run.Stop().Succeeded();
    }

    [Fact]
    public void Watch_StoppedBeforeItsFileAppears_ExitsWithZero()
    {
        using var run = new LiveRun(["watch", _folder["in.csv"], "--follow", "--checkpoint", _folder["state"]]);
        run.WaitUntil(() => run.Error.Contains("Waiting for it", StringComparison.Ordinal));

        Assert.Empty(run.Stop().Succeeded().Output);
    }

    [Theory]
    [InlineData("analyze", 300, "")]
    [InlineData("watch", 300, "")]
    [InlineData("watch", 300, "--atom 0")]
    [InlineData("watch", 300, "--time t --window 1d")]
    [InlineData("watch", 300, "--time t --weight time")]
    [InlineData("watch", 2500, "")]
    public void OneKeyPastTheRetainedLimit_StopsAloneAndItsResultSaysSo(string command, int limit, string flags)
    {
        var options = $"--key k --value v --stat correlation:1 --max-retained-values {limit} --format json --scope all {flags}";
        var input = "t,k,v\n" + Rows(Waits(4000), (wait, i) => $"{1_700_000_000 + i},{(i % 20 == 4 ? "quiet" : "busy")},{wait}");

        var outcome = InProcess.Run($"{command} {options} --every end", input);

        Assert.Equal((1, 2), (outcome.ExitCode, outcome.Lines.Length));
        Assert.Equal("idle", outcome.Results[0].Text("status"));
        Assert.Contains("has stopped", outcome.Results[0].Text("explanation"), StringComparison.Ordinal);
        Assert.Equal(InProcess.Run($"analyze {options} --where k=quiet", input).Succeeded().Lines.Single(), outcome.Lines[1]);
    }

    [Fact]
    public void Watch_TimestampIn2099_IsWarnedOfOnceAndTheWindowMovesOnAlsoAfterARestart()
    {
        const long Start = 1_700_000_000, In2099 = 4_080_000_000;
        string[] command = ["watch", _folder["in.csv"], "--time", "t", "--value", "v", "--window", "1h", "--checkpoint", _folder["state"]];
        File.WriteAllText(_folder["in.csv"], "t,v\n" + Rows(Waits(5000), (wait, i) => $"{(i == 4000 ? In2099 : Start + i)},{wait}"));
        var first = InProcess.Run(command).Succeeded();
        File.AppendAllText(_folder["in.csv"], Rows(Waits(5000, seed: 2), (wait, i) => $"{Start + 5000 + i},{wait}"));

        var second = InProcess.Run(command).Succeeded();

        Assert.Contains("leapt far ahead", first.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("leapt", second.Error, StringComparison.Ordinal);
        Assert.Equal((10_000, 1), (second.Results[^1].Number("seen"), second.Results[^1].Number("futureTimestamps")));
        Assert.InRange(second.Results[^1].Number("observations"), 3300, 3601);
    }

    [Theory]
    [InlineData("--stat mean", "--stat mean --alert p99>30", "p99")]
    [InlineData("--stat mean,p95", "--stat p95,mean --alert p99>30", null)]
    [InlineData("--stat mean", "--stat mean --level 0.9 --method normal --replicates 199", null)]
    public void Watch_ResumedUnderOtherOptions_CarriesOnAndNamesWhatStartsFromNow(string before, string after, string? afresh)
    {
        var waits = Waits(6000);
        string[] checkpoint = ["--checkpoint", _folder["state"]];
        InProcess.Run(["watch", .. checkpoint, .. before.Split(' ')], Column(waits[..3000])).Succeeded();

        var resumed = InProcess.Run(["watch", .. checkpoint, "--every", "end", .. after.Split(' ')], Column(waits[3000..])).Succeeded();

        Assert.Equal(afresh is not null, resumed.Error.Contains($"{afresh} needs, so that starts from now", StringComparison.Ordinal));
        Assert.All(
            resumed.Results.Where(result => result.Text("statistic") != afresh),
            result => Assert.Equal(6000, result.Number("observations")));

        // A new statistic also gets the latest values, which a checkpoint holds in case a change is found among them.
        Assert.All(
            resumed.Results.Where(result => result.Text("statistic") == afresh),
            result => Assert.InRange(result.Number("observations"), 3000, 3128));
    }

    private static (HttpStatusCode Status, string Body) Readiness(LiveRun run) => Get(run, "readyz");

    private static (HttpStatusCode Status, string Body) Get(LiveRun run, string route)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var reply = client.Send(new HttpRequestMessage(HttpMethod.Get, Address().Match(run.Error).Value + route));
        using var body = new StreamReader(reply.Content.ReadAsStream());
        return (reply.StatusCode, body.ReadToEnd());
    }

    [GeneratedRegex(@"http://\S+/")]
    private static partial Regex Address();
}
