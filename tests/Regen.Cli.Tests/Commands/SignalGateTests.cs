using System.Text.Json;

namespace Regen.Cli.Tests.Commands;

public sealed class SignalGateTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0, 0, "", "no-worse", 0)]
    [InlineData(0.002, 0.002, "", "no-worse", 0)]
    [InlineData(0, 0.59, "", "worse", 3)]
    [InlineData(0, 1, "", "worse", 3)]
    [InlineData(0.001, 0.01, "", "worse", 3)]
    [InlineData(0.001, 0.01, "--threshold 10ms", "worse", 3)]
    [InlineData(0.001, 0.01, "--threshold 0.5", "worse", 3)]
    [InlineData(0.001, 0.01, "--stat errors --threshold 0.5", "no-worse", 0)]
    [InlineData(0, 0.59, "--higher-is-better", "worse", 3)]
    [InlineData(0.05, 0, "", "better", 0)]
    [InlineData(0, 0, "--error-margin 0.001%", "unsure", 4)]
    public void Compare_WithErrors_ExitsAsItsGravestRow(double before, double after, string flags, string verdict, int code)
    {
        var run = Compare(Requests(1, before), Requests(2, after), $"--errors status>=500 {flags}");

        Assert.Equal((verdict, code), (VerdictOf(run, "errors"), run.ExitCode));
    }

    [Theory]
    [InlineData(8000, 11_000, 0.2)]
    [InlineData(8000, 9000, 1)]
    [InlineData(10_000, 20_000, 0.59)]
    [InlineData(19_000, 20_000, 1)]
    [InlineData(0, 1000, 1)]
    public void Compare_CandidateThatHadAnOutage_IsWorse(int from, int to, double errors)
    {
        var run = Compare(Requests(1, 0), Requests(2, errors, during: from..to), "--errors status>=500");

        Assert.Equal(("worse", 3), (VerdictOf(run, "errors"), run.ExitCode));
    }

    [Theory]
    [InlineData("rate", 50, "worse")]
    [InlineData("rate", 100, "no-worse")]
    [InlineData("rate", 200, "better")]
    [InlineData("count", 50, "worse")]
    [InlineData("count", 100, "no-worse")]
    public void Compare_OfTraffic_TakesMoreAsBetter(string statistic, int perSecond, string verdict)
    {
        var run = Compare(Requests(1, 0), Requests(2, 0, perSecond), $"--stat mean,{statistic} --threshold 10ms");

        Assert.Equal(verdict, VerdictOf(run, statistic));
    }

    [Theory]
    [InlineData("max<10", 0)]
    [InlineData("max<9", 3)]
    [InlineData("min>1", 3)]
    [InlineData("count>=4", 0)]
    [InlineData("count>4", 3)]
    public void Require_OfAnExactStatistic_JudgesAllTheValuesAsTheyAre(string rule, int code)
    {
        const string Rows = "run,ms\na,1\na,2\nb,5\nb,9\n";

        Assert.Equal(code, InProcess.Run($"analyze --value ms --require {rule}", Rows).ExitCode);
        Assert.Equal(code, InProcess.Run($"analyze --value ms --run run --require {rule}", Rows).ExitCode);
    }

    [Theory]
    [InlineData(0.02, 3)]
    [InlineData(0.002, 0)]
    [InlineData(-0.02, 0)]
    public void Require_OfTheTimeToALimit_PassesWhenItIsFarOffOrNever(double perMinute, int code)
    {
        // After 2,000 minutes at 0.02, 10 are left, which is 500 minutes.
        var random = new Random(1);
        var rows = "time,used\n" + Data.Rows(Enumerable.Range(0, 2000), (minute, _) =>
            $"{1_700_000_000 + (60 * minute)},{50 + (perMinute * minute) + (0.01 * random.NextDouble())}");

        Assert.Equal(code, InProcess.Run("analyze --stat time-to:100 --require time-to:100>1d", rows).ExitCode);
    }

    private static string VerdictOf(Outcome run, string statistic) =>
        run.Results.Select(ComparisonOf).Single(comparison => comparison.Text("statistic") == statistic).Text("verdict");

    private static JsonElement ComparisonOf(JsonElement line) => line.TryGetProperty("comparison", out var inner) ? inner : line;

    /// <summary>200 seconds at a fixed pace. Latencies are uniform from 10 to 20 ms, whether or not a request fails.</summary>
    private string Requests(int seed, double errors, int perSecond = 100, Range? during = null)
    {
        var random = new Random(seed);
        bool MayFail(int row) => during is not { } rows || (row >= rows.Start.Value && row < rows.End.Value);
        int Status(int row) => random.NextDouble() < errors && MayFail(row) ? 500 : 200;
        return _folder.Write($"{seed}.csv", "time,status,ms\n" + Data.Rows(Enumerable.Range(0, 200 * perSecond), (row, _) =>
            $"{1_700_000_000 + ((double)row / perSecond):F3},{Status(row)},{10 + (10 * random.NextDouble()):F2}"));
    }

    private static Outcome Compare(string baseline, string candidate, string flags) => InProcess.Run(
        ["compare", baseline, candidate, .. $"--value ms --format json {flags}".Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
}
