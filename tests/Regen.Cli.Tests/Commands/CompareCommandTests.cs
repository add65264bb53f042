using System.Text.Json;
using Regen.Cli.Terminal;
using Regen.Models;

namespace Regen.Cli.Tests.Commands;

public sealed class CompareCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0.8, "", "better", 0)]
    [InlineData(1.0, "", "no-worse", 0)]
    [InlineData(1.05, "", "unsure", 4)]
    [InlineData(1.2, "", "worse", 3)]
    [InlineData(1.2, "--higher-is-better", "better", 0)]
    [InlineData(1.2, "--threshold 0.03s", "no-worse", 0)]
    public void TwoFiles_GiveAVerdict_AndItsExitCode(double factor, string flags, string verdict, int code)
    {
        var outcome = InProcess.Run($"compare {File("a", 1, 1)} {File("b", factor, 2)} --format json {flags}");

        var found = Assert.Single(outcome.Results);
        Assert.Equal((code, verdict, "blocks"), (outcome.ExitCode, found.Text("verdict"), found.Text("basis")));
        Assert.InRange(factor - 1, found.Number("lower"), found.Number("upper"));
        Assert.Equal((4000, 1), (found.GetProperty("candidate").Number("observations"), found.GetProperty("candidate").Number("runs")));
        Assert.Contains("what differs between runs", found.Text("explanation"));
    }

    [Fact]
    public void Warmup_IsLeftOutOfBothSides_AndCounted()
    {
        var found = InProcess.Run($"compare {File("a", 1, 1)} {File("b", 1, 2)} --warmup 1500 --format json").Results.Single();

        Assert.Equal(2500, found.GetProperty("baseline").Number("observations"));
        Assert.Matches(
            "baseline, which the warm-up leaves out: 1,500.*candidate, which the warm-up leaves out: 1,500", found.Text("explanation"));
    }

    [Fact]
    public void RunsInFiles_OrInAColumn_GiveTheSameNumbers()
    {
        double[] levels = [1, 1.02, 0.98, 1.3, 1.32, 1.28];
        var files = levels.Select((level, run) => File($"r{run}", level, run)).ToArray();
        var rows = "version,run,wait_ms\n" + string.Concat(levels.Select((level, run) =>
            Data.Rows(Latencies(level, run), (wait, _) => $"v{1 + (run / 3)},{run},{wait}")));

        var apart =
            InProcess.Run(["compare", "--baseline", .. files[..3], "--candidate", .. files[3..], "--format", "json"]).Results.Single();
        var together = InProcess.Run("compare --value wait_ms --by version=v1 --run run --format json", rows).Results.Single();

        Assert.Equal(("runs", "worse", 3), (apart.Text("basis"), apart.Text("verdict"), apart.GetProperty("baseline").Number("runs")));
        Assert.Equal(apart.Number("lower"), together.Number("lower"), 9);
        Assert.Equal(apart.Number("upper"), together.Number("upper"), 9);
    }

    [Fact]
    public void ARunThatLacksAKey_KeepsThatKeyFromBeingAcceptable()
    {
        string Keyed(int run, params string[] keys) => _folder.Write($"r{run}", "route,wait\n"
            + string.Concat(keys.Select(key => Data.Rows(Latencies(run < 3 ? 1 : 0.5, run), (wait, _) => $"{key},{wait}"))));
        string[] files = [.. Enumerable.Range(0, 6).Select(run => Keyed(run, "/a", "/b")), Keyed(6, "/a")];

        var found =
            InProcess.Run(["compare", "--key", "route", "--format", "json", "--baseline", .. files[..3], "--candidate", .. files[3..]]);

        Assert.Equal(["better", "unsure"], found.Results.Select(result => result.Text("verdict")));
        Assert.Contains("1 run with no value", found.Results[1].Text("explanation"));
    }

    [Fact]
    public void AKeyOnOneSideOnly_IsListed()
    {
        string Keyed(string name, params string[] keys) => _folder.Write(name, "route,wait\n"
            + string.Concat(keys.Select(key => Data.Rows(Latencies(1, key.Length + name.Length), (wait, _) => $"{key},{wait}"))));
        var outcome = InProcess.Run($"compare {Keyed("a", "/both", "/old")} {Keyed("bb", "/new", "/both")} --key route --format json");

        Assert.Equal(
            [("/both", "no-worse"), ("/old", "unsure"), ("/new", "unsure")],
            outcome.Results.Select(found => (found.Text("series"), found.Text("verdict"))));
        Assert.Equal((4, JsonValueKind.Null), (outcome.ExitCode, outcome.Results[1].GetProperty("change").ValueKind));
    }

    [Theory]
    [InlineData("compare")]
    [InlineData("watch")]
    public void OneInput_IsPaired_UnlessTheCanaryDied(string command)
    {
        string Rows(int lastOfCanary) => "version,wait_ms\n" + Data.Rows(Latencies(1, 1), (wait, row) =>
            row % 5 == 0 && row < lastOfCanary ? (FormattableString)$"v2,{0.8 * wait}" : $"v1,{wait}");
        var (alive, dead) = (InProcess.Run($"{command} --by version=v1 --format json", Rows(4000)),
            InProcess.Run($"{command} --by version=v1 --format json", Rows(3000)));

        Assert.Equal((0, "paired", "better"), (alive.ExitCode, alive.Results[^1].Text("basis"), alive.Results[^1].Text("verdict")));
        Assert.Equal((4, "unsure"), (dead.ExitCode, dead.Results[^1].Text("verdict")));
        Assert.All(alive.Results, found => Assert.Equal("v1", found.GetProperty("baseline").Text("name")));
    }

    [Fact]
    public void ABaselineThatIsNotThere_IsUnsure_AndTheSidesAreNamed()
    {
        var outcome = InProcess.Run("compare --by version=V1", "version,wait\nv1,1\nv2,2\n");

        Assert.Equal(4, outcome.ExitCode);
        Assert.Contains("Nothing has version=V1. The input has v1, v2.", outcome.Error);
    }

    [Fact]
    public void TheTable_HasTheSidesTheChangeAndTheVerdict_AndFitsATerminal()
    {
        var line = $"compare {File("a", 1, 1)} {File("b", 1.2, 2)}";

        Assert.Matches(
            @"wait_ms +mean +(99|100)\.\d +1[12]\d\.\d +ms +\+\d+\.\d% +\[\+\d+\.\d%, \+\d+\.\d%\] +worse", InProcess.Run(line).Output);
        Assert.All(InProcess.Run(line, terminal: new TerminalSize(44, 24)).Lines.Skip(2), text => Assert.InRange(text.Length, 0, 44));
    }

    [Fact]
    public void MarkdownCsvAndTheReport_KeepAKeyAsText()
    {
        const string Key = "=<script>|*a*[b](c)";
        var rows = "route,version,wait\n" + Data.Rows(Latencies(1, 1), (wait, row) => $"{Key},v{1 + (row % 2)},{wait * (1 + (row % 2))}");
        var line = "compare --key route --by version=v1";

        Assert.Matches(
            @"^\| =\\<script\\>\\\|\\\*a\\\*\[b\]\\\(c\) \| mean \| v2 vs v1 \|.*\*\*worse\*\*",
            InProcess.Run($"{line} --format markdown", rows).Lines[4]);
        Assert.StartsWith($"'{Key},mean,v1,", InProcess.Run($"{line} --format csv --report {_folder["r.html"]}", rows).Lines[1]);
        var page = System.IO.File.ReadAllText(_folder["r.html"]);
        Assert.DoesNotContain("<script>", page);
        Assert.All(["class=\"change worse\"", "5% worse", "The paths"], part => Assert.Contains(part, page));
    }

    [Theory]
    [InlineData("compare a.csv", "needs two sides")]
    [InlineData("compare a.csv --baseline b.csv", "needs two sides")]
    [InlineData("compare a.csv b.csv --by version=v1", "--by is for one input")]
    [InlineData("compare a.csv --by version", "version=v1")]
    [InlineData("compare a.csv b.csv --threshold -5%", "--threshold")]
    [InlineData("compare --baseline a.csv ./a.csv --candidate b.csv", "given twice")]
    [InlineData("compare - -", "standard input")]
    [InlineData("watch --threshold 5%", "needs --by")]
    public void ABadCommandLine_SaysWhatToWrite(string line, string hint)
    {
        var outcome = InProcess.Run(line);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(hint, outcome.Error);
    }

    private static IEnumerable<double> Latencies(double level, int seed) =>
        Model.AR1(0.5).Values(4000, seed).Select(x => level * (100 + (10 * x)));

    private string File(string name, double level, int seed) =>
        _folder.Write(name + ".csv", "wait_ms\n" + Data.Rows(Latencies(level, seed), (wait, _) => $"{wait}"));
}
