using System.Globalization;
using Regen.Cli.Simulation;
using Regen.Models;

namespace Regen.Cli.Tests.Commands;

public sealed class SimulateCommandTests
{
    public static TheoryData<string> Models => [.. new ModelFlags().Choices.Select(choice => choice.Typed)];

    [Theory]
    [MemberData(nameof(Models))]
    public void Simulate_AnyModel_PipesIntoAnalyzeWithNoFlags(string model)
    {
        var series = InProcess.Run($"simulate {model} -n 3000").Succeeded();

        var result = Assert.Single(InProcess.Run("analyze --format json", series.Output).Succeeded().Results);

        Assert.Equal(("value", 3000, 0), (result.Text("series"), result.Number("seen"), result.Number("skipped")));
    }

    [Fact]
    public void Simulate_OffersEveryModelOfTheLibrary() =>
        Assert.Equal(typeof(Model).GetMethods().Count(method => method.IsStatic && method.ReturnType == typeof(Model)), Models.Count);

    [Fact]
    public void Simulate_Parameters_GiveTheLibrarysValuesToTheLastDigit()
    {
        static IEnumerable<double> Values(string flags) =>
            InProcess.Run($"simulate {flags} -n 2e2 --seed 5").Succeeded().Lines.Skip(1)
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture));

        Assert.Equal(Model.MM1(0.6, 3).Values(200, 5), Values("mm1 --load 0.6 --service-rate 3"));
        Assert.Equal(Model.MG1(0.7, 0.5).Values(200, 5), Values("mg1 --load 0.7 --service-variation 0.5"));
        Assert.Equal(Model.AR2(-0.2, 0.4).Values(200, 5), Values("ar2 --coefficient -0.2 --second-coefficient 0.4"));
    }

    [Fact]
    public void Simulate_TrueValues_GoToStandardError()
    {
        // At load 0.8 and service rate 1 the mean wait is 0.8 / 0.2, and 0.8 of the customers wait at all.
        Assert.StartsWith("True values: mean 4, variance 24,", InProcess.Run("simulate mm1 -n 1").Error, StringComparison.Ordinal);
        Assert.Equal("True values: above:0 0.8, takens:1 unknown\n", InProcess.Run("simulate mm1 -n 1 --stat above:0,takens:1").Error);
    }

    [Fact]
    public void Simulate_AChange_IsTheLibrarysAndStatesBothTruths()
    {
        var outcome = InProcess.Run("simulate mm1 -n 300 --stat mean --change-to load=0.5 --change-by 3 --change-for 100").Succeeded();

        var expected = Model.MM1(0.8).ChangedTo(Model.MM1(0.5), 150, 100).Scaled(3, 150, 100).Values(300, 0);
        Assert.Equal(expected, outcome.Lines.Skip(1).Select(line => double.Parse(line, CultureInfo.InvariantCulture)));
        Assert.Equal("True values: mean 4\nValues 151 to 250 are changed. True values there: mean 3\n", outcome.Error);
    }

    [Theory]
    [InlineData("mm1 --change-after 5", "--change-after needs --change-by or --change-to")]
    [InlineData("mm1 -n 10 --change-by 2 --change-after 10", "--change-after must be from 0 to 9")]
    [InlineData("mm1 --change-by 0", "--change-by: The value must be positive")]
    [InlineData("mm1 --change-to lod=1", "load")]
    [InlineData("mg1 --change-to load=1.2", "--change-to: The value must be above 0 and below 1")]
    [InlineData("bursty --change-to load=1", "Use --change-by")]
    [InlineData("random-walk --change-by 2", "has no level")]
    public void Simulate_ABadChange_IsRefused(string flags, string expected)
    {
        var outcome = InProcess.Run($"simulate {flags}");

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Simulate_RandomWalk_SuggestsFlagsThatWork()
    {
        var walk = InProcess.Run("simulate random-walk -n 5000").Succeeded();

        var result = InProcess.Run($"analyze --format json {walk.Error.Split("with: ")[1].Trim()}", walk.Output)
            .Succeeded().Results.Single();

        Assert.Equal("per-cycle", result.Text("statistic"));
        Assert.Equal(walk.Lines.Count(line => line.EndsWith(",0", StringComparison.Ordinal)) - 1, result.Number("blocks"));
    }

    [Fact]
    public void Simulate_Rate_WaitsForTheClock()
    {
        using var run = new LiveRun(["simulate", "mm1", "-n", "3", "--rate", "1"]);

        run.WaitUntil(() => run.Output.Length > 0);
        Assert.Equal(2, run.Output.Count('\n'));
        run.AdvanceUntil(TimeSpan.FromSeconds(1), () => run.Output.Count('\n') == 4);
    }
}
