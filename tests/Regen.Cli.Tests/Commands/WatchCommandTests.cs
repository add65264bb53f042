using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Commands;

public sealed class WatchCommandTests : IDisposable
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Watch_InputEnds_PrintsTheJsonThatAnalyzeDoes()
    {
        var input = Column(Waits(5000));

        Assert.Equal(InProcess.Run("analyze --format json", input).Lines.Single(), InProcess.Run("watch", input).Succeeded().Lines[^1]);
    }

    [Fact]
    public void Watch_EveryCount_PublishesWithoutWaitingForMoreInput()
    {
        using var run = new LiveRun(["watch", "--every", "100"]);

        run.Write(Column(Waits(250)));
        run.WaitUntil(() => run.Results.Length == 2);

        Assert.Equal([100, 200, 250], run.CloseInput().Succeeded().Results.Select(result => result.Number("seen")));
    }

    [Fact]
    public void Watch_SilentInput_StillRefreshesSavesAndGoesIdle()
    {
        using var run = new LiveRun(["watch", "--checkpoint", _folder["state"], "--idle-after", "1m", "--alert", "idle"]);

        run.Write(Column(Waits(500)));
        run.AdvanceUntil(Second, () => run.Results is [.., var last] && last.Number("seen") == 500);
        run.AdvanceUntil(Second, () => File.Exists(_folder["state"]));
        run.AdvanceUntil(10 * Second, () => run.Results[^1].Text("status") == "idle");

        Assert.Equal("idle", run.Results[^1].GetProperty("alerts")[0].GetString());
        run.Stop().Succeeded();
    }

    [Fact]
    public void Watch_ExpiredSeries_MakesRoomAndStartsAfresh()
    {
        using var run = new LiveRun(["watch", "--key", "k", "--value", "v", "--max-series", "1", "--expire-after", "30s"]);
        run.Write("k,v\na,1\na,2\n");
        run.AdvanceUntil(10 * Second, () => run.Results is [.., var last] && last.Text("status") == "idle");

        run.Write("b,3\n");
        var last = run.CloseInput().Succeeded().Results[^1];

        Assert.Equal(("b", 1), (last.Text("series"), last.Number("seen")));
    }

    [Fact]
    public void Watch_PastTheCapOnSeries_CountsTheRefusedAndCarriesOn()
    {
        var outcome = InProcess.Run("watch --key k --max-series 2 --every 100", "k,value\na,1\nb,2\nc,3\nc,3\nd,4\na,5\n").Succeeded();

        Assert.Equal([("a", 2.0), ("b", 1.0)], outcome.Results.Select(result => (result.Text("series"), result.Number("seen"))));
        Assert.Contains("--max-series: 3.", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--atom 0")]
    [InlineData("--atom 0 --time t --window 1h")]
    [InlineData("--atom 0 --time t --weight time")]
    public void Watch_OneSeriesPassesTheRetainedLimit_TheOthersCarryOnAndTheRunFailsAtItsEnd(string flags)
    {
        var options = $"--key k --value v --stat correlation:1 --max-retained-values 300 --format json {flags}";
        var input = "t,k,v\n" + Rows(Waits(1000), (wait, i) => $"{1_700_000_000 + i},{(i % 5 == 4 ? "quiet" : "busy")},{wait}");

        var outcome = InProcess.Run($"watch {options} --every end", input);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Single(
            outcome.Error.Split('\n'),
            line => line.Contains("'busy'", StringComparison.Ordinal) && line.Contains("--max-retained-values", StringComparison.Ordinal));
        Assert.InRange(outcome.Results[0].Number("seen"), 300, 310);
        Assert.Equal(InProcess.Run($"analyze {options} --where k=quiet", input).Succeeded().Lines.Single(), outcome.Lines[1]);
    }

    [Fact]
    public void Watch_OnlySeriesPassesTheRetainedLimit_FailsWithoutWaitingForTheInputToEnd()
    {
        using var run = new LiveRun(["watch", "--atom", "0", "--stat", "correlation:1", "--max-retained-values", "50"]);

        run.Write(Column(Waits(100)));
        run.WaitUntil(() => run.Error.Contains("--max-retained-values", StringComparison.Ordinal));

        Assert.DoesNotContain("carry on", run.Error, StringComparison.Ordinal);
        Assert.Equal(1, run.CloseInput().ExitCode);
    }

    [Fact]
    public void Watch_WindowWithNoTimeColumn_UsesTheClock()
    {
        using var run = new LiveRun(["watch", "--window", "1m", "--atom", "0", "--every", "400", "--idle-after", "never"]);
        run.Write(Column(Enumerable.Range(0, 400).Select(i => i % 2 * 100.0)));
        run.WaitUntil(() => run.Results.Length == 1);

        run.Clock.Advance(TimeSpan.FromHours(1));
        run.Write("0\n");
        for (var i = 0; i < 4; i++)
        {
            run.Write(Rows(Enumerable.Range(0, 100), (value, _) => $"{(value + 1) % 2 * 2}"));
        }

        var last = run.CloseInput().Succeeded().Results[^1];
        Assert.Equal(801, last.Number("seen"));
        Assert.InRange(last.Number("observations"), 400, 403);
    }

    [Fact]
    public void Watch_StoppedAndResumedOnAPipe_GivesWhatOneRunGives()
    {
        var waits = Waits(3000);
        string[] command = ["watch", "--every", "1000", "--checkpoint", _folder["state"]];
        using (var first = new LiveRun(command))
        {
            first.Write(Column(waits[..1000]));
            first.WaitUntil(() => first.Results.Length == 1);
            first.Stop().Succeeded();
        }

        var second = InProcess.Run(command, Column(waits[1000..])).Succeeded();

        Assert.Equal(InProcess.Run("analyze --format json", Column(waits)).Lines.Single(), second.Lines[^1]);
    }

    [Theory]
    [InlineData("--seed", "9", "seed=9")]
    [InlineData("--where", "value=0", "where=value=0")]
    [InlineData("--every", "7", "damaged")]
    public void Watch_UnsuitableCheckpoint_IsRefusedAndLeftUntouched(string flag, string value, string reason)
    {
        string[] command = ["watch", "--checkpoint", _folder["state"]];
        InProcess.Run(command, Column(Waits(100))).Succeeded();
        var saved = File.ReadAllBytes(_folder["state"]);
        if (reason == "damaged")
        {
            File.WriteAllBytes(_folder["state"], saved = saved[..^20]);
        }

        var outcome = InProcess.Run([.. command, flag, value], Column(Waits(100)));

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(reason, outcome.Error, StringComparison.Ordinal);
        Assert.Equal(saved, File.ReadAllBytes(_folder["state"]));
    }

    [Fact]
    public void Watch_CheckpointCannotBeWritten_WarnsCarriesOnAndTriesAgain()
    {
        var obstacle = Directory.CreateDirectory(_folder["state.tmp"]);
        using var run = new LiveRun(["watch", "--checkpoint", _folder["state"]]);
        run.Write(Column(Waits(100)));
        run.AdvanceUntil(5 * Second, () => run.Error.Contains("Cannot write the checkpoint", StringComparison.Ordinal));

        obstacle.Delete();
        run.AdvanceUntil(5 * Second, () => File.Exists(_folder["state"]));

        run.Stop().Succeeded();
    }

    [Fact]
    public void Watch_FaultInTheInput_KeepsWhatCameBefore()
    {
        using var run = new LiveRun(["watch", "--strict", "--every", "100", "--checkpoint", _folder["state"]]);
        run.Write(Column(Waits(100)));
        run.WaitUntil(() => run.Results.Length == 1);

        run.Write("oops\n");

        Assert.Equal(1, run.CloseInput().ExitCode);
        Assert.Equal(101, InProcess.Run(["watch", "--checkpoint", _folder["state"]], "value\n1\n").Succeeded().Results[^1].Number("seen"));
    }
}
