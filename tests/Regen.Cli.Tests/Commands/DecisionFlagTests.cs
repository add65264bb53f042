namespace Regen.Cli.Tests.Commands;

public sealed class DecisionFlagTests
{
    // Their true mean is 1 s, and the interval about ±0.08.
    private static readonly string Waits = "wait_s\n" + Data.Rows(Data.Waits(20_000), (wait, _) => $"{wait}");

    [Theory]
    [InlineData("analyze --require mean<1500ms", "pass", 0)]
    [InlineData("analyze --require mean<500ms", "fail", 3)]
    [InlineData("watch --require mean<500ms", "fail", 3)]
    [InlineData("watch --require mean<1500ms --alert mean>0.1", "pass", 0)]
    [InlineData("analyze --require p95<1min", "pass", 0)]
    [InlineData("analyze --require above:1000<0.01%", "undecided", 4)]
    public void Require_IsListed_AndDecidesTheExitCode(string line, string outcome, int code)
    {
        var run = InProcess.Run(line + " --format json", Waits);

        var listed = Assert.Single(run.Results[^1].GetProperty("requirements").EnumerateArray());
        Assert.Equal((line.Split(' ')[2], outcome, code), (listed.Text("rule"), listed.Text("outcome"), run.ExitCode));
    }

    [Theory]
    [InlineData("analyze", "mean<2", "fail")]
    [InlineData("analyze", "mean<5", "undecided")]
    [InlineData("watch", "mean<2", "fail")]
    [InlineData("watch", "mean<5", "undecided")]
    [InlineData("watch", "mean<30", "pass")]
    public void Require_AfterAnIncidentThatIsOver_JudgesAllTheValues(string command, string rule, string outcome)
    {
        // Calm at 1, but for a tenth of the time at 21: the mean of all is 3.
        var rows = Data.Column(Data.Waits(20_000).Select((wait, row) => row is >= 8000 and < 10_000 ? wait + 20 : wait));

        var last = InProcess.Run($"{command} --require {rule} --format json", rows).Results[^1];

        Assert.Equal(outcome, last.GetProperty("requirements")[0].Text("outcome"));
    }

    [Theory]
    [InlineData("mean{route=/quick}<5", 0)]
    [InlineData("mean{route!~^/q}<5", 3)]
    [InlineData("mean{route=/typo}<5", 4)]
    public void Require_WithASelector_JudgesTheSeriesThatItPicks_AndNeverPassesOnNone(string rule, int code)
    {
        var rows = "route,wait\n" + Data.Rows(Data.Waits(5000), (wait, _) => $"/quick,{wait}\n/slow,{wait + 10}");

        var run = InProcess.Run($"analyze --key route --require {rule}", rows);

        Assert.Equal((code, code == 4), (run.ExitCode, run.Error.Contains("warning: The selector", StringComparison.Ordinal)));
    }

    [Fact]
    public void Require_OnTruths_JudgesTheirRate()
    {
        var rows = "success\n" + Data.Rows(Enumerable.Range(0, 1000), (row, _) => $"{(row % 10 == 0 ? "false" : "true")}");

        Assert.Equal(3, InProcess.Run("analyze --value success --require mean>0.95", rows).ExitCode);
    }

    [Theory]
    [InlineData("--alert mean>500ms", 3)]
    [InlineData("--alert mean>1500ms", 0)]
    [InlineData("--alert mean>5KiB", 2)]
    public void AThreshold_TakesItsUnitFromTheColumn_AlsoWithAKey(string flags, int code) => Assert.Equal(
        code,
        InProcess.Run($"analyze --key host {flags}", "host,wait_s\n" + Data.Rows(Data.Waits(20_000), (wait, _) => $"a,{wait}")).ExitCode);

    [Fact]
    public void AThresholdWithAUnit_AndValuesWithNone_IsAnError()
    {
        var run = InProcess.Run("analyze --require mean<5ms", Data.Column(Data.Waits(100)));

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("Give a plain number", run.Error);
    }

    [Fact]
    public void Precision_StopsReading_UnlessAFileHasMoreToSay()
    {
        using var folder = new TempFolder();
        var file = folder.Write("waits.csv", "host,wait_s\n" + Data.Rows(Data.Waits(60_000), (wait, _) => $"a,{wait}"));
        double Seen(string flags) =>
            InProcess.Run($"analyze {file} --precision 15% --format json {flags}").Succeeded().Results[0].Number("seen");

        Assert.InRange(Seen(""), 4000, 30_000);
        Assert.Equal(60_000, Seen("--key host"));
        Assert.Equal(60_000, Seen("--require mean<5"));
        Assert.Equal(Seen(""), Seen($"--checkpoint {folder["state"]}"));
        Assert.Equal(60_000, Seen($"--checkpoint {folder["state"]} --require mean<5"));
    }

    [Fact]
    public void Precision_ThatIsNotReached_IsUndecided()
    {
        var run = InProcess.Run("analyze --precision 10ms --format json", Waits);

        // The asymptotic variance is 29, so ±0.01 takes 1.1 million values.
        Assert.Equal(4, run.ExitCode);
        Assert.InRange(run.Results[0].Number("needed"), 1.1e6, 3.3e6);
    }

    [Fact]
    public void Run_GivesStudentsIntervalAcrossTheRuns_AndAReport()
    {
        using var folder = new TempFolder();
        var result = InProcess.Run(
            $"analyze --run day --value wait --format json --report {folder["r.html"]}", "day,wait\nmo,8\nmo,10\ntu,10\nwe,11\n")
            .Succeeded().Results.Single();

        Assert.Equal(
            ("wait", 3, 10, 9.75), (result.Text("series"), result.Number("runs"), result.Number("estimate"), result.Number("overall")));
        Assert.Equal(10 - (4.302653 / Math.Sqrt(3)), result.Number("lower"), 5);
        Assert.Contains("The runs: mean", File.ReadAllText(folder["r.html"]));
    }
}
