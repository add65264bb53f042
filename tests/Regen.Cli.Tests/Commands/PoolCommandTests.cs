namespace Regen.Cli.Tests.Commands;

public sealed class PoolCommandTests : IDisposable
{
    // Nine tenths of the traffic is quick, and the rest is ten times slower.
    private static readonly double[] Quick = [.. Data.Waits(18_000, seed: 1).Select(wait => wait + 1)];
    private static readonly double[] Slow = [.. Data.Waits(2000, seed: 2).Select(wait => 10 * (wait + 1))];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Pool_GivesTheStatisticsOfAllTheValues()
    {
        const string Flags = "--stat mean,p95,max,variance --keep-quantiles --every 1000";
        double[] all = [.. Quick.Concat(Slow).Order()];

        var run = InProcess.Run(["pool", Replica("a", Quick, Flags), Replica("b", Slow, Flags), "--format", "json"]).Succeeded();

        Assert.Equal(["mean", "p95", "max"], run.Results.Select(result => result.Text("statistic")));
        Assert.Equal(all.Average(), run.Results[0].Number("estimate"), 9);
        Assert.InRange(run.Results[1].Number("estimate") / all[18_999], 0.99, 1.01);
        Assert.Equal((all[^1], 2), (run.Results[2].Number("estimate"), run.Results[2].Number("replicas")));
        Assert.Contains("'variance' cannot be pooled", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mean<6ms", 0)]
    [InlineData("mean<3ms", 3)]
    [InlineData("mean{route=/pay}<6ms", 0)]
    [InlineData("mean{route=/cart}<6ms", 4)]
    [InlineData("p99<1s", 4)]
    public void Require_JudgesThePool(string rule, int code) =>
        Assert.Equal(code, InProcess.Run(["pool", Replica("a", Quick), Replica("b", Slow), "--require", rule]).ExitCode);

    [Fact]
    public void Require_KnowsOfTheRowsThatAReplicaLacked()
    {
        var lacking = Replica("b", [.. Slow, .. Enumerable.Repeat(double.NaN, 5000)]);
        string[] pool = ["pool", Replica("a", Quick), lacking, "--require", "mean<6"];

        Assert.Equal((4, 0), (InProcess.Run(pool).ExitCode, InProcess.Run([.. pool, "--max-missing", "25%"]).ExitCode));
    }

    [Fact]
    public void AList_AsTheServerGivesIt_IsRead()
    {
        var list = $"[{File.ReadAllText(Replica("a", Quick))}]";

        Assert.Equal(18_000, InProcess.Run("pool - --format json", list).Results.Single().Number("observations"));
    }

    [Theory]
    [InlineData("", "holds no results")]
    [InlineData("wait\n1\n", "does not hold results")]
    [InlineData("""{"series":"a","status":"ok","verdict":"worse"}""", "holds a comparison")]
    public void AFile_WithNoResults_FailsTheRun(string text, string message)
    {
        var run = InProcess.Run(["pool", Replica("a", Quick), _folder.Write("b", text)]);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
    }

    private string Replica(string name, double[] waits, string flags = "") => _folder.Write(name, InProcess.Run(
        $"analyze --key route --value wait_ms --format json {flags}".Trim(),
        "route,wait_ms\n" + Data.Rows(waits, (wait, _) => $"/pay,{wait}")).Output);
}
