namespace Regen.Cli.Tests.Commands;

public sealed class SignalFlagTests
{
    // Long enough for most rows to be read in bulk.
    private const int Rows = 6000;

    // Ten rows a second. Every tenth is a 503 that has no latency, and every tenth a 404.
    private static readonly string Requests = "time,route,status,ms\n" + Data.Rows(Data.Waits(Rows), (wait, row) =>
        $"{1_700_000_000 + (row / 10.0)},{(row % 2 == 0 ? "/pay" : "/health")},{StatusOf(row)},{(row % 10 == 0 ? "timeout" : wait)}");

    [Theory]
    [InlineData("status>=500", 0.1)]
    [InlineData("status~^[45]", 0.2)]
    [InlineData("status=404 --errors status=503", 0.2)]
    [InlineData("status!=200 --errors status!=404", 0.1)]
    [InlineData("status>=500 --errors route=/health", 0.6)]
    [InlineData("status>=500 --where route!~^/health", 0.2)]
    public void Errors_CountsRowsWithoutAValueToo(string conditions, double share)
    {
        var results = InProcess.Run($"analyze --value ms --format json --errors {conditions}", Requests).Succeeded().Results;

        Assert.Equal(["mean", "errors"], results.Select(result => result.Text("statistic")));
        Assert.Equal(share, results[1].Number("overall"), 12);
    }

    [Fact]
    public void Errors_WhenEveryRequestFails_FailsTheRequirement()
    {
        var rows = "status,ms\n" + string.Concat(Enumerable.Repeat("503,timeout\n", 500));

        Assert.Equal(3, InProcess.Run("analyze --value ms --errors status>=500 --require errors<1%", rows).ExitCode);
    }

    [Fact]
    public void Errors_WhenManyRowsHaveNoStatus_PassesNothing()
    {
        var rows = "status,ms\n" + Data.Rows(Data.Waits(Rows), (wait, row) => $"{(row % 3 == 0 ? "-" : "200")},{wait}");

        Assert.Equal(4, InProcess.Run("analyze --value ms --errors status>=500 --require errors<1%", rows).ExitCode);
    }

    [Fact]
    public void RateAndErrors_NeedNoValueColumn()
    {
        var results = InProcess.Run("analyze --stat rate --errors status>=500 --format json", Requests).Succeeded().Results;

        Assert.Equal(10, results[0].Number("overall"), 4);
        Assert.Equal((0.1, "rows"), (Math.Round(results[1].Number("overall"), 12), results[1].Text("series")));
    }

    [Theory]
    [InlineData("status<400", 4800)]
    [InlineData("status>200 --where status<=404", 600)]
    [InlineData("status=200 --where status=404", 5400)]
    [InlineData("status!=503 --where route~pay$", 2400)]
    public void Where_KeepsTheRowsThatMeetItsConditions(string conditions, int count) =>
        Assert.Equal(count, InProcess.Run($"analyze --value ms --format json --where {conditions}", Requests).Results[0].Number("seen"));

    [Theory]
    [InlineData("a>b", "1")]
    [InlineData("a>b", "x")]
    [InlineData("a", "~x")]
    [InlineData("a~b", "<1")]
    public void Where_OnAColumnOrTextWithASignInIt_ComparesTheText(string column, string text)
    {
        var rows = $"{column},value\n{text},1\nother,5\n{text},3\n";

        Assert.Equal(2, InProcess.Run($"analyze --format json --where {column}={text}", rows).Succeeded().Results[0].Number("overall"));
    }

    [Fact]
    public void Weight_CountsEachRowSoManyTimes_AndARowOfNoWeightIsNotMissing()
    {
        var rows = "ratio,requests\n" + string.Concat(Enumerable.Repeat("0.5,10\n0.1,90\nNaN,0\n", Rows / 3));

        var result = InProcess.Run("analyze --value ratio --weight requests --format json", rows).Succeeded().Results[0];

        Assert.Equal((0.14, 0), (Math.Round(result.Number("overall"), 12), result.Number("skipped")));
    }

    [Fact]
    public void Counter_GivesRisesInASecond_ThatThresholdsCanHaveUnitsFor()
    {
        // 1,000 or 3,000 bytes in each ten seconds, and a reset after every hundred readings.
        var rows = "time,sent_bytes_total\n" + Data.Rows(
            Enumerable.Range(0, 401), (row, _) => $"{1_700_000_000 + (10 * row)},{(2000 * (row % 100 + 1)) - (1000 * ((row + 1) % 2))}");

        var result = InProcess.Run("analyze --counter --require mean>1kB/s --format json", rows);

        Assert.Equal((200, 3), (result.Results[0].Number("overall"), result.ExitCode));
    }

    [Theory]
    [InlineData("wait\n900\n1100\n", "--unit ms")]
    [InlineData("wait\n900\n1.1s\n", "--unit ms")]
    [InlineData("ms\n900\n1100\n", "")]
    [InlineData("seconds\n0.9\n1.1\n", "")]
    public void Unit_LetsAThresholdHaveOne(string rows, string flags)
    {
        Assert.Equal(0, InProcess.Run($"analyze --require max<1.2s {flags}", rows).ExitCode);
        Assert.Equal(3, InProcess.Run($"analyze --require max<1050ms {flags}", rows).ExitCode);
    }

    [Fact]
    public void RunOfEachRow_GivesStudentsInterval()
    {
        // The deviation of 100 to 109 is 3.02765, and t with nine degrees of freedom is 2.26216.
        var result = InProcess.Run("analyze --run @row --format json", Data.Column(Enumerable.Range(100, 10).Select(Convert.ToDouble)));

        Assert.Equal(104.5 + (2.26216 * 3.02765 / Math.Sqrt(10)), result.Succeeded().Results[0].Number("upper"), 4);
    }

    [Theory]
    [InlineData("--value ms --errors stats>=500", 1, "no column 'stats' for --errors")]
    [InlineData("--value ms --where stats<400", 1, "no column 'stats' for --where")]
    [InlineData("--value ms --weight n", 1, "Line 3: the weight '-2' is negative")]
    [InlineData("--value ms --errors status>=many", 2, "must be followed by a plain number")]
    [InlineData("--value ms --stat errors", 2, "errors needs --errors")]
    [InlineData("--value ms --run @row --require p95<9", 2, "too few for p95")]
    [InlineData("--value ms --unit 5", 2, "--unit: must be a unit")]
    [InlineData("--value ms --counter", 1, "--counter needs timestamps")]
    public void Mistake_NamesItsCause(string flags, int code, string message)
    {
        using var folder = new TempFolder();
        var run = InProcess.Run(["analyze", folder.Write("rows.csv", "status,ms,n\n200,5,1\n200,6,-2\n"), .. flags.Split(' ')]);

        Assert.Contains(message, run.Error);
        Assert.Equal(code, run.ExitCode);
    }

    [Theory]
    [InlineData("status", "200", "502", "--errors 'status>=500'")]
    [InlineData("status", "200", "0", "--errors 'status<1'")]
    [InlineData("success", "true", "false", "--errors 'success=false'")]
    [InlineData("exit_code", "0", "137", "--errors 'exit_code!=0'")]
    [InlineData("error", "", "refused", "--errors 'error!='")]
    [InlineData("status", "200", "404", null)]
    [InlineData("status", "0", "0", null)]
    public void Gate_OnLatencyAlone_NamesTheErrorsToAdd(string column, string good, string late, string? advice)
    {
        var rows = $"{column},ms\n" + Data.Rows(Data.Waits(Rows), (wait, row) => $"{(row < Rows - 50 ? good : late)},{wait}");

        var warning = InProcess.Run("analyze --value ms --require mean<9", rows).Error;

        Assert.Equal(advice is not null, warning.Contains("shows failures in 50 of 6,000 rows", StringComparison.Ordinal));
        Assert.Contains(advice ?? "", warning);
        Assert.DoesNotContain("failures", InProcess.Run("analyze --value ms", rows).Error);
    }

    private static int StatusOf(int row) => (row % 10) switch { 0 => 503, 2 => 404, _ => 200 };
}
