using Regen.Cli.Arguments;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Tests.Arguments;

public sealed class UsageTests
{
    [Theory]
    [InlineData("analyse", "Did you mean analyze?")]
    [InlineData("--bogus", "no flag --bogus")]
    [InlineData("analyze --valeu x", "Did you mean --value?")]
    [InlineData("analyze --valeu=x", "no flag --valeu.")]
    [InlineData("analyze --follow", "belongs to 'regen watch'")]
    [InlineData("analyze --value", "--value needs a value")]
    [InlineData("analyze --value --key k", "--value needs a value")]
    [InlineData("analyze --level 0.9 --level 0.8", "--level is given more than once")]
    [InlineData("analyze a.csv b.csv", "'b.csv' is a word too many")]
    [InlineData("analyze --level 95", "--level: must be above 0 and below 1")]
    [InlineData("analyze --level NaN", "--level: 'NaN' is not a number")]
    [InlineData("analyze --replicates 2000000", "--replicates: ")]
    [InlineData("analyze --replicates 1e12", "--replicates: 1e12 is too large")]
    [InlineData("analyze --max-blocks 1.5", "--max-blocks: '1.5' is not a whole number")]
    [InlineData("analyze --max-retained-values 0", "--max-retained-values: ")]
    [InlineData("analyze --max-series 0", "--max-series: ")]
    [InlineData("analyze --max-json-depth 0", "--max-json-depth: ")]
    [InlineData("analyze --atom 3..2", "--atom: '3..2'")]
    [InlineData("analyze --atom 0 --whole-path", "--whole-path is for a pseudo-atom")]
    [InlineData("analyze --radius 1", "--radius needs --centre")]
    [InlineData("analyze --splittings 5", "--splittings needs --whole-path")]
    [InlineData("analyze --stat mean,p100", "--stat: ")]
    [InlineData("analyze --stat per-cycle", "--stat: per-cycle")]
    [InlineData("analyze --method best", "calibrated, rbb, percentile, fixed-count, srbb, normal")]
    [InlineData("analyze --format xml", "table, json, csv")]
    [InlineData("analyze --window 0", "--window: ")]
    [InlineData("analyze --every soon", "--every: ")]
    [InlineData("analyze --where nothing", "--where: ")]
    [InlineData("analyze --alert mean", "--alert: ")]
    [InlineData("analyze --alert maen>5", "--alert: ")]
    [InlineData("watch --follow", "--follow needs a FILE")]
    [InlineData("watch --idle-after 1m --expire-after 1s", "--expire-after: ")]
    [InlineData("simulate", "needs a model")]
    [InlineData("simulate mm2", "There is no model 'mm2'")]
    [InlineData("simulate mm1 -n 0", "-n must be at least 1")]
    [InlineData("simulate mm1 --load -1", "--load: ")]
    [InlineData("simulate ar-arch --second-coefficient 0.9", "--second-coefficient: ")]
    [InlineData("simulate ar1 --load 0.5", "--load is not a parameter of ar1")]
    [InlineData("demo --duration 5", "--duration: ")]
    public void Run_BadUsage_ExitsWithTwoAndNamesTheFlag(string commandLine, string message)
    {
        var outcome = InProcess.Run(commandLine, "1\n2\n");

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"Parameter|\b[A-Z][a-z]+[A-Z][a-z]+", outcome.Error);
    }

    [Fact]
    public void Run_SeveralBadOptions_ListsThemTogether() =>
        Assert.Matches(
            @"--level: .*\n.*--max-blocks: .*\nSee 'regen analyze --help'", InProcess.Run("analyze --level 2 --max-blocks 1").Error);

    [Fact]
    public void Run_ControlCharactersInAnArgument_AreSpelledOut() =>
        Assert.Contains(@"'\u001b[2J\r'", InProcess.Run(["analyze", "--method", "\e[2J\r"]).Error, StringComparison.Ordinal);

    [Fact]
    public void Run_NoFileAndATerminalForInput_AsksForInputRatherThanWaiting()
    {
        using StringWriter output = new(), error = new();

        Assert.Equal(2, Tool.Run(["analyze"], new Shell(output, error) { InputIsTerminal = true }));
        Assert.Contains("name a file", error.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Run_Version_PrintsIt() => Assert.Matches(@"^\d+\.\d+\.\d+", InProcess.Run("--version").Succeeded().Output);

    [Theory]
    [InlineData("")]
    [InlineData("--help")]
    [InlineData("help")]
    public void Help_OfTheTool_ListsEveryCommand(string commandLine) =>
        Assert.All(
            Tool.Commands().Subcommands,
            command => Assert.Contains($"  {command.Name} ", InProcess.Run(commandLine).Succeeded().Output, StringComparison.Ordinal));

    [Fact]
    public void Help_OfACommand_ListsEveryFlagAndOnlyExamplesThatParse()
    {
        foreach (var command in Tool.Commands().Subcommands.Cast<ToolCommand>())
        {
            var help = InProcess.Run($"{command.Name} --help-all").Succeeded().Output;

            Assert.All(command.Options.Where(flag => !flag.Hidden), flag => Assert.Contains(flag.Name, help, StringComparison.Ordinal));
            foreach (var typed in command.Examples.SelectMany(example => example.Typed.Split(" > ")[0].Split(" | "))
                .Where(part => part.StartsWith("regen ", StringComparison.Ordinal)))
            {
                Mistakes.Check(Tool.Commands().Parse(typed["regen ".Length..]));
            }
        }
    }

    [Theory]
    [InlineData("analyze")]
    [InlineData("watch")]
    [InlineData("compare")]
    public void Help_OfALargeCommand_ShowsADozenFlags_AndSaysWhereTheRestAre(string command)
    {
        var help = InProcess.Run($"{command} -h").Succeeded().Output;

        Assert.InRange(help.Split('\n').Count(line => line.StartsWith("  -", StringComparison.Ordinal)), 10, 14);
        Assert.Contains($"regen {command} --help-all", help, StringComparison.Ordinal);
    }

    [Fact]
    public void Help_StatedDefaults_AreThoseOfTheLibrary()
    {
        var (estimator, reader) = (new EstimatorOptions(), new ReadOptions());
        var flags = Tool.Commands().Subcommands.Single(command => command.Name == "analyze").Options;
        (string Flag, double Default)[] defaults =
        [
            ("--level", estimator.Level), ("--max-blocks", estimator.MaxBlocks), ("--max-replicates", estimator.MaxReplicates),
            ("--max-retained-values", estimator.MaxRetainedValues), ("--learn-from", new PseudoAtomOptions().LearnFrom),
            ("--max-series", new MonitorOptions().MaxSeries), ("--max-line-bytes", reader.MaxLineBytes),
            ("--max-json-depth", reader.MaxJsonDepth), ("--max-key-bytes", reader.MaxKeyBytes),
        ];

        Assert.All(defaults, each => Assert.EndsWith(
            $"Default {Numbers.Exact(each.Default)}.", flags.Single(flag => flag.Name == each.Flag).Description, StringComparison.Ordinal));
    }
}
