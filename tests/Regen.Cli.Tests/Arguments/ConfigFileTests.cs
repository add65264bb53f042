using System.Text.Json;
using Regen.Cli.Arguments;
using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Arguments;

public sealed class ConfigFileTests : IDisposable
{
    private static readonly string Input = "k,v\n" + Rows(Waits(3000), (wait, i) => $"{(i % 3 == 0 ? "a" : "b")},{wait}");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("""{"Statistics": "mean,p95", "Level": 0.9, "Cut": 0}""", "--stat mean,p95 --level 0.9 --atom 0")]
    [InlineData("""{"stat": ["mean", "p95"], "max-blocks": 32, "Window": null, "Strict": false}""", "--stat mean,p95 --max-blocks 32")]
    [InlineData("""{"Logging": {}, "Regen": {"Refresh": 1e3, "Alerts": "mean>0.1,stalled"}}""",
        "--every 1000 --alert mean>0.1 --alert stalled")]
    [InlineData("""{"Key": "k", "Value": "v", /* a comment */ "Changes": false,}""", "--key k --value v --changes off")]
    [InlineData("""{"Where": {"k": "a"}, "WholePath": true, "Seed": -3}""", "--where k=a --whole-path --seed -3")]
    public void Config_GivesWhatItsFlagsGive(string json, string flags)
    {
        var expected = InProcess.Run($"analyze --format json {flags}", Input);

        Assert.NotEmpty(expected.Results);
        Assert.Equal(expected, Run("analyze", json, "--format", "json"));
    }

    [Fact]
    public void Config_AgainstTheCommandLine_LosesFlagByFlag()
    {
        const string Json = """{"Level": 0.9, "Statistics": ["p50", "p95"], "Key": "k", "IdleAfter": "00:05:00"}""";

        var results = Run("watch", Json, "--stat", "mean").Succeeded().Results;

        Assert.Equal(
            [("a", "mean", 0.9), ("b", "mean", 0.9)],
            results.Select(result => (result.Text("series"), result.Text("statistic"), result.Number("level"))).Distinct());
    }

    [Fact]
    public void Config_NamesTheInput_UnlessTheCommandLineDoes()
    {
        File.WriteAllText(_folder["in.csv"], "v\n1\n2\n");
        var json = JsonSerializer.Serialize(new { File = _folder["in.csv"], Format = "json" });

        Assert.Equal(2, Run("analyze", json).Results[0].Number("seen"));
        Assert.Equal(3000, Run("analyze", json, "-").Results[0].Number("seen"));
    }

    [Fact]
    public void Config_SettingOfAnotherCommandOrAHost_IsPassedOverWithAWarning() => Assert.Matches(
        "ExpireAfter .* no use in analyze.*\n.*Instruments ",
        Run("analyze", """{"ExpireAfter": "1h", "Instruments": ["x"]}""").Succeeded().Error);

    [Theory]
    [InlineData("""{"Windw": "5m"}""", "'Windw' is not a setting. Did you mean Window?")]
    [InlineData("""{"Level": 95}""", "(It is Level in ")]
    [InlineData("""{"Level": [0.9]}""", "Level must be a single value.")]
    [InlineData("""{"Strict": "maybe"}""", "Strict must be true or false.")]
    [InlineData("""{"Cut": 0, "Atom": 1}""", "Atom sets --atom, which Cut has set already.")]
    [InlineData("""{"Config": "other.json"}""", "'Config' is not a setting.")]
    [InlineData("{\n\"Level\" 0.9}", "is not JSON, from line 2")]
    [InlineData("[]", "must hold one JSON object")]
    public void Config_Bad_ExitsWithTwoAndNamesTheCause(string json, string message)
    {
        var outcome = Run("analyze", json);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Config_Missing_IsRefused() =>
        Assert.Contains("cannot read", InProcess.Run(["watch", "--config", _folder["none.json"]]).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData(true, Scope.Current)]
    [InlineData(false, Scope.All)]
    public void Scope_ByDefault_IsCurrentOnlyInALiveRun(bool live, Scope expected) =>
        Assert.Equal(expected, new MonitorFlags(live).Read(Tool.Commands().Parse("analyze")).Estimator.Scope);

    private Outcome Run(string command, string json, params string[] more)
    {
        File.WriteAllText(_folder["regen.json"], json);
        return InProcess.Run([command, "--config", _folder["regen.json"], .. more], Input);
    }
}
