namespace Regen.Cli.Tests.Commands;

/// <summary>No gate passes on part of the data.</summary>
public sealed class MissingRowsTests
{
    private const string Pattern = @"--pattern took=(?<wait>\d+)";

    [Theory]
    [InlineData("", "n/a", 333, 4)]
    [InlineData("", "n/a", 900, 4)]
    [InlineData("", "n/a", 3, 0)]
    [InlineData("--max-missing 40%", "n/a", 333, 0)]
    [InlineData("--max-missing 0", "n/a", 3, 4)]
    [InlineData(Pattern, "timed out", 333, 4)]
    [InlineData(Pattern, "timed out", 900, 4)]
    [InlineData(Pattern, "timed out", 3, 0)]
    [InlineData(Pattern + " --max-missing 100%", "timed out", 900, 0)]
    public void Require_WithRowsThatGaveNoValue_PassesOnlyWithinTheLimit(string flags, string failure, int perThousand, int code)
    {
        var rows = Data.Rows(Latencies(20_000), (value, row) => $"{(row * 7 % 1000 < perThousand ? failure : $"took={value}")}");

        var run = InProcess.Run($"analyze --require p95<200 {flags}".Trim(), flags.StartsWith(Pattern, StringComparison.Ordinal)
            ? rows
            : "wait\n" + rows.Replace("took=", "", StringComparison.Ordinal));

        Assert.Equal(code, run.ExitCode);
    }

    [Fact]
    public void Require_WhenNoLineMatchesAnyMore_StopsPassing()
    {
        var rows = Data.Rows(Latencies(20_000), (value, _) => $"took={value}") + string.Concat(Enumerable.Repeat("timed out\n", 100));

        var results = InProcess.Run($"watch --require mean<200 --every 1000 --format json {Pattern}", rows).Results;

        Assert.Equal(["pass", "undecided"], results[^2..].Select(result => result.GetProperty("requirements")[0].Text("outcome")));
    }

    [Fact]
    public void RowsWithNoKey_AreCounted_AlsoWhenTheNewestRowIsFirst()
    {
        var rows = Data.Rows(Latencies(3000), (value, row) => $"{(row % 4 == 3 ? "timed out" : $"at={1_773_478_800 - row} took={value}")}");

        var run = InProcess.Run(@"analyze --require mean<200 --pattern at=(?<time>\d+).took=(?<wait>\d+) --row-order newest-first", rows);

        Assert.Contains("lacks 25% of its rows", run.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("compare")]
    [InlineData("watch")]
    [InlineData("watch --window 10000")]
    public void ACanary_ThatWasHealthyForLong_AndNowTimesOut_IsNotAcceptable(string command)
    {
        var healthy = Canary(100_000);
        var failing = Data.Rows(Latencies(400), (value, row) => $"v{1 + (row % 2)},{(row % 2 == 1 && row % 10 != 1 ? "timeout" : value)}");

        Assert.Equal(0, InProcess.Run($"{command} --by version=v1 --threshold 20%", healthy).ExitCode);
        Assert.Equal(4, InProcess.Run($"{command} --by version=v1 --threshold 20%", healthy + failing).ExitCode);
    }

    [Fact]
    public void AKey_ThatIsRefused_LeavesTheVerdictUnsure()
    {
        var rows = "route,version,wait\n" + Data.Rows(Latencies(40_000), (value, row) => $"/a,v{1 + (row % 2)},{value}") + "/b,v2,900\n";

        var run = InProcess.Run("watch --key route --value wait --by version=v1 --max-series 2 --every 1000 --format json", rows);

        Assert.Equal(["no-worse", "unsure"], run.Results[^2..].Select(result => result.Text("verdict")));
        Assert.Contains("refused", run.Results[^1].Text("explanation"), StringComparison.Ordinal);
    }

    [Fact]
    public void A101stCandidate_IsRefusedAndCounted_AlsoAfterARestart()
    {
        using var folder = new TempFolder();
        var file = folder.Write("requests.csv", Canary(20_000) + Data.Rows(Enumerable.Range(0, 150), (user, _) => $"user{user},50"));
        string[] watch = ["watch", file, "--by", "version=v1", "--checkpoint", folder["state"], "--format", "json"];

        var (first, again) = (InProcess.Run(watch), InProcess.Run(watch));

        Assert.Contains("past the limit on candidates: 51.", first.Error, StringComparison.Ordinal);
        Assert.All([first, again], run =>
        {
            Assert.Equal((4, 100), (run.ExitCode, run.Results.DistinctBy(result => result.GetProperty("candidate").Text("name")).Count()));
            Assert.All(run.Results[^100..], result => Assert.Equal("unsure", result.Text("verdict")));
        });
    }

    [Theory]
    [InlineData(100, "no-worse")]
    [InlineData(4000, "unsure")]
    public void ABlankSide_IsASkippedRow_AndNoCandidate(int blanks, string verdict)
    {
        var rows = Canary(20_000).Insert("version,wait\n".Length, string.Concat(Enumerable.Repeat(",50\n", blanks)));

        var only = Assert.Single(InProcess.Run("compare --by version=v1 --format json", rows).Results);

        Assert.Equal(("v2", verdict), (only.GetProperty("candidate").Text("name"), only.Text("verdict")));
    }

    [Theory]
    [InlineData("analyze --require mean<200", 3000, 0)]
    [InlineData("analyze --require mean<200", 1500, 4)]
    [InlineData("compare --by version=v1", 3000, 0)]
    [InlineData("compare --by version=v1", 1500, 4)]
    public void ASeriesOfASavedPrometheusReply_ThatStopsHalfway_PassesNoGate(string command, int points, int code)
    {
        static string Series(string version, int count) => $$"""{"metric":{"__name__":"wait","version":"{{version}}"},"values":["""
            + string.Join(',', Latencies(count).Select((value, step) => $"[{1_767_225_600 + (60 * step)},\"{value}\"]")) + "]}";
        var reply = """{"status":"success","data":{"resultType":"matrix","result":["""
            + Series("v1", 3000) + "," + Series("v2", points) + "]}}";

        var run = InProcess.Run(command + " --format json", reply);

        Assert.Equal((code, code == 4), (run.ExitCode, run.Output.Contains("ended at 2026-01-02 00:59:00Z", StringComparison.Ordinal)));
    }

    private static string Canary(int rows) => "version,wait\n" + Data.Rows(Latencies(rows), (value, row) => $"v{1 + (row % 2)},{value}");

    private static IEnumerable<int> Latencies(int count)
    {
        var random = new Random(1);
        return Enumerable.Range(0, count).Select(_ => random.Next(30, 70));
    }
}
